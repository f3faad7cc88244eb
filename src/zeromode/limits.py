"""The time, memory and cores that a run may use."""

import math
import os
import time
from collections.abc import Callable

from zeromode.errors import InputError, LimitError

MEGABYTE = 1 << 20
_FALLBACK_MEMORY = 4096 * MEGABYTE


class SliceEnded(Exception):
    """The time of a `Budget.slice` is up, though the run's own is not."""


class Budget:
    """One run's limits, and its line to whoever watches it. Every phase is handed the same one."""

    def __init__(
        self,
        *,
        threads: int | None = None,
        timeout: float | None = None,
        memory: float | None = None,
        progress: Callable[[float], None] | None = None,
        log: Callable[[str], None] | None = None,
    ) -> None:
        for name, value in (("threads", threads), ("timeout", timeout), ("memory", memory)):
            if value is not None and not value > 0:
                raise InputError(f"{name} must be positive, not {value}")
        self.threads = threads or _available_cores()
        self.memory = int(memory * MEGABYTE) if memory else _available_memory()
        self._timeout = timeout or math.inf
        self._start = time.monotonic()
        self._progress = progress
        self._log = log
        self.remarks: list[str] = []
        self._slice_end = math.inf
        self._done, self._size = 0.0, 1.0

    @property
    def elapsed(self) -> float:
        """Seconds since the run began."""
        return time.monotonic() - self._start

    def tick(self, share: float | None = None) -> None:
        """Raise if time is up, and pass on the share of the work that is done.

        Long loops call this many times a second. Native ones do so through `run_watched`.
        """
        if self.elapsed >= self._timeout:
            raise LimitError(f"the time limit of {self._timeout:g} s was reached")
        if self.elapsed >= self._slice_end:
            raise SliceEnded
        if self._progress and share is not None:
            self._progress(self._done + self._size * share)

    def slice(self, seconds: float) -> "Budget":
        """This budget, but raising `SliceEnded` after so many seconds."""
        return self._changed(_slice_end=min(self._slice_end, self.elapsed + seconds))

    def part(self, done: float, size: float) -> "Budget":
        """This budget, for the share `size` of the work that comes after the share `done`."""
        return self._changed(_done=self._done + self._size * done, _size=self._size * size)

    def note(self, message: str) -> None:
        """Say what was decided and why, for `--verbose`."""
        if self._log:
            self._log(message)

    def remark(self, message: str) -> None:
        """Say something that belongs with the result."""
        self.note(message)
        if message not in self.remarks:
            self.remarks.append(message)

    def _changed(self, **attributes: float) -> "Budget":
        budget = object.__new__(type(self))
        vars(budget).update(vars(self), **attributes)
        return budget


def _available_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _available_memory() -> int:
    try:
        return os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") // 2
    except (AttributeError, ValueError):
        return _FALLBACK_MEMORY

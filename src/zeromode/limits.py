"""The time, memory and cores that a run may use."""

import math
import os
import time
from collections.abc import Callable

from zeromode.errors import InputError, LimitError

MEGABYTE = 1 << 20
_FALLBACK_MEMORY = 4096 * MEGABYTE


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
        if self._progress and share is not None:
            self._progress(share)

    def note(self, message: str) -> None:
        """Say what was decided and why, for `--verbose`."""
        if self._log:
            self._log(message)


def _available_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _available_memory() -> int:
    try:
        return os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") // 2
    except (AttributeError, ValueError):
        return _FALLBACK_MEMORY

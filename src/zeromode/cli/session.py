"""What every command runs within: its arguments, limits, signals, messages and progress."""

from __future__ import annotations

import os
import sys

from zeromode.errors import InputError, LimitError
from zeromode.formats.dimacs import read_dimacs
from zeromode.formats.report import UNKNOWN, json_unknown
from zeromode.formula import Formula
from zeromode.limits import Budget

TYPE_CHECKING = False
if TYPE_CHECKING:
    import signal
    from types import SimpleNamespace
    from typing import Any

    from zeromode.cli.progress import ProgressBar
else:
    import _signal as signal  # `signal` only adds enums to this, which are slow to import

_LONGEST_ALARM = 1e8  # seconds; some systems take no more


def tell(message: str) -> None:
    """Write a line to standard error."""
    if sys.stderr:
        print(f"zeromode: {message}", file=sys.stderr)


class Session:
    """One run of a command. It prints its results through `print`, which clears the progress."""

    def __init__(self, arguments: SimpleNamespace) -> None:
        self.arguments = arguments
        self._given = given = vars(arguments)
        self._task: str | None = given.get("task")
        self._handlers: dict[int, Any] = {}
        self._bar: ProgressBar | None = None
        if sys.stderr and sys.stderr.isatty():
            from zeromode.cli import progress

            self._bar = progress.ProgressBar()
        self.budget = Budget(
            threads=given.get("threads"),
            timeout=given.get("timeout"),
            memory=given.get("memory"),
            progress=self._bar.update if self._bar else None,
            log=self._log if given.get("verbose") else None,
        )

    def read(self) -> Formula:
        """The formula that the options of `INPUT` describe."""
        file = self.arguments.file
        if file == "-":
            if not sys.stdin:
                raise InputError("standard input is closed")
            file = sys.stdin.buffer
            if sys.stdin is sys.__stdin__ and os.name == "posix":
                os.set_blocking(file.fileno(), True)  # or a pause would look like the end
        if isinstance(file, str) or not file.isatty():
            self.phase("reading")
        formula = read_dimacs(
            file,
            self.budget,
            lambda message: tell(f"warning: {message}"),
            strict=self._given.get("strict", False),
            task=self._task,
        )
        self._task = formula.task
        return formula

    def phase(self, label: str) -> None:
        """Name the work that begins. A terminal shows its progress once the run has lasted."""
        if self._bar:
            self._bar.begin(label)

    def print(self, text: str) -> None:
        if self._bar:
            self._bar.close()
        print(text)

    def unknown(self) -> str:
        """What to print if the run is stopped."""
        return json_unknown(self._task, self.budget.elapsed) if self._given.get("json") else UNKNOWN

    def _log(self, message: str) -> None:
        tell(f"[{self.budget.elapsed:.3f} s] {message}")

    def __enter__(self) -> Session:
        try:
            self._handlers[signal.SIGTERM] = signal.signal(signal.SIGTERM, _terminate)
        except ValueError:  # only the main thread has signals
            return self
        timeout = self._given.get("timeout")
        if timeout and timeout < _LONGEST_ALARM and hasattr(signal, "setitimer"):
            # Ends a wait that nothing ticks in, as for a pipe that has stalled.
            alarm = signal.signal(signal.SIGALRM, lambda *_: self.budget.tick())
            self._handlers[signal.SIGALRM] = alarm
            signal.setitimer(signal.ITIMER_REAL, timeout)
        return self

    def __exit__(self, *_: object) -> None:
        if getattr(signal, "SIGALRM", None) in self._handlers:
            signal.setitimer(signal.ITIMER_REAL, 0)
        for number, handler in self._handlers.items():
            signal.signal(number, handler)
        if self._bar:
            self._bar.close()


def _terminate(*_: object) -> None:
    raise LimitError("terminated")

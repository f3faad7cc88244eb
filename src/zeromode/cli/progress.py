"""A progress bar on standard error, for runs that last."""

from __future__ import annotations

import threading
import time

TYPE_CHECKING = False
if TYPE_CHECKING:
    from rich.console import RenderableType

_QUIET_SECONDS = 1.0
_REFRESH_SECONDS = 0.2
_BAR_WIDTH = 30


class ProgressBar:
    """Drawn by a thread of its own, which loads Rich only once there is something to show."""

    def __init__(self) -> None:
        self._label = ""
        self._share: float | None = None
        self._start = self._phase_start = time.monotonic()
        self._closed = threading.Event()
        self._thread: threading.Thread | None = None

    def begin(self, label: str) -> None:
        self._label, self._share, self._phase_start = label, None, time.monotonic()
        if not self._thread:
            self._closed.clear()
            self._thread = threading.Thread(target=self._draw, daemon=True)
            self._thread.start()

    def update(self, share: float) -> None:
        self._share = share

    def close(self) -> None:
        """Erase the bar, until the next `begin`."""
        if self._thread:
            self._closed.set()
            self._thread.join()
            self._thread = None

    def _draw(self) -> None:
        if self._closed.wait(_QUIET_SECONDS):
            return
        from rich.console import Console
        from rich.live import Live

        console = Console(stderr=True)
        with Live(
            console=console, auto_refresh=False, transient=True, redirect_stdout=False
        ) as live:
            console.show_cursor()  # a run that is killed or suspended could not bring it back
            while not self._closed.is_set():
                live.update(self._render(), refresh=True)
                self._closed.wait(_REFRESH_SECONDS)

    def _render(self) -> RenderableType:
        from rich.progress_bar import ProgressBar as Bar
        from rich.table import Table
        from rich.text import Text

        share, now = self._share, time.monotonic()
        status = _duration(now - self._start)
        if share:
            left = (now - self._phase_start) * (1 - share) / share
            status = f"{share:.1%} in {status}, about {_duration(left)} left"
        row = Table.grid(padding=(0, 1))
        bar = Bar(total=None if share is None else 1, completed=share or 0, width=_BAR_WIDTH)
        row.add_row(Text(self._label), bar, status)
        return row


def _duration(seconds: float) -> str:
    for unit, size in (("years", 365 * 86400), ("days", 86400), ("h", 3600), ("min", 60)):
        if seconds >= 2 * size:
            return f"{seconds / size:.3g} {unit}"
    return f"{seconds:.0f} s"

"""A line that says what a command is waiting for: live on a terminal, now and then in a log."""

import os
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from rich.console import Console
from rich.live import Live
from rich.text import Text

from qapmodels.basics.notices import notices
from qapmodels.cli.output import is_quiet
from qapmodels.cli.progress import DRAW_BETWEEN_SOLVES
from qapmodels.solvers.runtime.deadline import Deadline
from qapmodels.views.text import printable

_DRAW_SECONDS = 0.2
_FIRST_LOG_SECONDS, _LOG_SECONDS = 3.0, 10.0


class ActivityLine:
    """The time so far and the current step. A timer shows it, since a step may make no calls."""

    def __init__(self, console: Console) -> None:
        self._console, self._clock = console, Deadline()
        self._live = Live(console=console, **DRAW_BETWEEN_SOLVES)
        self._lock = threading.Lock()
        self._step, self._is_hidden = "loading the solvers", False

    def update(self, step: str) -> None:
        self._step, self._is_hidden = step, False

    def hide(self) -> None:
        """Leave the terminal to other output, until the next step begins."""
        with self._lock:
            self._is_hidden = True
            if self._live.is_started:
                self._live.stop()
                # A new one has no line of its own to erase.
                self._live = Live(console=self._console, **DRAW_BETWEEN_SOLVES)

    def show_until(self, ended: threading.Event) -> None:
        if self._console.is_interactive:
            while not ended.wait(_DRAW_SECONDS):
                self._draw()
            return
        pause = _FIRST_LOG_SECONDS
        while not ended.wait(pause):
            with suppress(OSError):  # the reader of a pipe may have left
                print(self._line(), file=self._console.file, flush=True)
            pause = _LOG_SECONDS

    def _draw(self) -> None:
        with self._lock:
            if not self._is_hidden:
                self._live.start()
                line = Text(self._line(), no_wrap=True, overflow="ellipsis")
                self._live.update(line, refresh=True)

    def _line(self) -> str:
        return f"{self._clock.elapsed:5.0f} s  {printable(self._step)}"


@contextmanager
def activity_line() -> Iterator[ActivityLine]:
    """Yield the line. Call its ``hide`` before printing anything but a notice."""
    # Pyomo takes over standard error during a solve, but not this copy of it.
    copy = os.dup(sys.stderr.fileno())
    with os.fdopen(copy, "w", encoding=sys.stderr.encoding, errors="backslashreplace") as stream:
        line, ended = ActivityLine(Console(file=stream)), threading.Event()

        def make_room(_: object) -> bool:
            line.hide()
            return True

        timer = threading.Thread(target=line.show_until, args=[ended], daemon=True)
        if not is_quiet():
            timer.start()
        notices.addFilter(make_room)
        try:
            yield line
        finally:
            notices.removeFilter(make_room)
            ended.set()
            if timer.is_alive():
                timer.join()
            line.hide()
            with suppress(OSError):
                stream.close()

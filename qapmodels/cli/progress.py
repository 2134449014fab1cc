"""Progress: live on a terminal, and as a line now and then in a log."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from rich.live import Live
from rich.progress import Progress
from rich.text import Text

from qapmodels.cli.output import console, is_quiet, notify
from qapmodels.solvers.results.result import Result
from qapmodels.solvers.runtime.deadline import Deadline
from qapmodels.views.terminal import progress_line

DRAW_BETWEEN_SOLVES: dict[str, Any] = {
    "auto_refresh": False,
    "transient": True,
    "redirect_stdout": False,
    "redirect_stderr": False,
}
"""For rich's live displays. Pyomo takes over both streams during a solve, so no timer may draw."""

# A log's lines start this far apart, and thin out as the run goes on.
_FIRST_LOG_SECONDS, _LAST_LOG_SECONDS = 2.0, 60.0


@contextmanager
def search_progress() -> Iterator[Callable[[Result], None]]:
    """Yield what `solve` calls with its result so far."""
    first: Result | None = None
    next_line = _FIRST_LOG_SECONDS

    def line(result: Result) -> str:
        nonlocal first
        first = first or result  # a resumed search starts with nodes of earlier runs
        earlier = first.nodes if first.share_done is not None else 0
        nodes = (result.nodes or 0) - (earlier or 0)
        return progress_line(result, nodes / max(result.seconds, 1e-3))

    def log(result: Result) -> None:
        nonlocal next_line
        text = line(result)
        if result.seconds >= next_line and not is_quiet():
            next_line = _after(result.seconds)
            notify(text)

    terminal = console(stderr=True)
    if is_quiet() or not terminal.is_terminal:
        yield log
        return
    with Live(console=terminal, **DRAW_BETWEEN_SOLVES) as live:
        yield lambda result: live.update(Text(line(result), no_wrap=True), refresh=True)


@contextmanager
def share_progress(what: str) -> Iterator[Callable[[float], None]]:
    """Yield what a long job calls with the share that it has done."""
    terminal, clock, next_line = console(stderr=True), Deadline(), _FIRST_LOG_SECONDS

    def log(share: float) -> None:
        nonlocal next_line
        if clock.elapsed >= next_line and not is_quiet():
            next_line = _after(clock.elapsed)
            notify(f"{clock.elapsed:5.0f} s  {what.lower()}: {share:.0%} done")

    if is_quiet() or not terminal.is_terminal:
        yield log
        return
    with Progress(console=terminal, transient=True) as bar:
        task = bar.add_task(what, total=1.0)
        yield lambda share: bar.update(task, completed=share)


def _after(seconds: float) -> float:
    """Return when a log's next line is due."""
    return seconds + min(max(seconds / 5, _FIRST_LOG_SECONDS), _LAST_LOG_SECONDS)

"""How the package tells its user what it had to interpret, or suspects."""

import inspect
import logging
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from itertools import takewhile
from traceback import walk_stack

notices = logging.getLogger("qapmodels")
"""States at level INFO whatever had to be interpreted."""


def warn(message: str) -> None:
    """Warn of a likely mistake, at the user's own line: the first one outside this package."""
    modules = (
        frame.f_globals.get("__name__", "") for frame, _ in walk_stack(inspect.currentframe())
    )
    ours = list(takewhile(lambda name: name.partition(".")[0] == "qapmodels", modules))
    warnings.warn(message, UserWarning, stacklevel=len(ours) + 1)


@contextmanager
def silenced() -> Iterator[None]:
    """Drop the notices of work that the user did not ask for."""

    def drop(record: logging.LogRecord) -> bool:
        return False

    notices.addFilter(drop)
    try:
        yield
    finally:
        notices.removeFilter(drop)


@contextmanager
def waiting(what: str) -> Iterator[None]:
    """State a long wait. The command line shows it for as long as it lasts."""
    with ExitStack() as meanwhile:
        notices.info("%s", what, extra={"meanwhile": meanwhile})
        yield

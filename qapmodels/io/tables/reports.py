"""What the readers have made of each table, for `show`."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field


@dataclass
class TableReport:
    """One table that was read.

    Attributes
    ----------
    title, content
        Its file or sheet, and what it holds, such as "routings".
    columns
        For a list: each column's heading, and its role or else why it was left out. It is empty
        for a matrix.
    notes
        All that had to be interpreted.
    """

    title: str
    content: str
    columns: list[tuple[str, str]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


_reports: ContextVar[list[TableReport] | None] = ContextVar("reports", default=None)


@contextmanager
def collecting_reports() -> Iterator[list[TableReport]]:
    """Yield a list that gets a report for each table that is read within the block."""
    reports: list[TableReport] = []
    token = _reports.set(reports)
    try:
        yield reports
    finally:
        _reports.reset(token)


def add_report(report: TableReport) -> None:
    if (reports := _reports.get()) is not None:
        reports.append(report)

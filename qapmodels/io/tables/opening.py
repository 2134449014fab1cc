"""Open a table, and hold its reader to account for every cell."""

import gc
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

from qapmodels.basics.errors import naming
from qapmodels.basics.files import read_text, reading, unpacked_name
from qapmodels.io.formats import format_of
from qapmodels.io.tables.cells.account import Account
from qapmodels.io.tables.cells.delimited import split_text
from qapmodels.io.tables.cells.grid import Grid
from qapmodels.io.tables.cells.sheets.workbook import Workbook
from qapmodels.io.tables.options import WORKBOOKS, TableOptions, table_file
from qapmodels.io.tables.reports import TableReport, add_report


def read_grid(path: Path, content: str, options: TableOptions, notes: list[str]) -> Grid:
    """Return the cells of a text file, BOOK.xlsx, BOOK.xlsx:SHEET or BOOK.xlsx:SHEET!A2:G8."""
    file = table_file(path)
    if format_of(file) == "workbook" or unpacked_name(file).suffix.lower() in WORKBOOKS:
        return Workbook(file).table(str(path).removeprefix(str(file))[1:], content, notes)
    return split_text(read_text(path, notes, options.encoding))


@contextmanager
def _without_collections() -> Iterator[None]:
    """The garbage collector would scan a long table's rows again and again, and free nothing."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@dataclass
class Table:
    """``content`` is what it holds, such as "flow". ``cells`` reads it, given a list for notes."""

    title: str
    content: str
    options: TableOptions
    cells: Callable[[list[str]], Grid]
    account: Account = field(default_factory=Account)

    @classmethod
    def in_file(cls, path: Path, content: str, options: TableOptions) -> "Table":
        return cls(str(path), content, options, partial(read_grid, path, content, options))

    @contextmanager
    def opened(self) -> Iterator[Grid]:
        """Yield the cells, each of which the block must use or leave out. Errors name the table."""
        with reading(self.title) as notes, _without_collections():
            self.account = Account(self.options, notes)
            grid = replace(self.cells(notes), account=self.account)
            yield grid
            self.account.require_all(grid)
        add_report(
            TableReport(self.title, self.content, self.account.columns, list(dict.fromkeys(notes)))
        )

    def require_no_data_left_out(self, names: Collection[str]) -> None:
        """Call this once the problem's names are known."""
        with naming(self.title):
            self.account.require_no_data(names, self.content)

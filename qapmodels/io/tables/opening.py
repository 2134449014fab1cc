"""The cells behind a path."""

from pathlib import Path

from qapmodels.basics.files import read_text
from qapmodels.io.formats import format_of
from qapmodels.io.tables.delimited import split_text
from qapmodels.io.tables.grid import Grid
from qapmodels.io.tables.options import WORKBOOKS, TableOptions, table_file
from qapmodels.io.tables.sheets.workbook import Workbook


def read_grid(path: Path, role: str, options: TableOptions, notes: list[str]) -> Grid:
    """Return the cells of a text file, BOOK.xlsx, BOOK.xlsx:SHEET or BOOK.xlsx:SHEET!A2:G8."""
    file = table_file(path)
    if format_of(file) == "workbook" or file.suffix.lower() in WORKBOOKS:
        return Workbook(file).table(str(path).removeprefix(str(file))[1:], role, notes)
    return split_text(read_text(path, notes, options.encoding))

"""Cells with their places in the file.

Every cell is the text that it shows, which is all that a label needs. A cell that has more to say
is of one of the subclasses here.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Self

from qapmodels.basics.caps import MAX_SHEET_CELLS
from qapmodels.basics.errors import InputError
from qapmodels.io.tables.cells.account import Account, Kind
from qapmodels.io.tables.cells.sheets.addresses import address
from qapmodels.io.tables.options import TableOptions


class _Absent(str):
    __slots__ = ()


ABSENT = _Absent()
"""Equal to an empty cell, but known by identity: it pads a row that ended early."""


class Number(str):
    """A sheet's own number. Its value is never read from its text."""

    __slots__ = ("value",)
    value: float

    def __new__(cls, value: float) -> Self:
        cell = super().__new__(cls, int(value) if value.is_integer() else value)
        cell.value = value
        return cell


class Letter(Number):
    """A closeness letter, which shows its text and counts as a number."""

    __slots__ = ()

    def __new__(cls, text: str, value: float) -> Self:
        cell = str.__new__(cls, text)
        cell.value = value
        return cell


class Unusable(str):
    """A sheet's cell that may stand around a table, but is no value and no name."""

    __slots__ = ("cause",)
    cause: str

    def __new__(cls, text: str, cause: str) -> Self:
        cell = super().__new__(cls, text)
        cell.cause = cause
        return cell


class Padded(str):
    """A text file's cell, less the spaces around it. These count where a space is a name."""

    __slots__ = ("written",)
    written: str

    def __new__(cls, written: str) -> Self:
        cell = super().__new__(cls, written.strip())
        cell.written = written
        return cell


def as_name(cell: str) -> str:
    """Return a cell's text, or a space if that is what was written."""
    return " " if isinstance(cell, Padded) and not cell.written.strip(" ") else str(cell)


@dataclass(frozen=True)
class Grid:
    """A rectangle of stripped cells.

    Attributes
    ----------
    row_numbers, column_numbers
        The 0-based place of each row and column in the file.
    separator
        What separated the cells in a text file. It is "" for a sheet.
    """

    rows: list[list[str]]
    row_numbers: Sequence[int]
    column_numbers: Sequence[int]
    separator: str
    account: Account = field(default_factory=Account)

    @classmethod
    def of(cls, numbered_rows: Iterable[tuple[int, Sequence[str]]], separator: str) -> Self:
        numbers, rows, width = [], [], 0
        for number, row in numbered_rows:
            numbers.append(number)
            rows.append(list(row))
            width = max(width, len(row))
            if len(rows) * width > MAX_SHEET_CELLS:
                raise InputError(f"the table has more cells than the limit of {MAX_SHEET_CELLS:,}")
        for cells in rows:
            cells += [ABSENT] * (width - len(cells))
        return cls(rows, numbers, range(width), separator)

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.row_numbers), len(self.column_numbers)

    @property
    def options(self) -> TableOptions:
        return self.account.options

    def note(self, what: str) -> None:
        """State what had to be interpreted."""
        self.account.notes.append(what)

    def use(self) -> Self:
        """Count all these cells as read."""
        self.account.used.append(self)
        return self

    def without(
        self,
        *,
        rows: Iterable[int] = (),
        columns: Iterable[int] = (),
        what: str,
        kind: Kind = "line",
    ) -> Self:
        """Leave out some rows or some columns, and say ``what`` they are, such as "the title"."""
        rows, columns = set(rows), set(columns)
        if not (rows or columns):
            return self
        part = self.select(sorted(rows)) if rows else self.select(columns=sorted(columns))
        if first := next((cell for row in part.rows for cell in row if cell), None):
            self.note(f"left out {what} {first[:40]!r}")
            self.account.left_out.append((part, kind, "put it into the table, or delete it"))
        kept = (
            [k for k in range(n) if k not in out]
            for n, out in zip(self.shape, (rows, columns), strict=True)
        )
        return self.select(*kept)

    def column(self, k: int) -> list[str]:
        return [row[k] for row in self.rows]

    def select(
        self, rows: Iterable[int] | None = None, columns: Iterable[int] | None = None
    ) -> Self:
        """Keep the given rows and columns. None keeps all."""
        rows = range(self.shape[0]) if rows is None else list(rows)
        columns = range(self.shape[1]) if columns is None else list(columns)
        kept = [self.rows[r] for r in rows]
        is_whole = list(columns) == list(range(self.shape[1]))
        return replace(
            self,
            rows=kept if is_whole else [[row[c] for c in columns] for row in kept],
            row_numbers=[self.row_numbers[r] for r in rows],
            column_numbers=[self.column_numbers[c] for c in columns],
        )

    def compact(self) -> Self:
        """Drop the empty rows and columns."""
        rows = [r for r, row in enumerate(self.rows) if any(row)]
        if not rows:
            raise InputError("the table is empty")
        columns = [c for c, column in enumerate(zip(*self.rows, strict=True)) if any(column)]
        return self if (len(rows), len(columns)) == self.shape else self.select(rows, columns)

    def without_title(self) -> Self:
        """Drop the empty rows and columns, and the lone cells above a wider table."""
        table = self.compact()
        first = next((r for r, row in enumerate(table.rows) if sum(map(bool, row)) > 1), 0)
        return table.without(rows=range(first), what="the title").compact()

    def name(self, row: int, column: int, kind: str = "name") -> str:
        """Return the name in a cell that must hold one."""
        cell = self.rows[row][column]
        if isinstance(cell, Unusable) or not as_name(cell):
            raise InputError(f"{self.describe(row, column)} needs a {kind}")
        return as_name(cell)

    def describe(self, row: int, column: int) -> str:
        """Return a cell's address as a spreadsheet shows it, and its content."""
        cell = self.rows[row][column]
        content = cell.cause if isinstance(cell, Unusable) else repr(cell[:40])
        return f"cell {address(self.row_numbers[row], self.column_numbers[column])} ({content})"

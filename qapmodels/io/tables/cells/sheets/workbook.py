"""Sheets of xlsx, xls and ods files."""

import io
import re
import shlex
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path
from zipfile import ZipFile

from python_calamine import CalamineWorkbook, SheetVisibleEnum

from qapmodels.basics.caps import MAX_WORKBOOK_BYTES
from qapmodels.basics.errors import InputError
from qapmodels.basics.files import read_bytes
from qapmodels.io.tables.cells.grid import Grid, Number, Unusable
from qapmodels.io.tables.cells.numbers import is_blank
from qapmodels.io.tables.cells.sheets.addresses import Area, parse_area
from qapmodels.io.tables.cells.sheets.inspection import Findings
from qapmodels.io.tables.cells.sheets.ods import inspect_ods
from qapmodels.io.tables.cells.sheets.xls import inspect_xls
from qapmodels.io.tables.cells.sheets.xlsx import inspect_xlsx
from qapmodels.problem.names import find_name, listing, name_key

_LISTED_SHEETS = 20


class Workbook:
    """A workbook that has passed the limits."""

    def __init__(self, path: Path) -> None:
        data = read_bytes(path)
        with _as_input_error():
            findings = _inspect(data)
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(data))
            self.sheets: list[str] = self._book.sheet_names
            self._findings = dict(zip(self.sheets, findings, strict=True))
        self._path = path

    def find(self, role: str) -> str | None:
        """Return the sheet of this name, in any letter case, singular or plural."""
        keys = {name: re.sub("[-_]", " ", name_key(name)).rstrip("s") for name in self.sheets}
        found = [name for name, key in keys.items() if key == role.rstrip("s")]
        if len(found) > 1:
            raise InputError(
                f"the sheets {listing(found)} both claim to hold the {role}: {self.choices(found)}"
            )
        return found[0] if found else None

    def choices(self, sheets: Sequence[str]) -> str:
        """Return the sheets as they are typed in a command."""
        typed = [shlex.quote(f"{self._path}:{sheet}") for sheet in sheets[:_LISTED_SHEETS]]
        return f"choose from {', '.join(typed)}{', ...' * (len(sheets) > _LISTED_SHEETS)}"

    def table(self, place: str, role: str, notes: list[str]) -> Grid:
        """Return the cells at SHEET or SHEET!A2:G8. Without a sheet, the role decides it."""
        name, area = self._split(place)
        sheet = self._named(name) if name else self.find(role) or self._only_sheet(role)
        if sheet is None:
            raise InputError(f"no sheet is called {name!r}: {self.choices(self.sheets)}")
        grid = self._grid(sheet)
        if area:
            grid = grid.select(*area.within(*grid.shape))
        if hidden := self._hidden(sheet, grid):
            notes.append(f"also read what is hidden: {' and '.join(hidden)}")
        return grid

    def _split(self, place: str) -> tuple[str, Area | None]:
        """A sheet's own name may hold an exclamation mark, but never a colon."""
        name, _, cells = place.rpartition("!")
        if self._named(place) or not (":" in cells or self._named(name)):
            return place, None
        if ":" not in cells or (area := parse_area(cells.strip())) is None:
            raise InputError(f"{cells!r} is no range of cells: write it as in SHEET!A2:G8")
        return name, area

    def _named(self, name: str) -> str | None:
        """Find a sheet by its name, which may be in quotes, as it is in a formula."""
        index = find_name(name, self.sheets)
        if index is None and name[:1] == name[-1:] and name.startswith(("'", '"')):
            index = find_name(name[1:-1].replace(2 * name[0], name[0]), self.sheets)
        return None if index is None else self.sheets[index]

    def _only_sheet(self, role: str) -> str:
        filled = [sheet for sheet in self.sheets if len(self.sheets) == 1 or self._grid(sheet).rows]
        if not filled:
            raise InputError("the workbook is empty")
        if len(filled) > 1:
            raise InputError(f"no sheet is called {role!r}: {self.choices(filled)}")
        return filled[0]

    def _grid(self, sheet: str) -> Grid:
        """Return a sheet from A1 on."""
        with _as_input_error():
            values = self._book.get_sheet_by_name(sheet).to_python(skip_empty_area=False)
        findings = self._findings[sheet]
        rows = [list(map(_cell, row)) for row in values]
        for area, cell in findings.unusable:
            rows += [[] for _ in range(area.bottom + 1 - len(rows))]
            for row in rows[area.top : area.bottom + 1]:
                row += [""] * (area.right + 1 - len(row))
                row[area.left : area.right + 1] = [cell] * (area.right + 1 - area.left)
        grid = Grid.of(enumerate(rows), separator="")
        for area in findings.merged:
            _cover(grid, area)
        return grid

    def _hidden(self, sheet: str, grid: Grid) -> list[str]:
        findings, metadata = self._findings[sheet], self._book.sheets_metadata
        hidden = {
            "the sheet": metadata[self.sheets.index(sheet)].visible != SheetVisibleEnum.Visible,
            "some rows": _overlap(findings.hidden_rows, grid.row_numbers),
            "some columns": _overlap(findings.hidden_columns, grid.column_numbers),
        }
        return [what for what, is_hidden in hidden.items() if is_hidden]


def _inspect(data: bytes) -> list[Findings]:
    if not data.startswith(b"PK"):
        return inspect_xls(data)
    with ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_WORKBOOK_BYTES:
            raise InputError(
                f"unpacked, it is larger than the limit of {MAX_WORKBOOK_BYTES >> 20} MiB"
            )
        if damaged := archive.testzip():  # a part longer than it claims fails its checksum
            raise InputError(f"not a readable workbook: the part {damaged!r} is damaged")
        return (inspect_ods if "content.xml" in archive.namelist() else inspect_xlsx)(archive)


@lru_cache(maxsize=2**16, typed=True)
def _cell(value: object) -> str:
    """A truth value, a date or a time is text, and so no flow, although a sheet stores a number."""
    if isinstance(value, int | float) and not isinstance(value, bool):
        return Number(float(value))
    return str(value).strip()


def _cover(grid: Grid, area: Area) -> None:
    """Blank all of a merged cell but its first part, with a blank that cannot pass for 0."""
    covered = Unusable("", f"part of the merged cells {area}")
    places = area.cells(*grid.shape)
    if first := next(places, None):
        cell = "" if is_blank(grid.rows[first[0]][first[1]]) else covered
        for r, c in places:
            grid.rows[r][c] = cell


def _overlap(spans: list[range], numbers: Sequence[int]) -> bool:
    return bool(numbers) and any(s.start <= numbers[-1] and numbers[0] < s.stop for s in spans)


@contextmanager
def _as_input_error() -> Iterator[None]:
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in the Rust reader is no Exception
        raise InputError(f"not a readable workbook: {error}") from None

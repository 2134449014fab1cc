"""Workbooks in which text is always text: never a formula, a number or a link."""

import io
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

from xlsxwriter import Workbook

from qapmodels.basics.errors import InputError

Cell: TypeAlias = str | float | None

_NARROWEST, _WIDEST = 8, 60  # in letters
_LINE_POINTS = 15
_STYLES: dict[str, dict[str, Any]] = {
    "plain": {"align": "top"},
    "heading": {"bold": True, "bottom": 1},
    "room": {"border": 1, "align": "center", "valign": "vcenter", "text_wrap": True},
}


@dataclass(frozen=True)
class Sheet:
    """Rows of cells, the first of them headings. In a plan, each cell but None is a room."""

    rows: Sequence[Sequence[Cell]]
    is_plan: bool = False


class _AllDigits(float):
    """XlsxWriter formats a number to 16 digits, and a double may need 17."""

    def __format__(self, _: str) -> str:
        return repr(float(self)).removesuffix(".0")


def xlsx_bytes(sheets: Mapping[str, Sheet]) -> bytes:
    """Return the content of an ``.xlsx`` file."""
    file = io.BytesIO()
    with Workbook(file, {"in_memory": True}) as book:
        styles = {name: book.add_format(style) for name, style in _STYLES.items()}
        for name, sheet in sheets.items():
            page = book.add_worksheet(name)
            for r, row in enumerate(sheet.rows):
                style = "room" if sheet.is_plan else "plain" if r else "heading"
                for c, cell in enumerate(row):
                    _write_cell(page, r, c, cell, styles[style])
            _fit(page, sheet)
    return file.getvalue()


def _write_cell(page: Any, row: int, column: int, cell: Cell, style: Any) -> None:
    if cell is None:
        return
    if not isinstance(cell, str):
        failure = page.write_number(row, column, _AllDigits(cell), style)
    elif not cell:
        failure = page.write_blank(row, column, None, style)
    elif cell.startswith("<r>"):  # XlsxWriter would take it for its own markup
        failure = page.write_rich_string(row, column, cell[0], cell[1], cell[2:], style)
    else:
        failure = page.write_string(row, column, cell, style)
    if failure:
        raise InputError(f"a sheet has no room for {cell!r:.40}")


def _fit(page: Any, sheet: Sheet) -> None:
    """Make the columns as wide as their text. The rooms of a plan are all of one size."""
    widths: dict[int, int] = {}
    height = 2
    for row in sheet.rows:
        for c, cell in enumerate(row):
            if isinstance(cell, str):
                lines = cell.split("\n")
                widths[c] = max(widths.get(c, _NARROWEST), *map(len, lines))
                height = max(height, len(lines))
    for c, width in widths.items():
        page.set_column(c, c, min(max(widths.values()) if sheet.is_plan else width, _WIDEST) + 2)
    if sheet.is_plan:
        for r in range(len(sheet.rows)):
            page.set_row(r, (height + 1) * _LINE_POINTS)
    else:
        page.freeze_panes(1, 0)

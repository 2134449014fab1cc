"""Numbers as people write them. One table keeps to one decimal mark."""

import re
from collections.abc import Collection
from functools import lru_cache

import numpy as np

from qapmodels.basics.arrays import Floats
from qapmodels.basics.errors import InputError
from qapmodels.io.tables.grid import Grid, Number, Unusable

_DASHES = {"", "-", "--", "\u2010", "\u2013", "\u2014", "\u2212"}
_CROSSES = {"x", "\xd7", "n/a", "na"}
_SPACES = " '\u2019\xa0\u202f\u2009"
_CURRENCIES = "$€£¥ \xa0\u202f"


def _pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?P<gap>[{thousands}{_SPACES}])(?:\d{{2,3}}(?P=gap))*\d{{3}}"
    digits = rf"(?:{grouped}|\d+)(?:[{decimal}]\d*)?|[{decimal}]\d+"
    return re.compile(rf"[+-]?(?:{digits})(?:[eE][+-]?\d+)?", re.ASCII)


_MARKS = {"point": (_pattern(".", ","), "."), "comma": (_pattern(",", "."), ",")}


def is_blank(cell: str) -> bool:
    """Tell whether a cell is empty or a dash."""
    return cell.strip(_CURRENCIES) in _DASHES


@lru_cache(maxsize=2**16)
def _readings(cell: str) -> tuple[float | None, float | None]:
    """Return a cell's value with a decimal point, and with a decimal comma."""
    text, values = cell.strip(_CURRENCIES).replace("\u2212", "-"), []
    for pattern, mark in _MARKS.values():
        number = pattern.fullmatch(text) if len(text) < 100 else None
        digits = number and text.replace(number["gap"] or " ", "").replace(mark, ".")
        values.append(float(digits) if digits else None)
    return values[0], values[1]


def is_number(cell: str) -> bool:
    """Tell whether a cell holds a number, or should: a failed formula must not pass for a note."""
    if isinstance(cell, Number | Unusable):
        return bool(cell)
    return _readings(cell) != (None, None)


def is_text(cell: str) -> bool:
    return not (is_blank(cell) or is_number(cell))


def is_zero(cell: str) -> bool:
    return cell.value == 0 if isinstance(cell, Number) else 0 in _readings(cell)


def is_mark(cell: str) -> bool:
    """Tell whether a cell could fill a diagonal that has no values, as M, inf or x do."""
    return is_text(cell) and not any(map(str.isdigit, cell))


def is_cross(cell: str) -> bool:
    """Tell whether a mark says "none", where another may say "very many"."""
    return cell.lower() in _CROSSES


def read_values(grid: Grid, decimal: str | None, notes: list[str]) -> Floats:
    """Return the cells' values, with NaN for a blank, a dash or text."""
    written = dict.fromkeys(c for row in grid.rows for c in row if not isinstance(c, Number))
    readings = {cell: _readings(cell) for cell in written}
    mark = _decimal_mark(grid, readings, decimal)
    values = {cell: both[mark == "comma"] for cell, both in readings.items()}
    numbers = [cell for cell, value in values.items() if value is not None]
    if mark == "comma" and any("," in cell for cell in numbers):
        notes.append("read decimal commas")
    if any(cell != cell.strip(_CURRENCIES) for cell in numbers):
        notes.append("ignored currency signs")
    pattern, _ = _MARKS[mark]
    if grouped := next((c for c in numbers if (m := pattern.search(c)) and m["gap"]), None):
        notes.append(f"read {grouped!r} as {values[grouped]:.15g}")
    rows = [[c.value if isinstance(c, Number) else values[c] for c in row] for row in grid.rows]
    return np.array(rows, dtype=np.float64).reshape(grid.shape)


def read_number(grid: Grid, row: int, column: int, decimal: str | None, notes: list[str]) -> float:
    """Return the value of a cell that must have one."""
    value = read_values(grid.select([row], [column]), decimal, notes).item()
    if not np.isfinite(value):
        raise InputError(f"{grid.describe(row, column)} is not a finite number")
    return float(value)


def _decimal_mark(
    grid: Grid, readings: dict[str, tuple[float | None, float | None]], decimal: str | None
) -> str:
    def first(cells: list[str]) -> str:
        return next(
            grid.describe(r, c)
            for r, row in enumerate(grid.rows)
            for c, cell in enumerate(row)
            if cell == cells[0] and not isinstance(cell, Number)
        )

    differing = {cell: both for cell, both in readings.items() if both[0] != both[1]}
    points = [cell for cell, (_, comma) in differing.items() if comma is None]
    commas = [cell for cell, (point, _) in differing.items() if point is None]
    if points and commas:
        raise InputError(
            f"{first(points)} has a decimal point, but {first(commas)} a decimal comma"
        )
    if points or commas or not differing:
        return "comma" if commas else "point"
    if decimal or grid.separator == ",":  # where commas separate cells, the point is the mark
        return decimal or "point"
    low, high = sorted(value or 0.0 for value in next(iter(differing.values())))
    raise InputError(
        f"{first(list(differing))} could be {low:g} or {high:g}: "
        "give the decimal mark with --decimal point or --decimal comma"
    )


def require_numbers(
    grid: Grid, values: Floats, diagonal: Collection[tuple[int, int]] = ()
) -> dict[str, str]:
    """Refuse text where a number belongs. Return the diagonal's marks, by their descriptions."""
    marked = [(r, c) for r, c in diagonal if is_mark(grid.rows[r][c])]
    lacking = ~np.isfinite(values)
    for place in marked:
        lacking[place] = False
    for r, c in np.argwhere(lacking).tolist():
        if isinstance(cell := grid.rows[r][c], Unusable) or not is_blank(cell):
            raise InputError(f"{grid.describe(r, c)} is not a finite number")
    return {grid.describe(r, c): grid.rows[r][c] for r, c in marked}

"""Numbers as people write them. One table keeps to one decimal mark."""

import re
from collections.abc import Collection
from functools import lru_cache

import numpy as np

from qapmodels.basics.arrays import Floats
from qapmodels.basics.errors import InputError
from qapmodels.io.tables.cells.grid import Grid, Letter, Number, Unusable

_DASHES = {"", "-", "--", "\u2010", "\u2013", "\u2014", "\u2212"}
_CROSSES = {"x", "\xd7", "n/a", "na"}
_SPACES = " '\u2019\xa0\u202f\u2009"
_CURRENCIES = "$€£¥ \xa0\u202f"


def _pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?P<gap>[{thousands}{_SPACES}])(?:\d{{2,3}}(?P=gap))*\d{{3}}"
    digits = rf"(?:{grouped}|\d+)(?:[{decimal}]\d*)?|[{decimal}]\d+"
    return re.compile(rf"[+-]?(?:{digits})(?:[eE][+-]?\d+)?", re.ASCII)


_MARKS = {"point": (_pattern(".", ","), "."), "comma": (_pattern(",", "."), ",")}


_TOTAL_WORDS = (
    "total[sei]?|totaux|totaal|sums?|s[ou]mm?[ae]|gesamt|(?:over)?all|[\u03c3\u2211]|合計"
)
_QUALIFIER = "(?:grand|row|column|in|out|from|to|flows?|trips|général)"
_TOTAL = re.compile(f"(?:{_QUALIFIER} )?(?:{_TOTAL_WORDS})(?: {_QUALIFIER})?:?")


def is_total(label: str) -> bool:
    return bool(_TOTAL.fullmatch(" ".join(label.casefold().split())))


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
    if isinstance(cell, Letter):
        return is_cross(cell)
    return is_text(cell) and not any(map(str.isdigit, cell))


def is_cross(cell: str) -> bool:
    """Tell whether a mark says "none", where another may say "very many"."""
    return cell.lower() in _CROSSES


def read_values(grid: Grid) -> Floats:
    """Return the cells' values, with NaN for a blank, a dash or text."""
    written = dict.fromkeys(c for row in grid.rows for c in row if not isinstance(c, Number))
    readings = {cell: _readings(cell) for cell in written}
    mark = _decimal_mark(grid, readings, grid.options.decimal)
    values = {cell: both[mark == "comma"] for cell, both in readings.items()}
    numbers = [cell for cell, value in values.items() if value is not None]
    if mark == "comma" and any("," in cell for cell in numbers):
        grid.note("read decimal commas")
    if any(cell != cell.strip(_CURRENCIES) for cell in numbers):
        grid.note("ignored currency signs")
    pattern, _ = _MARKS[mark]
    if grouped := next((c for c in numbers if (m := pattern.search(c)) and m["gap"]), None):
        grid.note(f"read {grouped!r} as {values[grouped]:.15g}")
    rows = [[c.value if isinstance(c, Number) else values[c] for c in row] for row in grid.rows]
    return np.array(rows, dtype=np.float64).reshape(grid.shape)


def require_finite(grid: Grid, values: Floats) -> Floats:
    """Return the values of cells that must all have one."""
    for r, c in np.argwhere(~np.isfinite(values))[:1].tolist():
        raise InputError(f"{grid.describe(r, c)} is not a finite number")
    return values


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

"""Numbers with units, which stand in their cells, in a column, or in the heading."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache

import numpy as np

from qapmodels.basics.arrays import Floats
from qapmodels.basics.errors import InputError
from qapmodels.io.tables.cells.grid import Grid
from qapmodels.io.tables.cells.numbers import is_number, read_values
from qapmodels.problem.names import listing

_SIZES = {
    "length": "m meter metre=1, cm=0.01, mm=0.001, km=1000, ft foot feet=0.3048, "
    "in inch inche=0.0254, yd yard=0.9144, mi mile=1609.344",
    "time": "s sec second=1, min minute=60, h hr hour=3600",
    "mass": "kg=1, g=0.001, t tonne=1000, lb=0.45359237",
}
_UNITS = {
    name: (dimension, Fraction(entry.partition("=")[2]))
    for dimension, entries in _SIZES.items()
    for entry in entries.split(", ")
    for name in entry.partition("=")[0].split()
}
_COUNTED = re.compile(r"(?:pc|piece|unit|part|trip|load|pallet|box|crate|move|ea|stk)(?:e?s)?")
_WITH_UNIT = re.compile(r"(.*\d)\s*([a-z]*)\.?\s*((?:/|per )\s*[a-z]+)?")


def _physical(unit: str) -> tuple[str, Fraction] | None:
    unit = unit.lower().strip("([]) .")
    return _UNITS.get(unit) or (_UNITS.get(unit.removesuffix("s")) if unit != "ms" else None)


def is_unit(text: str) -> bool:
    return bool(_physical(text) or _COUNTED.fullmatch(text))


@lru_cache(maxsize=2**16)
def split_unit(cell: str) -> tuple[str, str]:
    """Return "4" and "m" for "4 m". Any other cell is returned whole, as "5k" is."""
    found = None if is_number(cell) else _WITH_UNIT.fullmatch(cell)
    if not (found and is_number(found[1])):
        return cell, ""
    if found[2] and not is_unit(found[2]):
        return cell, ""
    return found[1], cell[found.end(1) :].strip()


def read_quantities(
    cells: Grid, of_columns: Sequence[str] = (), of_rows: Sequence[str] = ()
) -> tuple[Grid, Floats]:
    """Return the cells without their units, and their values in one unit.

    That unit is the heading's, or else the most common one.
    """
    parts = [
        [(cell, "") if is_number(cell) else split_unit(cell) for cell in row] for row in cells.rows
    ]
    bare = replace(cells, rows=[[number for number, _ in row] for row in parts])
    values = read_values(bare)
    headed = [unit if _physical(unit) else "" for unit in of_columns] or [""] * cells.shape[1]
    units = {
        (r, c): parts[r][c][1] or (of_rows[r] if of_rows else "") or headed[c]
        for r, c in np.argwhere(np.nan_to_num(values)).tolist()
    }
    uses = Counter(filter(None, units.values()))
    target = next(filter(None, headed), None) or next((unit for unit, _ in uses.most_common()), "")
    factors = {unit: _factor(unit, target) for unit in uses}
    if all(factor == 1 for factor in factors.values()):
        return bare, values
    for place, unit in units.items():
        if (factor := factors.get(unit)) is None:
            raise InputError(
                f"{cells.describe(*place)} is in {unit or 'no unit'}, and the units are "
                f"{listing(list(dict.fromkeys([target, *uses])))}: convert the values to one"
            )
        values[place] = Fraction(repr(values.item(place))) * factor
    cells.note(f"converted all values to {target}")
    return bare, values


def _factor(unit: str, target: str) -> Fraction | None:
    one, other = _physical(unit), _physical(target)
    if one and other:
        return one[1] / other[1] if one[0] == other[0] else None
    spellings = {
        re.sub(r"s\b|\W", "", each.lower().replace("per ", "/")) for each in (unit, target)
    }
    return Fraction(1) if len(spellings) == 1 else None

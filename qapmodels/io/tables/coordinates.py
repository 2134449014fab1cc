"""A table of the locations' coordinates."""

from dataclasses import replace

import numpy as np

from qapmodels.basics.arrays import Floats
from qapmodels.basics.caps import check_size
from qapmodels.basics.errors import InputError
from qapmodels.io.tables.cells import is_number, is_text, read_values
from qapmodels.io.tables.grid import Grid
from qapmodels.io.tables.headings import without_units
from qapmodels.io.tables.margins import is_total
from qapmodels.io.tables.matrix import without_remarks
from qapmodels.io.tables.options import TableOptions, key_for
from qapmodels.problem.inputs.labelled import Labelled
from qapmodels.problem.inputs.layouts import distances_between
from qapmodels.problem.names import listing, name_key

_HEIGHTS = {"x", "y", "z", "height", "elevation"}
_DEGREES = {"lat", "latitude", "lon", "lng", "long", "longitude"}


def read_coordinates(
    grid: Grid, options: TableOptions, notes: list[str]
) -> tuple[Labelled, Floats]:
    """Return the distances, and a row of coordinates per location."""
    if options.metric is None:
        raise InputError("coordinates need --metric manhattan or --metric euclidean")
    table = grid.compact()
    # A lone word is a location that lacks its coordinates, and no remark.
    words = [cell for cell in table.column(0) if len(cell.split()) < 3 and ":" not in cell]
    table = without_units(_with_one_header(without_remarks(table, words, notes)), notes)
    height, width = table.shape
    has_header = not any(map(is_number, table.rows[0]))
    header = list(map(_heading, table.rows[0])) if has_header else []
    if _DEGREES.intersection(header):
        raise InputError("degrees are not lengths: give projected coordinates, or the distances")
    rows = [r for r in range(has_header, height) if not any(map(is_total, table.rows[r]))]
    if len(rows) < height - has_header:
        notes.append("left out the total row")
    body = table.select(rows)
    check_size("the table", body.shape[0])

    axes = [c for c, name in enumerate(header) if name in ("x", "y", "z")]
    if axes and len(axes) >= min(2, width - 1):
        others = sorted(
            set(range(width)) - set(axes), key=lambda c: (not any(map(is_text, body.column(c))), c)
        )
        label = others[0] if others else None
        if unused := [table.rows[0][c] for c in others[1:]]:
            notes.append(f"ignored the columns {listing(unused)}")
    else:
        label = 0 if _first_column_names(body, has_header, options) else None
        axes = [c for c in range(width) if c != label]
    has_stray_column = has_header and len(axes) == 3 and header[axes[2]] not in _HEIGHTS
    if not 1 <= len(axes) <= 3 or has_stray_column or not body.rows:
        raise InputError(
            "each row needs a name, x and y; further columns need a header with x and y"
        )

    if len(axes) != 2:
        notes.append(f"read {len(axes)} coordinate{'s' * (len(axes) > 1)} per location")
    numbers = body.select(columns=axes)
    points = read_values(numbers, options.decimal, notes)
    for r, c in np.argwhere(~np.isfinite(points)).tolist():
        raise InputError(f"{numbers.describe(r, c)} is not a finite number")
    names = None if label is None else tuple(body.name(r, label) for r in range(len(points)))
    distances = distances_between(points, options.metric)
    return Labelled(distances, names, names, key_for(options)).squared(), points


def _with_one_header(table: Grid) -> Grid:
    """Join a header of two rows, in which x and y stand below a common heading."""
    if table.shape[0] < 3 or not {"x", "y"} <= set(map(_heading, table.rows[1])):
        return table
    header = [below or above for above, below in zip(*table.rows[:2], strict=True)]
    return replace(table, rows=[header, *table.rows[2:]], row_numbers=table.row_numbers[1:])


def _heading(cell: str) -> str:
    return name_key(cell).partition("(")[0].strip()


def _first_column_names(body: Grid, has_header: bool, options: TableOptions) -> bool:
    first, width = body.column(0), body.shape[1]
    if any(map(is_text, first)) or width > 3 or (has_header and width == 3):
        return True
    if width < 3 or len(set(first)) < len(first) or not all(map(str.isdecimal, first)):
        return False
    if options.layout is None:
        raise InputError(
            f"the column of {body.describe(0, 0)} could be names or a third coordinate: "
            "add a header, or use --layout labelled or --layout unlabelled"
        )
    return options.layout == "labelled"

"""What surrounds a table: titles, and totals."""

from collections.abc import Sequence

import numpy as np

from qapmodels.basics.arrays import Floats
from qapmodels.basics.errors import InputError
from qapmodels.io.tables.cells.grid import Grid, Unusable
from qapmodels.io.tables.cells.numbers import is_number, is_text, is_total
from qapmodels.io.tables.matrices.captions import without_captions
from qapmodels.problem.names import name_key


def _has_digit(cell: str) -> bool:
    return is_number(cell) or cell[0].isdigit()


def without_titles(grid: Grid) -> Grid:
    """Drop the rows of text above the table, and a lone caption to its left."""
    grid = without_captions(grid)
    filled = [[cell for cell in row if cell] for row in grid.rows]
    full = max((len(cells) for cells in filled if any(map(_has_digit, cells))), default=0)
    if not full:
        raise InputError("there is no table of numbers")

    def is_title(r: int) -> bool:
        cells = filled[r]
        if grid.separator == " " and len(cells) != full:  # its words have become cells
            return is_text(grid.rows[r][0])
        if len(cells) == 1 < full and isinstance(cells[0], Unusable):
            return True
        if len(cells) >= max(2, full - 1) or not is_text(cells[0]):
            return False
        # A header that is short, for blank cells, is known by its labels' return down the side.
        below = {name_key(cell) for later in filled[r + 1 : r + 50] for cell in later[:2]}
        return len(cells) == 1 or name_key(cells[0]) not in below

    first = next((r for r, cells in enumerate(filled) if cells and not is_title(r)), 0)
    if titles := [r for r in range(first) if filled[r]]:
        grid = grid.without(rows=range(titles[-1] + 1), what="the title")

    left = next(c for c in range(grid.shape[1]) if any(grid.column(c)))
    caption = [cell for cell in grid.column(left) if cell]
    if len(caption) == 1 and is_text(caption[0]) and not grid.rows[0][left] and full > 2:
        grid = grid.without(columns=range(left + 1), what="the caption")
    return grid


def find_totals(
    body: Grid, values: Floats, rows: Sequence[str], columns: Sequence[str], choice: str | None
) -> tuple[list[int], list[int]]:
    """Return the rows, and the columns, that hold totals. A missing label is ""."""
    named = [[k for k, label in enumerate(side) if is_total(label)] for side in (rows, columns)]
    row, column = (
        found[-1] if found else len(side) - 1
        for found, side in zip(named, (rows, columns), strict=True)
    )
    row_fits, column_fits = _adds_up(values, row, column), _adds_up(values.T, column, row)
    if (rows[row] and name_key(rows[row]) == name_key(columns[column])) or (
        not (rows[row] or columns[column]) and len(rows) == len(columns)
    ):
        # The same label on both sides, or none, could be one more facility.
        fits, empty = row_fits and column_fits, np.isnan([*values[row], *values[:, column]]).all()
        with_grand_total = fits and len(rows) > 2 and _adds_up(values, row, None)
        if (named[0] and (fits or empty)) or with_grand_total:
            drop = choice != "keep"
        elif named[0] or (len(rows) > 3 and (fits or _adds_up(values, row, None, slack=0.2))):
            drop = _settle(choice, body.describe(row, 0), rows[row], fits)
        else:
            drop = False
        return ([row], [column]) if drop else ([], [])

    # A label that only one side has is a total if it says so, or adds up.
    alone = (
        name_key(rows[row]) not in map(name_key, columns),
        name_key(columns[column]) not in map(name_key, rows),
    )
    return (
        named[0] or [row] * (row_fits and alone[0] and len(rows) > 3),
        named[1] or [column] * (column_fits and alone[1] and len(columns) > 3),
    )


def _adds_up(values: Floats, row: int, skipped_column: int | None, slack: float = 0.0) -> bool:
    values = np.nan_to_num(
        values if skipped_column is None else np.delete(values, skipped_column, axis=1)
    )
    others = np.delete(values, row, axis=0)
    # Totals of rounded numbers may be off by a little.
    tolerance = 0.0 if (others == np.rint(others)).all() else 0.005
    return bool(
        others.any()
        and np.allclose(values[row], others.sum(axis=0), rtol=tolerance + slack, atol=0)
    )


def _settle(choice: str | None, cell: str, label: str, fits: bool) -> bool:
    if choice is None:
        doubt = "add up like totals" if fits else "look like totals, but do not all add up"
        raise InputError(
            f"the row and column {label!r}, whose row starts at {cell}, {doubt}: "
            "use --totals drop, or --totals keep if they are a facility's or a location's"
        )
    return choice == "drop"

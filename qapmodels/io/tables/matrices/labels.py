"""Whether a matrix's first row and column are labels. With room numbers, that takes some care."""

from dataclasses import replace
from itertools import product

import numpy as np

from qapmodels.basics.errors import InputError
from qapmodels.io.tables.cells.account import Account
from qapmodels.io.tables.cells.grid import Grid
from qapmodels.io.tables.cells.numbers import (
    is_blank,
    is_cross,
    is_number,
    is_text,
    is_total,
    read_values,
)
from qapmodels.problem.names import name_key

_LONGEST_AFFIX = 40


def find_labels(grid: Grid) -> tuple[bool, bool]:
    """Tell whether a square table has labels across the top, and down the side."""
    corner, top, side = grid.rows[0][0], grid.rows[0][1:], grid.column(0)[1:]
    on_top, on_side = (2 * sum(map(is_text, line)) > len(line) for line in (top, side))
    if on_top or on_side:
        height, width = grid.shape
        alone = is_text(corner) and (height == width + 1 if on_top else width == height + 1)
        return (on_top, on_side) if alone and on_top != on_side else (True, True)
    if is_text(corner) and not is_cross(corner) and top and side:
        labelled = any(grid.rows[k][k] != corner for k in range(min(grid.shape)))
        return labelled, labelled  # or else it is the first of the diagonal's marks
    if grid.shape[0] == grid.shape[1] + 1 and grid.rows[0] == list(map(str, range(len(top) + 1))):
        return True, False  # as pandas writes a frame without its index
    labelled = _numbers_are_labels(grid, top, side)
    return labelled, labelled


def _numbers_are_labels(grid: Grid, top: list[str], side: list[str]) -> bool:
    across, down = ([name_key(cell) for cell in line if not is_total(cell)] for line in (top, side))
    distinct = all(
        len(set(line)) == len(line) and not any(map(is_blank, line)) for line in (across, down)
    )
    if not (across and distinct and 2 * len(set(across) & set(down)) > len(across)):
        return False
    corner = grid.rows[0][0]
    diagonal = [grid.rows[k][k] for k in range(1, min(grid.shape))]
    if not is_number(corner) and any(cell != corner for cell in diagonal):
        return True  # the corner is not one more cell of the diagonal
    if any(map(is_text, top + side)):
        return True
    if grid.options.layout is not None:
        return grid.options.layout == "labelled"

    # Here a symmetric matrix looks the same: its first row equals its first column too.
    values = read_values(replace(grid, account=Account(grid.options)))  # without notes
    labels, body = values[0, 1:], values[1:, 1:]
    if (labels != np.rint(labels)).any():
        return False
    if body.shape[0] == body.shape[1] and set(across) == set(down):
        symmetric = across == down and np.array_equal(body, body.T, equal_nan=True)
        far_out = labels.min() >= 100 and labels.min() > 2 * np.nanmax(np.abs(body), initial=0)
        odd_corner = values[0, 0] != 0 and not np.nan_to_num(body.diagonal()).any()
        if (
            is_number(corner)
            and (len(labels) < 2 or not (far_out or odd_corner))
            and (symmetric or len(labels) < 3)
        ):
            return False
        in_order = is_blank(corner) or (np.diff(labels) > 0).all()
        if not is_number(corner) and len(labels) > 2 and (far_out or (in_order and not symmetric)):
            return True
    elif is_number(corner):
        return False
    raise InputError(
        f"the first row and column, from {grid.describe(0, 1)} on, could be labels or values: "
        "use --layout labelled or --layout unlabelled"
    )


def without_affix(labels: tuple[str, ...], others: tuple[str, ...]) -> tuple[str, ...]:
    """Drop what all labels begin or end with, as in "to_3", if that makes them the others."""
    wanted = set(map(name_key, others))
    starts = [k for k in range(_LONGEST_AFFIX) if len({label[:k] for label in labels}) == 1]
    ends = [k for k in range(_LONGEST_AFFIX) if len({label[::-1][:k] for label in labels}) == 1]
    for start, end in product(starts, ends):
        cut = tuple(label[start : len(label) - end] for label in labels)
        if set(map(name_key, cut)) == wanted:
            return cut
    return labels

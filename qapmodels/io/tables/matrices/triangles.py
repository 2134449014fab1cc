"""Triangles that leave out more than their empty cells."""

from dataclasses import replace

import numpy as np

from qapmodels.basics.arrays import Floats
from qapmodels.basics.errors import InputError
from qapmodels.io.tables.cells.grid import Grid
from qapmodels.io.tables.cells.numbers import is_blank, is_mark, is_zero
from qapmodels.problem.inputs.labelled import Labelled


def is_packed(body: Grid, values: Floats, diagonal: list[tuple[int, int]]) -> bool:
    """Tell whether each row starts at its diagonal, as an upper triangle pushed to the left does.

    Its rows get shorter by one. So may those of a sparse matrix, and a doubtful table is refused.
    """
    height, width = body.shape
    own, numbers = [c for _, c in diagonal], np.nan_to_num(values)
    if height < 2 or own != sorted(own) or not numbers[1:].any():
        return False
    lengths = [max((c + 1 for c, x in enumerate(row) if x), default=0) for row in body.rows]
    is_staircase = all(lengths[r] == lengths[0] - r for r in range(height) if lengths[r] or r == 1)
    fits = all(length <= width - r for r, length in enumerate(lengths))
    has_self_pairs = any(c < width and numbers[r, c] for r, c in diagonal)
    starts = [row[0] for row, length in zip(body.rows, lengths, strict=True) if length]
    is_marked = all(cell and (is_blank(cell) or is_mark(cell)) for cell in starts)

    if fits and (is_marked or all(map(is_zero, starts))):
        is_plain = is_staircase and lengths[0] == width > 3
        if is_plain or (is_marked and has_self_pairs):
            return True
    else:
        # Without a mark to go by, values on the diagonal may have been pushed there.
        is_tapered = (
            is_staircase or (fits and not any(starts)) or (is_marked and lengths[-1] < width)
        )
        if not (has_self_pairs and is_tapered):
            return False
    raise InputError(
        f"row {body.row_numbers[1] + 1} has {lengths[1]} of {width} values, which could start at "
        "the first column or at the diagonal: put each under its own column, and 0 in every blank"
    )


def unpacked(values: Floats) -> Floats:
    """Move each row of a packed triangle to the right, where its missing cells wrap to the left."""
    return np.array([np.roll(row, r) for r, row in enumerate(values)])


def with_triangle_ends(table: Labelled) -> Labelled:
    """Restore the empty row and the empty column that a compact triangle leaves out."""
    rows, columns = table.rows or (), table.columns or ()
    down, across = (list(map(table.key, side)) for side in (rows, columns))
    if len(down) < 2 or set(down) == set(across):
        return table
    if down[1:] == across[:-1]:
        names, padding = (*rows, columns[-1]), [(0, 1), (1, 0)]
    elif down[:-1] == across[1:]:
        names, padding = (columns[0], *rows), [(1, 0), (0, 1)]
    elif down in (across[:-1], across[1:]):
        names, padding = columns, [(0, 1) if down == across[:-1] else (1, 0), (0, 0)]
    elif across in (down[:-1], down[1:]):
        names, padding = rows, [(0, 0), (0, 1) if across == down[:-1] else (1, 0)]
    else:
        return table
    values = np.pad(table.values, padding, constant_values=np.nan)
    if (0, 0) in padding:  # only what is missing from an empty triangle can be restored
        is_upper = padding[0] == (0, 1) or padding[1] == (1, 0)
        if np.nan_to_num(np.tril(values, -1) if is_upper else np.triu(values, 1)).any():
            return table
    return replace(table, values=values, rows=names, columns=names)

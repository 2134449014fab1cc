"""Find the assignment variables by the structure of a model, whatever they are called."""

from collections import defaultdict
from collections.abc import Collection

import numpy as np

from qapmodels.basics.arrays import Indices
from qapmodels.solvers.intake.matrix_model import MatrixModel

Line = frozenset[int]
"""Columns that are not negative, and of which a row allows a sum of at most 1."""


def assignment_grids(model: MatrixModel, count: int, size: int) -> list[Indices]:
    """Return each grid of columns in which every row sums to 1, and every column to at most 1.

    A grid has ``size`` columns, and either ``size`` or ``count`` rows. Both come in the order of
    the model's constraints.
    """
    lines = _lines(model, {count, size})
    through = defaultdict(list)
    for line in lines:
        for column in line:
            through[column].append(line)
    rank = {line: number for number, line in enumerate(lines)}

    def crossing(line: Line, length: int, *, equations: bool) -> list[Line]:
        """Return, for each column of a line, another line that meets it only there."""
        found = []
        for column in line:
            fitting = [
                other
                for other in through[column]
                if len(other) == length and len(other & line) == 1
                if lines[other] or not equations
            ]
            found += fitting[:1]
        return sorted(found, key=rank.__getitem__) if len(found) == len(line) else []

    grids: list[Indices] = []
    taken: set[int] = set()
    for first, is_equation in lines.items():
        if not is_equation or len(first) != size or first & taken:
            continue
        down = crossing(first, size, equations=False) or crossing(first, count, equations=False)
        across = crossing(down[0], size, equations=True) if down else []
        meetings = [row & column for row in across for column in down]
        cells = [column for meeting in meetings for column in meeting]
        if cells and all(meetings) and len(set(cells)) == len(cells) == len(meetings):
            grids.append(np.reshape(cells, (len(across), size)))
            taken.update(cells)
    return grids


def _lines(model: MatrixModel, lengths: Collection[int]) -> dict[Line, bool]:
    """Return each line of such a length, and whether its sum must be exactly 1."""
    rows = model.rows
    is_candidate = np.isin(np.diff(rows.matrix.indptr), list(lengths))
    is_candidate[model.products.rows[model.products.rows >= 0]] = False
    candidates = np.flatnonzero(is_candidate)
    if not len(candidates):
        return {}
    matrix = rows.matrix[candidates]
    starts = matrix.indptr[:-1]
    weight = np.maximum.reduceat(matrix.data, starts)
    lower, upper = rows.lower[candidates], rows.upper[candidates]
    is_line = weight == np.minimum.reduceat(matrix.data, starts)
    is_line &= (weight != 0) & (weight == np.where(weight > 0, upper, lower))
    is_line &= np.minimum.reduceat(model.columns.lower[matrix.indices], starts) >= 0

    lines: dict[Line, bool] = {}
    for k in np.flatnonzero(is_line):
        line = frozenset(matrix.indices[matrix.indptr[k] : matrix.indptr[k + 1]].tolist())
        lines[line] = lines.get(line, False) or bool(lower[k] == upper[k])
    return lines

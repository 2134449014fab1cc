"""Where the locations lie on a floor of rows and columns, if they do."""

import numpy as np

from qapmodels.basics.arrays import Floats, Indices, off_diagonal
from qapmodels.problem.definition import Problem
from qapmodels.problem.inputs.layouts import NORMS, distances_between
from qapmodels.problem.square.costs import KoopmansBeckmann


def floor_of(problem: Problem) -> Indices | None:
    """Return the location in each cell, or -1, with the top row first.

    Coordinates make a floor if they fill most of a lattice. Otherwise the distances do, if they
    are those of an even grid that is numbered row by row.
    """
    points, size = problem.coordinates, len(problem.locations)
    if problem.kind != "qap" or size == 1:
        return None
    if points is not None:
        return _by_coordinates(points) if points.shape[1] == 2 else None
    if not isinstance(problem.costs, KoopmansBeckmann):
        return None
    distance, apart = problem.costs.distance, off_diagonal(size)
    unit = distance[0, 1]
    if unit <= 0:
        return None
    for height in (k for k in range(1, size // 2 + 1) if size % k == 0):
        cells = np.array(np.divmod(np.arange(size), size // height), dtype=np.float64).T
        for metric, norm in NORMS.items():
            # The distances from the first cell rule out most shapes, in n steps and not n^2.
            if not np.allclose(unit * np.linalg.norm(cells[1:], norm, axis=1), distance[0, 1:]):
                continue
            if np.allclose(unit * distances_between(cells, metric)[apart], distance[apart]):
                return np.arange(size).reshape(height, -1)
    return None


def _by_coordinates(points: Floats) -> Indices | None:
    rows, columns = (np.unique(a, return_inverse=True)[1] for a in (-points[:, 1], points[:, 0]))
    floor = np.full((rows.max() + 1, columns.max() + 1), -1)
    floor[rows, columns] = np.arange(len(points))
    return floor if len(points) == (floor >= 0).sum() > 0.7 * floor.size else None

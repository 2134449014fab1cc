"""The linear assignment problem, by shortest augmenting paths."""

from typing import NamedTuple

import numpy as np

from qapmodels.basics.arrays import Floats, Indices
from qapmodels.solvers.kernels.compiler.decorators import kernel
from qapmodels.solvers.kernels.compiler.structs import struct


@struct
class Lap(NamedTuple):
    """A LAP in the top left corner of ``costs``, its solution, and scratch space.

    An infinite cost forbids a pair. ``costs[i,p] - u[i] - v[p]`` are the reduced costs.
    """

    costs: Floats
    u: Floats
    v: Floats
    column_of: Indices
    row_of: Indices
    distance: Floats
    previous: Indices
    unscanned: Indices


def new_lap(size: int) -> Lap:
    """Allocate for LAPs up to this size."""
    u, v, distance = np.zeros((3, size))
    column_of, row_of, previous, unscanned = np.zeros((4, size), dtype=np.int64)
    return Lap(np.zeros((size, size)), u, v, column_of, row_of, distance, previous, unscanned)


@kernel
def solve_lap(lap: Lap, size: int) -> float:
    """Return the optimum, or infinity if there is no assignment."""
    costs, u, v = lap.costs, lap.u, lap.v
    for p in range(size):
        v[p], lap.row_of[p] = np.inf, -1
    for i in range(size):
        least = np.inf
        for p in range(size):
            least = min(least, costs[i, p])
        if least == np.inf:
            return np.inf
        u[i], lap.column_of[i] = least, -1
        for p in range(size):
            v[p] = min(v[p], costs[i, p] - least)

    for p in range(size):
        if v[p] == np.inf:
            return np.inf
        for i in range(size):
            if lap.column_of[i] < 0 and costs[i, p] - u[i] == v[p]:
                lap.column_of[i], lap.row_of[p] = p, i
                break

    for i in range(size):
        if lap.column_of[i] < 0:
            sink = _shortest_paths(lap, size, i)
            if sink < 0:
                return np.inf
            _augment(lap, size, i, sink)

    total = 0.0
    for i in range(size):
        total += costs[i, lap.column_of[i]]
    return total


@kernel
def solve_wide_lap(lap: Lap, rows: int, size: int) -> float:
    """Return the optimum for fewer rows than columns, or infinity if there is no assignment."""
    for p in range(size):
        lap.u[p], lap.v[p], lap.row_of[p], lap.column_of[p] = 0.0, 0.0, -1, -1
    total = 0.0
    for i in range(rows):
        sink = _shortest_paths(lap, size, i)
        if sink < 0:
            return np.inf
        _augment(lap, size, i, sink)
    for i in range(rows):
        total += lap.costs[i, lap.column_of[i]]
    return total


@kernel
def forcing_costs(lap: Lap, size: int, column: int, extra: Floats) -> None:
    """After `solve_lap`, find what it adds to the optimum to force each row into one column.

    The displaced row must reach the forced row's old column, and one search finds all those paths.
    """
    _shortest_paths(lap, size, lap.row_of[column])
    for j in range(size):
        reduced = lap.costs[j, column] - lap.u[j] - lap.v[column]
        extra[j] = reduced + lap.distance[lap.column_of[j]]


@kernel
def _shortest_paths(lap: Lap, size: int, source: int) -> int:
    """Run Dijkstra's algorithm on the reduced costs from a row. Return the first free column."""
    distance, unscanned = lap.distance, lap.unscanned
    for p in range(size):
        distance[p], unscanned[p] = np.inf, p
    row, reached = source, 0.0
    for remaining in range(size, 0, -1):
        nearest, least, base = 0, np.inf, reached - lap.u[row]
        for k in range(remaining):
            q = np.uint64(unscanned[k])  # unsigned, which spares the test for a negative index
            through = base + lap.costs[row, q] - lap.v[q]
            # Selections, not branches: the processor cannot predict these.
            lap.previous[q] = row if through < distance[q] else lap.previous[q]
            distance[q] = through = min(through, distance[q])
            nearest = k if through < least else nearest
            least = min(least, through)
        if least == np.inf:
            return -1
        column, reached = unscanned[nearest], least
        unscanned[nearest] = unscanned[remaining - 1]
        row = lap.row_of[column]
        if row < 0:
            return int(column)
    return -1


@kernel
def _augment(lap: Lap, size: int, source: int, sink: int) -> None:
    length = lap.distance[sink]
    lap.u[source] += length
    for p in range(size):
        slack = length - lap.distance[p]
        if slack > 0 and lap.row_of[p] >= 0:
            lap.u[lap.row_of[p]] += slack
            lap.v[p] -= slack
    column = sink
    while column >= 0:
        row = lap.previous[column]
        lap.row_of[column] = row
        lap.column_of[row], column = column, lap.column_of[row]

"""The LAP bound of costs that are given by cell, as the DNN bound has them."""

from typing import NamedTuple

import numpy as np

from qapmodels.basics.arrays import Floats, Indices
from qapmodels.solvers.kernels.common.lap import Lap, solve_lap, solve_wide_lap
from qapmodels.solvers.kernels.compiler.decorators import entry, kernel
from qapmodels.solvers.kernels.compiler.structs import struct


@struct
class Cells(NamedTuple):
    """The costs ``y' (costs + A' duals + cuts) y``, named as in `Reformulation` and `Lifting`.

    Attributes
    ----------
    costs
        With the first row of ``A' duals`` added.
    filler
        A member of a large group, which takes the sites that the others leave; or -1.
    """

    costs: Floats
    duals: Floats
    cuts: Floats
    rows: Indices
    group_of: Indices
    filler: int


@entry
def bound_by_cells(cells: Cells, cell_costs: Floats, lap: Lap) -> float:
    """Return the bound, and leave the outer LAP solved. ``cell_costs`` must be all NaN."""
    size, costs = len(cells.rows), cells.costs
    cell_costs[0] = np.inf  # row 0 stands for a forbidden placement
    for i in range(size):
        for p in range(size):
            k = cells.rows[i, p]
            if np.isnan(cell_costs[k]):
                of_group, of_site = cells.duals[cells.group_of[i]], cells.duals[len(cells.cuts) + p]
                own = (
                    costs[k, 0] + costs[k, k] + of_group[0] + of_group[k] + of_site[0] + of_site[k]
                )
                cell_costs[k] = costs[0, k] + own + _inner_lap(cells, lap, i, p)
    for i in range(size):
        for p in range(size):
            lap.costs[i, p] = cell_costs[cells.rows[i, p]]
    return float(costs[0, 0] + solve_lap(lap, size))


@kernel
def _inner_lap(cells: Cells, lap: Lap, i: int, p: int) -> float:
    size, count = len(cells.rows) - 1, 0
    for j in range(size + 1):
        if j != i and (cells.filler < 0 or cells.group_of[j] != cells.group_of[cells.filler]):
            _fill_row(cells, lap.costs[count], i, p, j)
            count += 1
    if count == size:
        return solve_lap(lap, size)

    # The filling group takes every site, and the others pay what they cost more than it does.
    filling, total, dearest = lap.costs[size], 0.0, 0.0
    _fill_row(cells, filling, i, p, cells.filler)
    for j in range(count + 1):
        for q in range(size):
            cost = lap.costs[j, q] if j < count else filling[q]
            dearest = max(dearest, abs(cost) if cost < np.inf else 0.0)
    for q in range(size):
        cost = min(filling[q], 4 * (count + 1) * dearest)
        total += cost
        for j in range(count):
            lap.costs[j, q] -= cost
    return total + solve_wide_lap(lap, count, size)


@kernel
def _fill_row(cells: Cells, row: Floats, i: int, p: int, j: int) -> None:
    """Write what member ``i`` at site ``p`` costs with ``j`` at each other site."""
    group, others = cells.group_of[i], cells.rows[j]
    costs, of_cuts = cells.costs[cells.rows[i, p]], cells.cuts[group, cells.group_of[j], p]
    of_group, of_site = cells.duals[group], cells.duals[len(cells.cuts) + p]
    for q in range(len(others) - 1):
        site = q + (q >= p)
        other = np.uint64(others[site])
        cost = costs[other] + of_group[other] + of_site[other] + of_cuts[site]
        row[q] = cost if other else np.inf

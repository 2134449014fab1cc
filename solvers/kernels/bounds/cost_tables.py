"""The report's cost tables: the Gilmore-Lawler table ``b[i,p]``, and the phase network's arcs.

Triangular costs are 0 wherever they are not charged. That turns each ILAP into a LAP, in which
the facilities that are left out take the columns of zeros.
"""

from typing import NamedTuple

import numpy as np

from qapmodels.basics.arrays import Floats, Indices
from qapmodels.solvers.kernels.common.lap import Lap, forcing_costs, solve_lap
from qapmodels.solvers.kernels.common.state import ABORT, Costs, Run, Stack, cost
from qapmodels.solvers.kernels.compiler.decorators import kernel
from qapmodels.solvers.kernels.compiler.structs import struct


@struct
class CostTables(NamedTuple):
    """The results, and scratch space.

    Attributes
    ----------
    arcs
        ``arcs[t,i,j]``: from row ``i`` at column ``t`` to row ``j`` at the next.
    flows, flow_ranks
        Each row's flows to the other rows, rising, and the row that each goes to.
    distances, distance_ranks
        Likewise the distances, falling, and transposed so that sums run along a row of the table.
    """

    inner: Lap
    b: Floats
    arcs: Floats
    flows: Floats
    flow_ranks: Indices
    distances: Floats
    distance_ranks: Indices
    position: Indices
    extra: Floats


@kernel
def fill_cost_tables(
    costs: Costs, stack: Stack, run: Run, tables: CostTables, level: int, arcs: bool
) -> None:
    """Compute ``b``, and the arcs if they are wanted."""
    size, linear = stack.frames[level]["size"], stack.linear[level]
    if costs.is_chain:
        _by_transitions(costs, stack, tables, level, arcs)
        run.control[0]["work"] += 2 * size**3
        return
    if not costs.is_product:
        _by_laps(costs, stack, run, tables, level, arcs)
        run.control[0]["work"] += 4 * size**5
        return
    rows, columns, position = stack.facilities[level], stack.locations[level], tables.position
    _rank(
        costs.flow, costs.flow_order, rows, size, position, tables.flows, tables.flow_ranks, False
    )
    _rank(
        costs.distance,
        costs.distance_order,
        columns,
        size,
        position,
        tables.distances,
        tables.distance_ranks,
        True,
    )
    _b_by_ranking(tables, linear, size)
    if arcs:
        _arcs_by_exchange(tables, linear, size)
    run.control[0]["work"] += size**3 // 2


@kernel
def _rank(
    matrix: Floats,
    order: Indices,
    free: Indices,
    size: int,
    position: Indices,
    values: Floats,
    ranks: Indices,
    transposed: bool,
) -> None:
    """List each free row's entries for the other free rows, in the order sorted at the root."""
    for k in range(len(order)):
        position[k] = -1
    for k in range(size):
        position[free[k]] = k
    for k in range(size):
        rank = 0
        for other in order[free[k]]:
            # Always written and only sometimes kept, which needs no branch.
            cell = (rank, k) if transposed else (k, rank)
            values[cell], ranks[cell] = matrix[free[k], other], position[other]
            rank += position[other] >= 0


@kernel
def _b_by_ranking(tables: CostTables, linear: Floats, size: int) -> None:
    """The least scalar product pairs rising flows with falling distances."""
    for i in range(size):
        row = tables.b[i]
        for p in range(size):
            row[p] = linear[i, p]
        for rank in range(size - 1):
            flow = tables.flows[i, rank]
            if flow != 0:
                distances = tables.distances[rank]
                for p in range(size):
                    row[p] += flow * distances[p]


@kernel
def _arcs_by_exchange(tables: CostTables, linear: Floats, size: int) -> None:
    """Take the successors by rising flow, so that each differs from the last by one exchange."""
    others = tables.extra
    for t in range(size - 1):
        count, to_next = 0, 0.0
        for rank in range(size - 1):
            if tables.distance_ranks[rank, t] == t + 1:
                to_next = tables.distances[rank, t]
            else:
                others[count] = tables.distances[rank, t]
                count += 1
        for i in range(size):
            flows, rest = tables.flows[i], 0.0
            for rank in range(size - 2):
                rest += flows[rank + 1] * others[rank]
            tables.arcs[t, i, i] = np.inf
            for rank in range(size - 1):
                length = linear[i, t] + flows[rank] * to_next + rest
                tables.arcs[t, i, tables.flow_ranks[i, rank]] = length
                if rank < size - 2:
                    rest += (flows[rank] - flows[rank + 1]) * others[rank]


@kernel
def _by_transitions(costs: Costs, stack: Stack, tables: CostTables, level: int, arcs: bool) -> None:
    """In a chain an arc is just its transition, so the network is exact and needs no LAP."""
    size, linear = stack.frames[level]["size"], stack.linear[level]
    rows, columns = stack.facilities[level], stack.locations[level]
    for i in range(size):
        tables.b[i, size - 1] = linear[i, size - 1]
        for t in range(size - 1):
            least = np.inf
            for j in range(size):
                step = cost(costs, rows[i], rows[j], columns[t], columns[t + 1])
                length = linear[i, t] + step if j != i else np.inf
                least = min(least, length)
                if arcs:
                    tables.arcs[t, i, j] = length
            tables.b[i, t] = least


@kernel
def _by_laps(
    costs: Costs, stack: Stack, run: Run, tables: CostTables, level: int, arcs: bool
) -> None:
    """One LAP per placement. All arcs out of it follow from that LAP's duals, in O(n^2)."""
    size, linear, inner = stack.frames[level]["size"], stack.linear[level], tables.inner
    rows, columns = stack.facilities[level], stack.locations[level]
    for i in range(size):
        for t in range(size):
            if run.request[0] == ABORT:
                return
            tables.b[i, t] = linear[i, t]
            if linear[i, t] < np.inf:
                for k in range(size - 1):
                    paid = costs.tensor[rows[i], rows[k + (k >= i)], columns[t]]
                    for q in range(size - 1):
                        inner.costs[k, q] = paid[columns[q + (q >= t)]]
                tables.b[i, t] += solve_lap(inner, size - 1)
            if arcs and t < size - 1:
                if linear[i, t] < np.inf:
                    forcing_costs(inner, size - 1, t, tables.extra)
                tables.arcs[t, i, i] = np.inf
                for k in range(size - 1):
                    tables.arcs[t, i, k + (k >= i)] = tables.b[i, t] + tables.extra[k]

"""The TDTSP bound: shortest paths in the phase network, under penalties.

The report's penalties are Lagrange multipliers on visiting each facility once. Subgradient steps
improve them.
"""

from typing import NamedTuple

import numpy as np

from qapmodels.basics.arrays import Floats, Indices
from qapmodels.solvers.kernels.bounds.cost_tables import CostTables
from qapmodels.solvers.kernels.common.nodes import offer
from qapmodels.solvers.kernels.common.state import ABORT, FOR_SEARCH, Costs, Run, Stack, cutoff
from qapmodels.solvers.kernels.compiler.decorators import kernel
from qapmodels.solvers.kernels.compiler.structs import struct

MAX_STEPS = 400

_CHILD_STEPS, _CHILD_PATIENCE, _ROOT_PATIENCE = 10, 2, 15


@struct
class Paths(NamedTuple):
    """Labels by phase and row, and the history of the steps: their penalties, paths and values."""

    forward: Floats
    backward: Floats
    visits: Indices
    column_of: Indices
    penalties: Floats
    paths: Indices
    values: Floats


@kernel
def penalized_bound(
    costs: Costs, stack: Stack, run: Run, tables: CostTables, paths: Paths, level: int
) -> float:
    """Improve the node's penalties by the steps of Held, Wolfe and Crowder. Return the bound."""
    frame, control = stack.frames[level], run.control[0]
    size, warm = frame["size"], frame["warm"]
    for i in range(size):
        paths.penalties[0, i] = stack.penalties[level, i]

    best, best_step, stalled, factor = -np.inf, 0, 0, 2.0 if warm else 1.0
    for step in range(_CHILD_STEPS if warm else MAX_STEPS):
        penalties, path = paths.penalties[step], paths.paths[step]
        value = frame["constant"] + _shortest_path(tables, paths, size, penalties, path)
        if not value < np.inf:
            control["met_nan"] |= np.isnan(value)
            return np.inf
        paths.values[step], control["steps"] = value, step + 1
        control["work"] += size**3 // 2
        if value > best:
            best, best_step, stalled = value, step, 0
        else:
            stalled += 1
        if stalled == (_CHILD_PATIENCE if warm else _ROOT_PATIENCE):
            stalled, factor = 0, factor / 2

        norm = _count_visits(paths, path, size)
        if norm == 0:
            offer(costs, stack, run, level, paths.column_of)
        done = best >= cutoff(run) and control["purpose"] == FOR_SEARCH
        if norm == 0 or done or run.request[0] == ABORT:
            break
        length = factor * max(control["incumbent"] - value, 0.0) / norm
        for i in range(size):
            paths.penalties[step + 1, i] = penalties[i] + length * (paths.visits[i] - 1)

    for i in range(size):
        stack.penalties[level, i] = paths.penalties[best_step, i]
    if best < cutoff(run):
        _label_placements(stack, run, tables, paths, level, paths.paths[best_step])
    return best


@kernel
def _shortest_path(
    tables: CostTables, paths: Paths, size: int, penalties: Floats, path: Indices
) -> float:
    """Sweep forward, leave the row of each phase in ``path``, and return the penalized length."""
    labels, arcs = paths.forward, tables.arcs
    for i in range(size):
        labels[0, i] = penalties[i]
    for t in range(size - 1):
        reached = labels[t + 1]
        for j in range(size):
            reached[j] = np.inf
        for i in range(size):
            label, lengths = labels[t, i], arcs[t, i]
            for j in range(size):
                reached[j] = min(reached[j], label + lengths[j])
        for j in range(size):
            reached[j] += penalties[j]

    # Predecessors are found again on the way back, which keeps the sweep free of branches.
    shortest = np.inf
    for t in range(size - 1, -1, -1):
        least, path[t] = np.inf, 0
        for i in range(size):
            through = labels[t, i] + (tables.b[i, t] if t == size - 1 else arcs[t, i, path[t + 1]])
            if through < least:
                least, path[t] = through, i
        shortest = least if t == size - 1 else shortest
    for i in range(size):
        shortest -= penalties[i]
    return shortest


@kernel
def _count_visits(paths: Paths, path: Indices, size: int) -> int:
    """Return the squared length of the subgradient: 0 for a permutation."""
    for i in range(size):
        paths.visits[i] = 0
    for t in range(size):
        paths.visits[path[t]] += 1
        paths.column_of[path[t]] = t
    norm = 0
    for i in range(size):
        norm += (paths.visits[i] - 1) ** 2
    return norm


@kernel
def _label_placements(
    stack: Stack, run: Run, tables: CostTables, paths: Paths, level: int, path: Indices
) -> None:
    """Bound each placement by the shortest path through it: a forward plus a backward label."""
    size, penalties, labels = stack.frames[level]["size"], stack.penalties[level], paths.backward
    _shortest_path(tables, paths, size, penalties, path)
    base = stack.frames[level]["constant"]
    for i in range(size):
        base -= penalties[i]
    for t in range(size - 1, -1, -1):
        for i in range(size):
            rest = tables.b[i, t] if t == size - 1 else np.inf
            for j in range(size if t < size - 1 else 0):
                rest = min(rest, tables.arcs[t, i, j] + labels[t + 1, j])
            labels[t, i] = penalties[i] + rest
            run.implicit[i, t] = base + paths.forward[t, i] + rest

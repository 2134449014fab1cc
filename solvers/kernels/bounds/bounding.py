"""Bound one node, by the kind of bound that the run asks for."""

from typing import NamedTuple

import numpy as np

from qapmodels.solvers.kernels.bounds.accumulated_duals import inherit_ledger, set_to_beat
from qapmodels.solvers.kernels.bounds.cost_tables import CostTables, fill_charges
from qapmodels.solvers.kernels.bounds.dual_ascent import (
    CHILD,
    GLANCE,
    ORPHAN,
    ROOT,
    THOROUGH,
    DualAscent,
    ascend,
    inherit_pairs,
    start_pairs,
)
from qapmodels.solvers.kernels.bounds.shortest_paths import Paths, penalized_bound
from qapmodels.solvers.kernels.common.lap import Lap
from qapmodels.solvers.kernels.common.nodes import descend, outer_lap
from qapmodels.solvers.kernels.common.state import (
    ABORT,
    FOR_CHARGES,
    FOR_SEARCH,
    LAP,
    RLT1,
    TDTSP,
    Costs,
    Run,
    Stack,
    cutoff,
)
from qapmodels.solvers.kernels.compiler.decorators import inline, kernel
from qapmodels.solvers.kernels.compiler.structs import struct


@struct
class Scratch(NamedTuple):
    """A part is None unless the run's bound needs it. Its kernels are then never compiled."""

    lap: Lap
    charges: CostTables
    paths: Paths | None
    ascent: DualAscent | None


@kernel
def bound_node(
    costs: Costs,
    stack: Stack,
    run: Run,
    scratch: Scratch,
    level: int,
    row: int,
    column: int,
    glance: bool,
) -> float:
    """Bound the node on this level, having made it from its parent's placement if ``row >= 0``.

    It leaves implicit bounds, unless the bound closes the node. After an abort, both are void.
    """
    if row >= 0:
        descend(costs, stack, level - 1, row, column)
    frame, lap, charges, control = stack.frames[level], scratch.lap, scratch.charges, run.control[0]
    size, from_scratch, searching = frame["size"], row < 0, control["purpose"] == FOR_SEARCH
    kind = control["kind"] if size > 2 else LAP  # which is exact for two facilities
    control["work"] += 25 * size**2

    # The LAP bound finds a first assignment, and closes ties, which an ascent only approaches.
    bound = -np.inf
    with_lap = kind == LAP or from_scratch or (kind == RLT1 and costs.is_product and not glance)
    if with_lap or kind == TDTSP:
        fill_charges(costs, stack, run, charges, level, control["kind"] == TDTSP)
    if run.request[0] == ABORT or control["purpose"] == FOR_CHARGES:
        return bound
    if with_lap:
        for i in range(size):
            for p in range(size):
                lap.costs[i, p] = charges.b[i, p]
        bound = outer_lap(costs, stack, run, lap, level, frame["constant"])
        if kind == LAP or bound == np.inf or (bound >= cutoff(run) and searching):
            return bound

    bound = _by_paths(costs, stack, run, scratch, scratch.paths, level, bound)
    return _by_ascent(costs, stack, run, lap, scratch.ascent, level, row, column, glance, bound)


@inline
def _by_paths(
    costs: Costs,
    stack: Stack,
    run: Run,
    scratch: Scratch,
    paths: Paths | None,
    level: int,
    lap_bound: float,
) -> float:
    if paths is None:
        return lap_bound
    for i in range(stack.frames[level]["size"] if lap_bound > -np.inf else 0):
        stack.penalties[level, i] = -scratch.lap.u[i]  # at these, no path is below the LAP bound
    return penalized_bound(costs, stack, run, scratch.charges, paths, level)


@inline
def _by_ascent(
    costs: Costs,
    stack: Stack,
    run: Run,
    lap: Lap,
    ascent: DualAscent | None,
    level: int,
    row: int,
    column: int,
    glance: bool,
    bound: float,
) -> float:
    if ascent is None:
        return bound
    set_to_beat(ascent.ledger, bound)
    if row < 0:
        start_pairs(costs, stack, ascent, level)
        in_search = ROOT if stack.frames[level]["size"] == len(run.best) else ORPHAN
        below, effort = bound, in_search if run.control[0]["purpose"] == FOR_SEARCH else THOROUGH
    else:
        inherit_pairs(stack, ascent, level - 1, row, column)
        if not glance:
            inherit_ledger(ascent.ledger, stack.frames[level]["size"], row, column)
        below, effort = stack.frames[level - 1]["bound"], GLANCE if glance else CHILD
    return max(bound, ascend(costs, stack, run, lap, ascent, level, below, effort))

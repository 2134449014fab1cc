"""Bound one node, by the kind of bound that the run asks for."""

from typing import NamedTuple

import numpy as np

from qapmodels.solvers.kernels.bounds.accumulated_duals import inherit_accumulated, set_to_beat
from qapmodels.solvers.kernels.bounds.cost_tables import CostTables, fill_cost_tables
from qapmodels.solvers.kernels.bounds.dual_ascent import (
    CHILD,
    ORPHAN,
    ROOT,
    STRONG_BRANCHING,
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
    FOR_COST_TABLES,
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
    tables: CostTables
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
    strong_branching: bool,
) -> float:
    """Return the bound of the node on this level.

    If ``row >= 0``, the node is first made from its parent, by that placement. Strong branching
    asks for a quicker and weaker bound. Unless the bound closes the node, ``run.implicit`` then has
    a bound for each placement. After an abort, neither is valid.
    """
    if row >= 0:
        descend(costs, stack, level - 1, row, column)
    frame, lap, tables, control = stack.frames[level], scratch.lap, scratch.tables, run.control[0]
    size, from_scratch, searching = frame["size"], row < 0, control["purpose"] == FOR_SEARCH
    kind = control["kind"] if size > 2 else LAP  # which is exact for two facilities
    control["work"] += 25 * size**2

    # The Gilmore-Lawler bound finds a first assignment. It also closes a node that ties with the
    # incumbent, whose cost the dual ascent would only approach.
    bound = -np.inf
    with_lap = (
        kind == LAP or from_scratch or (kind == RLT1 and costs.is_product and not strong_branching)
    )
    if with_lap or kind == TDTSP:
        fill_cost_tables(costs, stack, run, tables, level, control["kind"] == TDTSP)
    if run.request[0] == ABORT or control["purpose"] == FOR_COST_TABLES:
        return bound
    if with_lap:
        for i in range(size):
            for p in range(size):
                lap.costs[i, p] = tables.b[i, p]
        bound = outer_lap(costs, stack, run, lap, level, frame["constant"])
        if kind == LAP or bound == np.inf or (bound >= cutoff(run) and searching):
            return bound

    bound = _by_paths(costs, stack, run, scratch, scratch.paths, level, bound)
    return _by_dual_ascent(
        costs, stack, run, lap, scratch.ascent, level, row, column, strong_branching, bound
    )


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
    if lap_bound > -np.inf:
        # With the LAP's duals as penalties, no path is shorter than the LAP bound.
        for i in range(stack.frames[level]["size"]):
            stack.penalties[level, i] = -scratch.lap.u[i]
    return penalized_bound(costs, stack, run, scratch.tables, paths, level)


@inline
def _by_dual_ascent(
    costs: Costs,
    stack: Stack,
    run: Run,
    lap: Lap,
    ascent: DualAscent | None,
    level: int,
    row: int,
    column: int,
    strong_branching: bool,
    bound: float,
) -> float:
    if ascent is None:
        return bound
    set_to_beat(ascent.accumulated, bound)
    if row < 0:
        start_pairs(costs, stack, ascent, level)
        below = bound
        if run.control[0]["purpose"] != FOR_SEARCH:
            effort = THOROUGH
        elif stack.frames[level]["size"] == len(run.best):
            effort = ROOT
        else:
            effort = ORPHAN
    else:
        inherit_pairs(stack, ascent, level - 1, row, column)
        if not strong_branching:
            inherit_accumulated(ascent.accumulated, stack.frames[level]["size"], row, column)
        below = stack.frames[level - 1]["bound"]
        effort = STRONG_BRANCHING if strong_branching else CHILD
    return max(bound, ascend(costs, stack, run, lap, ascent, level, below, effort))

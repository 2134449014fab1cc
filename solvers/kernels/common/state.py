"""The arrays that kernels work on.

Facilities and locations are numbered as the rows and columns of the search's root. A node's own
matrices are in the top left corner of their arrays, in the order of its free rows and columns.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from qapmodels.basics.arrays import Floats, Indices, Singles
from qapmodels.solvers.kernels.common.rules import Rules
from qapmodels.solvers.kernels.compiler.decorators import inline
from qapmodels.solvers.kernels.compiler.structs import struct

Records = NDArray[Any]
Record = Any

LAP, TDTSP, RLT1 = range(3)
"""The kinds of bound. A triangular bound is one of the first two, on triangular costs."""

FOR_SEARCH, FOR_BOUND, FOR_COST_TABLES = range(3)
"""Why a node is bounded. Only a search stops at the cutoff, and branches."""

FRAME = np.dtype(
    [
        ("size", np.int64),
        ("facility", np.int64),  # the placement that led here
        ("location", np.int64),
        ("constant", np.float64),
        ("bound", np.float64),
        ("root_bound", np.float64),
        ("offset", np.float64),  # the constant that goes with the reduced costs
        ("line", np.int64),  # what it branches on, if its children exclude symmetric solutions
        ("spare_moves", np.int64),
        ("children", np.int64),
        ("next_child", np.int64),
        ("warm", np.bool_),  # whether it has penalties or reduced costs from its parent
    ],
    align=True,
)

BRANCH = np.dtype(
    [
        ("row", np.int64),
        ("column", np.int64),
        ("bound", np.float64),
        ("free", np.uint64),  # for the dominance test: the child's state, and its cost so far
        ("ends", np.int64),
        ("cost", np.float64),
    ]
)

CONTROL = np.dtype(
    [
        ("kind", np.int64),
        ("incumbent", np.float64),
        ("margin", np.float64),  # a bound closes its node from incumbent - margin on
        ("last_cost", np.float64),  # the cost of the last assignment that a bound suggested
        ("patience", np.float64),  # of the dual ascent: see `PATIENCE`
        ("nodes", np.int64),
        ("node_budget", np.int64),
        ("work", np.int64),  # in about nanoseconds, but counted, so that runs repeat
        ("work_budget", np.int64),
        ("purpose", np.int64),
        ("branching", np.int64),
        ("candidates", np.int64),  # how many lines strong branching tries at the root
        ("steps", np.int64),  # how many penalty steps the history holds
        ("events", np.int64),  # how many events the trace holds
        ("collects", np.bool_),  # whether it returns with each leaf that beats the incumbent
        ("has_found", np.bool_),
        ("yields", np.bool_),  # whether it returns early for another thread's sake
        ("met_nan", np.bool_),  # a NaN would look like a closed node, so the dive is void
    ],
    align=True,
)

STRONG, BY_SCORES, UNBRANCHED = range(3)
"""How a node is branched on: by strong branching, by the scores that are given, or not at all."""

RANKS = 2
"""The row of `Stack.orbits` that ranks the orbits. Rows 0 and 1 are the two sides."""

YIELD, ABORT = 1, 2
"""Requests from another thread: return after this node, or in the middle of it."""


@struct
class Costs(NamedTuple):
    """The quadratic costs: ``flow * distance`` if ``is_product``, and else ``tensor``.

    Attributes
    ----------
    is_chain
        Whether a facility pays only for the one at the next location, as in a TDTSP.
    flow_order, distance_order
        Each row's indices by rising flow and by falling distance. They are sorted once: a node
        skips those that are no longer free.
    """

    is_product: bool
    is_chain: bool
    flow: Floats
    distance: Floats
    tensor: Floats
    flow_order: Indices
    distance_order: Indices
    rules: Rules


@struct
class Stack(NamedTuple):
    """The nodes on the current path, by level.

    Attributes
    ----------
    linear
        Infinite where a placement is forbidden, or cannot beat the incumbent.
    orbits
        By side (facilities, locations) and position: the first position that a symmetry of the
        node maps it to. Then the order of the orbits along the line that is branched on.
    reduced, pairs
        The `RLT1` bound's reduced costs of placements and of pairs. The latter are packed by the
        node's size, from ``pair_starts[size]`` on.
    """

    frames: Records
    children: Records
    facilities: Indices
    locations: Indices
    linear: Floats
    penalties: Floats
    orbits: Indices
    reduced: Floats
    pairs: Singles
    pair_starts: Indices


@struct
class Run(NamedTuple):
    """One dive's settings and findings.

    Attributes
    ----------
    control, request
        One `CONTROL` record, and one number that another thread may set.
    assignment, best
        The location of each facility on the current path, and in the best assignment found.
    implicit
        After bounding a node, a bound for each of its placements.
    """

    control: Records
    request: Indices
    assignment: Indices
    best: Indices
    implicit: Floats


@inline
def cost(costs: Costs, i: int, j: int, p: int, q: int) -> float:
    if costs.is_product:
        return float(costs.flow[i, j] * costs.distance[p, q])
    return float(costs.tensor[i, j, p, q])


@inline
def joint_cost(costs: Costs, i: int, j: int, p: int, q: int) -> float:
    return cost(costs, i, j, p, q) + cost(costs, j, i, q, p)


@inline
def cutoff(run: Run) -> float:
    return float(run.control[0]["incumbent"] - run.control[0]["margin"])

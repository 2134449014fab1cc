"""Allocate the arrays that kernels work on."""

import math

import numpy as np

from qapmodels.basics.arrays import Floats, Indices
from qapmodels.problem.square.costs import KoopmansBeckmann, QuadraticCosts
from qapmodels.problem.square.rules import SquareRules
from qapmodels.problem.square.subproblem import Subproblem
from qapmodels.problem.structure.symmetry import GENERATORS
from qapmodels.proof.checker import MAX_OPEN_BITS
from qapmodels.solvers.engines.compiled.symmetry import Symmetry
from qapmodels.solvers.kernels.allocation import floats, indices, new_rules, padded, singles
from qapmodels.solvers.kernels.bounds.accumulated_duals import AccumulatedDuals
from qapmodels.solvers.kernels.bounds.bounding import Scratch
from qapmodels.solvers.kernels.bounds.cost_tables import CostTables
from qapmodels.solvers.kernels.bounds.dual_ascent import DualAscent
from qapmodels.solvers.kernels.bounds.shortest_paths import MAX_STEPS, Paths
from qapmodels.solvers.kernels.bounds.sweeps import Duals
from qapmodels.solvers.kernels.common.lap import new_lap
from qapmodels.solvers.kernels.common.state import (
    BRANCH,
    CONTROL,
    FRAME,
    RLT1,
    TDTSP,
    Costs,
    Run,
    Stack,
)
from qapmodels.solvers.kernels.compiler.simd import LANES
from qapmodels.solvers.kernels.search.branching import Branching
from qapmodels.solvers.kernels.search.dive import EVENT, Trace
from qapmodels.solvers.kernels.search.dominance import ENTRY, Dominance
from qapmodels.solvers.kernels.search.orbits import Group
from qapmodels.solvers.kernels.search.witness import Tape
from qapmodels.solvers.parameters import parameters
from qapmodels.solvers.proving.integers import IntegerProblem

_TAPE_ENTRIES = 2**20  # of each stream in one frame of a proof, whose size the checker limits


def new_costs(costs: QuadraticCosts, rules: SquareRules | None) -> Costs:
    """Return costs as kernels take them. The kind that is not used has empty arrays."""
    if isinstance(costs, KoopmansBeckmann):
        flow, distance = (np.array(matrix, order="C") for matrix in (costs.flow, costs.distance))
        return Costs(
            True,
            False,
            flow,
            distance,
            floats(0, 0, 0, 0),
            _order(flow),
            _order(-distance),
            new_rules(rules),
        )
    tensor = np.require(costs.quadratic, requirements=["C", "W"])
    p, q = np.nonzero(tensor.any(axis=(0, 1)))
    is_chain = bool((q == p + 1).all())
    return Costs(
        False,
        is_chain,
        floats(0, 0),
        floats(0, 0),
        tensor,
        indices(0, 0),
        indices(0, 0),
        new_rules(rules),
    )


def _order(matrix: Floats) -> Indices:
    """Sort each row's indices, without its own."""
    size = len(matrix)
    order = np.argsort(matrix, axis=1, kind="stable")
    return np.reshape(order[order != np.arange(size)[:, None]], (size, size - 1))


def new_stack(size: int, kind: int) -> Stack:
    levels = min(size + 3, max(4, parameters().dives.most_entries // size**2))
    ascent_size = size if kind == RLT1 else 0
    pair_starts = np.cumsum([0, *(k**3 * padded(k) for k in range(ascent_size + 1))])
    return Stack(
        frames=np.zeros(levels, FRAME),
        children=np.zeros((levels, size + 1), BRANCH),
        facilities=indices(levels, size),
        locations=indices(levels, size),
        linear=floats(levels, size, size),
        penalties=floats(levels, size),
        orbits=indices(levels, 3, size),
        reduced=floats(levels, ascent_size, ascent_size),
        pairs=singles(pair_starts[-1]),
        pair_starts=pair_starts,
    )


def new_run(size: int, kind: int, request: Indices) -> Run:
    control = np.zeros(1, CONTROL)
    control["kind"] = kind
    return Run(control, request, indices(size), indices(size), floats(size, size))


def new_scratch(size: int, kind: int, tape: Tape | None) -> Scratch:
    n = size if kind == TDTSP else 0
    tables = CostTables(
        inner=new_lap(size),
        b=floats(size, size),
        arcs=floats(n, n, n),
        flows=floats(size, size),
        flow_ranks=indices(size, size),
        distances=floats(size, size),
        distance_ranks=indices(size, size),
        position=indices(size),
        extra=floats(size),
    )
    paths = _new_paths(size) if kind == TDTSP else None
    ascent = None
    if kind == RLT1:
        ascent = _new_ascent(size, tape)
    elif tape:  # one kernel serves all proofs, so it needs the dual ascent's arrays, even if empty
        ascent = _new_ascent(0, tape)
    return Scratch(new_lap(size), tables, paths, ascent)


def _new_paths(size: int) -> Paths:
    return Paths(
        forward=floats(size, size),
        backward=floats(size, size),
        visits=indices(size),
        column_of=indices(size),
        penalties=floats(MAX_STEPS + 1, size),
        paths=indices(MAX_STEPS, size),
        values=floats(MAX_STEPS),
    )


def _new_ascent(size: int, tape: Tape | None) -> DualAscent:
    width = padded(size)
    u, a = (singles(size, size, width) for _ in range(2))
    # A spare row keeps the stride off a power of two, at which rows would share cache sets.
    v, b, transposed, block = (singles(width // LANES, size, width + 1, LANES) for _ in range(4))
    placements, dead = (singles(size, width) for _ in range(2))
    sums = singles(width // LANES, width, LANES)
    duals = Duals(u, v, a, b, transposed, placements, block, sums, marginals=singles(width))
    weights, least, common = singles(size**3 * width), floats(size, size), floats(size, size)
    return DualAscent(duals, weights, dead, least, common, tape.accumulated if tape else None)


def new_tape(root: Subproblem, kind: int, integers: IntegerProblem) -> Tape:
    size, whole = root.size, integers.square.size
    by_duals = kind == RLT1 or not isinstance(root.costs, KoopmansBeckmann)
    m = size if by_duals else 0
    room = [_TAPE_ENTRIES] * 3 + [MAX_OPEN_BITS // 16 // (whole + 64) ** 2 - 2]
    longest_step = max(whole + size * (size + 2 * GENERATORS + 5), 2 * m**3) + 8
    at = np.full(whole, -1)
    for facility, location in root.placed:
        at[facility] = location
    levels = m + 1 if kind == RLT1 else 0
    accumulated = AccumulatedDuals(floats(levels, 2, m, m, m), floats(2, m, m, m), floats(2))
    return Tape(
        streams=indices(3, _TAPE_ENTRIES + longest_step),
        used=indices(5),
        room=np.array(room),
        at=at,
        facilities=np.array(root.facilities),
        locations=np.array(root.locations),
        finest=integers.finest,
        beyond=math.ldexp(integers.beyond_all, -integers.exponent),
        accumulated=accumulated,
        rounded=floats(2, m * m, m),
        least=floats(m * m, m),
        cells=indices(2, m * m),
    )


def new_branching(
    costs: QuadraticCosts,
    symmetries: tuple[Symmetry, Symmetry],
    dominance: Dominance,
    *,
    prunes_candidates: bool,
) -> Branching:
    size, _ = costs.shape
    return Branching(
        _new_group(symmetries[0]),
        _new_group(symmetries[1]),
        dominance,
        prunes_candidates,
        inert=~np.array([links.any(axis=1) for links in costs.linked()]),
        bounds=floats(size, size),
        child_scores=floats(size, size),
        line_scores=floats(2 * size),
    )


def _new_group(symmetry: Symmetry) -> Group:
    size = len(symmetry.classes)
    return Group(
        *symmetry,
        maps=indices(2, GENERATORS, size),
        kept=indices(1),
        position=indices(size),
        carriers=indices(size if len(symmetry.generators) else 0, size),
        scratch=indices(3, size),
    )


def new_dominance(size: int, shape: int, megabytes: float) -> Dominance:
    """Take the largest power of two within the memory cap, unless the states need fewer."""
    states = 4 * size**2 * 2 ** min(size, 40) if shape else 1
    slots = max(min(int(megabytes * 2**20 / ENTRY.itemsize), states), 1)
    return Dominance(int(shape), np.zeros(1 << (slots.bit_length() - 1), ENTRY))


def new_trace(size: int, *, enabled: bool) -> Trace:
    tuning, events = parameters().dives, 0
    if enabled:
        events = max(3 * size + 3, min(tuning.most_events, tuning.most_entries // size**2))
    return Trace(np.zeros(events, EVENT), np.zeros((events, size, size), dtype=np.bool_))

"""Allocate the arrays that kernels work on."""

import math

import numpy as np

from qapmodels.basics.arrays import Floats, Indices, Singles
from qapmodels.problem.costs import KoopmansBeckmann, QuadraticCosts
from qapmodels.problem.square_rules import SquareRules
from qapmodels.problem.subproblem import Subproblem
from qapmodels.problem.symmetry import GENERATORS
from qapmodels.proof.checker import MAX_OPEN_BITS
from qapmodels.solvers.compiled.kernels.ascent import Ascent
from qapmodels.solvers.compiled.kernels.bounding import Scratch
from qapmodels.solvers.compiled.kernels.branching import Branching
from qapmodels.solvers.compiled.kernels.charges import Charges
from qapmodels.solvers.compiled.kernels.dive import EVENT, Trace
from qapmodels.solvers.compiled.kernels.dominance import ENTRY, Dominance
from qapmodels.solvers.compiled.kernels.lap import new_lap
from qapmodels.solvers.compiled.kernels.ledger import Ledger
from qapmodels.solvers.compiled.kernels.orbits import Group
from qapmodels.solvers.compiled.kernels.paths import MAX_STEPS, Paths
from qapmodels.solvers.compiled.kernels.rules import Rules
from qapmodels.solvers.compiled.kernels.simd import LANES
from qapmodels.solvers.compiled.kernels.state import (
    BRANCH,
    CONTROL,
    FRAME,
    RLT1,
    TDTSP,
    Costs,
    Run,
    Stack,
)
from qapmodels.solvers.compiled.kernels.swaps import Terms, Walk
from qapmodels.solvers.compiled.kernels.sweeps import DEAD, Duals
from qapmodels.solvers.compiled.kernels.witness import Tape
from qapmodels.solvers.compiled.symmetry import Symmetry
from qapmodels.solvers.proving.integers import IntegerProblem

# The linear costs of a stack, and the masks of a trace, have at most about this many entries.
_MAX_ENTRIES = 2**22
_TAPE_ENTRIES = 2**20


def new_costs(costs: QuadraticCosts, rules: SquareRules | None) -> Costs:
    """Return costs as kernels take them. The kind that is not used has empty arrays."""
    if isinstance(costs, KoopmansBeckmann):
        flow, distance = (np.array(matrix, order="C") for matrix in (costs.flow, costs.distance))
        return Costs(
            True,
            False,
            flow,
            distance,
            _floats(0, 0, 0, 0),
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
        _floats(0, 0),
        _floats(0, 0),
        tensor,
        _indices(0, 0),
        _indices(0, 0),
        new_rules(rules),
    )


def new_rules(rules: SquareRules | None) -> Rules:
    rules = rules or SquareRules.of({}, np.zeros((0, 0), dtype=np.bool_), 0)
    rows, partners = np.nonzero(rules.kinds)
    starts = np.searchsorted(rows, np.arange(len(rules.kinds) + 1))
    kinds, clashes, moves = (
        rules.kinds.copy(),
        rules.clashes.copy(),
        rules.moves.copy(),
    )  # in C order
    return Rules(kinds, clashes, moves, rules.spare_moves, starts, partners.copy())


def _order(matrix: Floats) -> Indices:
    """Sort each row's indices, without its own."""
    size = len(matrix)
    order = np.argsort(matrix, axis=1, kind="stable")
    return np.reshape(order[order != np.arange(size)[:, None]], (size, size - 1))


def new_stack(size: int, kind: int) -> Stack:
    levels = min(size + 3, max(4, _MAX_ENTRIES // size**2))
    ascent_size = size if kind == RLT1 else 0
    pair_starts = np.cumsum([0, *(k**3 * padded(k) for k in range(ascent_size + 1))])
    return Stack(
        frames=np.zeros(levels, FRAME),
        children=np.zeros((levels, size + 1), BRANCH),
        facilities=_indices(levels, size),
        locations=_indices(levels, size),
        linear=_floats(levels, size, size),
        penalties=_floats(levels, size),
        orbits=_indices(levels, 3, size),
        reduced=_floats(levels, ascent_size, ascent_size),
        pairs=_singles(pair_starts[-1]),
        pair_starts=pair_starts,
    )


def new_run(size: int, kind: int, request: Indices) -> Run:
    control = np.zeros(1, CONTROL)
    control["kind"] = kind
    return Run(control, request, _indices(size), _indices(size), _floats(size, size))


def new_scratch(size: int, kind: int, tape: Tape | None) -> Scratch:
    n = size if kind == TDTSP else 0
    charges = Charges(
        inner=new_lap(size),
        b=_floats(size, size),
        arcs=_floats(n, n, n),
        flows=_floats(size, size),
        flow_ranks=_indices(size, size),
        distances=_floats(size, size),
        distance_ranks=_indices(size, size),
        position=_indices(size),
        extra=_floats(size),
    )
    paths = _new_paths(size) if kind == TDTSP else None
    # One kernel serves all proofs, so it always gets an ascent, if only an empty one.
    ascent = _new_ascent(size * (kind == RLT1), tape) if kind == RLT1 or tape else None
    return Scratch(new_lap(size), charges, paths, ascent)


def _new_paths(size: int) -> Paths:
    return Paths(
        forward=_floats(size, size),
        backward=_floats(size, size),
        visits=_indices(size),
        column_of=_indices(size),
        penalties=_floats(MAX_STEPS + 1, size),
        paths=_indices(MAX_STEPS, size),
        values=_floats(MAX_STEPS),
    )


def _new_ascent(size: int, tape: Tape | None) -> Ascent:
    width = padded(size)
    u, a = (_singles(size, size, width) for _ in range(2))
    # A spare row keeps the stride off a power of two, at which rows would share cache sets.
    v, b, mirrored, block = (_singles(width // LANES, size, width + 1, LANES) for _ in range(4))
    placements, dead = (_singles(size, width) for _ in range(2))
    sums = _singles(width // LANES, width, LANES)
    duals = Duals(u, v, a, b, mirrored, placements, block, sums, marginals=_singles(width))
    weights, least, common = _singles(size**3 * width), _floats(size, size), _floats(size, size)
    return Ascent(duals, weights, dead, least, common, tape.ledger if tape else None)


def new_tape(root: Subproblem, kind: int, integers: IntegerProblem) -> Tape:
    size, whole = root.size, integers.square.size
    by_duals = kind == RLT1 or not isinstance(root.costs, KoopmansBeckmann)
    m = size * by_duals
    room = [_TAPE_ENTRIES] * 3 + [MAX_OPEN_BITS // 16 // (whole + 64) ** 2 - 2]
    longest_step = max(whole + size * (size + 2 * GENERATORS + 5), 2 * m**3) + 8
    at = np.full(whole, -1)
    for facility, location in root.placed:
        at[facility] = location
    ledger = Ledger(_floats((m + 1) * (kind == RLT1), 2, m, m, m), _floats(2, m, m, m), _floats(2))
    return Tape(
        streams=_indices(3, _TAPE_ENTRIES + longest_step),
        used=_indices(5),
        room=np.array(room),
        at=at,
        facilities=np.array(root.facilities),
        locations=np.array(root.locations),
        finest=integers.finest,
        beyond=math.ldexp(integers.beyond_all, -integers.exponent),
        ledger=ledger,
        rounded=_floats(2, m * m, m),
        least=_floats(m * m, m),
        cells=_indices(2, m * m),
    )


def new_branching(
    costs: QuadraticCosts,
    symmetries: tuple[Symmetry, Symmetry],
    dominance: Dominance,
    *,
    trusts_glances: bool,
) -> Branching:
    size, _ = costs.shape
    return Branching(
        _new_group(symmetries[0]),
        _new_group(symmetries[1]),
        dominance,
        trusts_glances,
        inert=~np.array([links.any(axis=1) for links in costs.linked()]),
        bounds=_floats(size, size),
        advice=_floats(size, size),
        scores=_floats(2 * size),
    )


def _new_group(symmetry: Symmetry) -> Group:
    size = len(symmetry.classes)
    return Group(
        *symmetry,
        maps=_indices(2, GENERATORS, size),
        kept=_indices(1),
        position=_indices(size),
        carriers=_indices(size * bool(len(symmetry.generators)), size),
        scratch=_indices(3, size),
    )


def new_dominance(size: int, shape: int, megabytes: float) -> Dominance:
    """Take the largest power of two within the memory cap, unless the states need fewer."""
    states = 4 * size**2 * 2 ** min(size, 40) if shape else 1
    slots = max(min(int(megabytes * 2**20 / ENTRY.itemsize), states), 1)
    return Dominance(int(shape), np.zeros(1 << (slots.bit_length() - 1), ENTRY))


def new_trace(size: int, *, enabled: bool) -> Trace:
    events = max(3 * size + 3, min(4096, _MAX_ENTRIES // size**2)) if enabled else 0
    return Trace(np.zeros(events, EVENT), np.zeros((events, size, size), dtype=np.bool_))


def new_walk(terms: Terms, bans: int, *, has_table: bool) -> Walk:
    size = terms.kinds.shape[1]
    at, who, best = np.zeros((3, size), dtype=np.uint32)
    placing, changes = (_singles(size * has_table, padded(size)) for _ in range(2))
    changes.fill(DEAD)
    shifts = (_singles(len(terms.flows) or 1, padded(size)) for _ in range(2))
    rest = changes, _indices(bans, 3), _singles(2, LANES), np.zeros(1, dtype=np.uint64)
    return Walk(at, who, best, placing, next(shifts), next(shifts), *rest, np.ones(1, np.float32))


def padded(size: int) -> int:
    """Return the length of a row of whole vectors."""
    return -(-size // LANES) * LANES


def _floats(*shape: int) -> Floats:
    return np.zeros(shape)


def _indices(*shape: int) -> Indices:
    return np.zeros(shape, dtype=np.int64)


def _singles(*shape: int) -> Singles:
    """Start on a cache line, so that no vector straddles two."""
    count = math.prod(shape)
    spare = np.zeros(count + LANES, dtype=np.float32)
    start = -spare.ctypes.data % (4 * LANES) // 4
    return spare[start : start + count].reshape(shape)

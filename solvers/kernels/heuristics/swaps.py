"""What a swap of two facilities changes, for the heuristic's walks.

All is in single precision, which only steers a walk: its result is costed again. A swap is named by
its two locations, and one that is forbidden or changes nothing costs `DEAD`.
"""

from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from qapmodels.basics.arrays import Indices, Singles
from qapmodels.solvers.kernels.bounds.sweeps import DEAD
from qapmodels.solvers.kernels.common.rules import Rules
from qapmodels.solvers.kernels.compiler.decorators import inline, kernel
from qapmodels.solvers.kernels.compiler.simd import LANES, load, splat, store
from qapmodels.solvers.kernels.compiler.structs import struct

Labels: TypeAlias = NDArray[np.uint32]
"""Indices without a sign, which spares each use the test for a negative one."""

Label: TypeAlias = Any
Single: TypeAlias = Any
"""One index and one cost. Python's ``int`` and ``float`` would widen them."""


@struct
class Terms(NamedTuple):
    """The costs. Rows are padded to whole vectors.

    Attributes
    ----------
    flows, distances
        Two placements together cost the sum of these products over the layers: a symmetric one,
        and an antisymmetric one unless that is 0.
    joint
        That cost by ``[i, p, j, q]``, if there are no layers.
    linear
        It is `DEAD` where a placement is forbidden, and has no rows if it would be all 0.
    kinds
        By side (facilities, locations) and index: a number that interchangeable ones share.
    starts, partners, weights
        The flows that are not 0, row by row.
    near
        For each location the nearest others.
    """

    flows: Singles
    distances: Singles
    joint: Singles
    linear: Singles
    kinds: Labels
    starts: Labels
    partners: Labels
    weights: Singles
    near: Labels
    rules: Rules


@struct
class Walk(NamedTuple):
    """One thread's state.

    Attributes
    ----------
    at, who, best
        Each facility's location, each location's facility, and the cheapest ``who`` met.
    placing
        What each facility would cost at each location, with all others where they are. A large
        problem has no such table, and sums a facility's flows when it needs an entry.
    flow_shift, distance_shift
        By layer and location: the two factors of what the last swap changed.
    changes, bans
        For tabu search: each swap's change, above the diagonal, and rows of (p, q, expiry).
    penalty
        For annealing: what one breach of a rule costs at present.
    """

    at: Labels
    who: Labels
    best: Labels
    placing: Singles
    flow_shift: Singles
    distance_shift: Singles
    changes: Singles
    bans: Indices
    lanes: Singles
    random: NDArray[np.uint64]
    penalty: Singles


@inline
def draw(walk: Walk) -> Any:
    """Return 48 random bits, by Knuth's linear congruence."""
    walk.random[0] = walk.random[0] * np.uint64(6364136223846793005) + np.uint64(1)
    return np.int64(walk.random[0] >> np.uint64(16))


@inline
def below(bits: int, count: int) -> Label:
    """Turn the lowest 16 of some random bits into a number below a count."""
    return np.uint32((bits & 0xFFFF) * count >> 16)


@kernel
def fill_table(terms: Terms, walk: Walk) -> None:
    """Compute ``placing`` afresh, which also ends its drift."""
    size, width = walk.placing.shape
    for i in range(size):
        for k in range(0, width, LANES):
            total = load(terms.linear, (i, k)) if len(terms.linear) else splat(0.0)
            for layer in range(len(terms.flows)):
                for j in range(size):
                    distances = load(terms.distances, (layer, walk.at[j], k))
                    total += splat(terms.flows[layer, j, i]) * distances
            for j in range(len(terms.joint)):
                total += load(terms.joint, (j, walk.at[j], i, k))
            store(walk.placing, (i, k), total)


@inline
def change_by_table(terms: Terms, walk: Walk, p: Label, q: Label) -> Single:
    r, s, placing = walk.who[p], walk.who[q], walk.placing
    change = (placing[r, q] - placing[r, p]) + (placing[s, p] - placing[s, q])
    # Their own pair was subtracted twice, and is not in the new costs yet.
    if len(terms.flows):
        change += np.float32(2) * terms.flows[0, r, s] * terms.distances[0, p, q]
    else:
        change += terms.joint[r, p, s, q] + terms.joint[r, q, s, p]
    is_void = (terms.kinds[0, r] == terms.kinds[0, s]) | (terms.kinds[1, p] == terms.kinds[1, q])
    return np.float32(DEAD) if is_void else change


@inline
def change_by_flows(terms: Terms, walk: Walk, p: Label, q: Label) -> Single:
    r, s = walk.who[p], walk.who[q]
    change = _change_of_one(terms, walk, r, p, q) + _change_of_one(terms, walk, s, q, p)
    return np.float32(DEAD) if p == q else change


@inline
def _change_of_one(terms: Terms, walk: Walk, i: Label, p: Label, q: Label) -> Single:
    change = terms.linear[i, q] - terms.linear[i, p] if len(terms.linear) else np.float32(0)
    for layer in range(len(terms.flows)):
        distances, weights = terms.distances[layer], terms.weights[layer]
        for link in range(terms.starts[i], terms.starts[i + 1]):
            k = walk.at[terms.partners[link]]
            # The partner that it swaps with moves too, and only an antisymmetric layer sees that.
            stretch = distances[q, k] - distances[p, k] if k != q else distances[q, p] * layer
            change += weights[link] * np.float32(stretch)
    return change


@inline
def swap(terms: Terms, walk: Walk, p: Label, q: Label) -> None:
    r, s = walk.who[p], walk.who[q]
    walk.who[p], walk.who[q], walk.at[r], walk.at[s] = s, r, q, p
    if len(walk.placing):
        _update_table(terms, walk, p, q)


@kernel
def _update_table(terms: Terms, walk: Walk, p: Label, q: Label) -> None:
    """Add a change of rank one per layer. It spares each row whose flows to the two are equal."""
    r, s, (size, width) = walk.who[q], walk.who[p], walk.placing.shape
    for layer in range(len(terms.flows)):
        for k in range(0, width, LANES):
            shift = load(terms.distances, (layer, q, k)) - load(terms.distances, (layer, p, k))
            store(walk.distance_shift, (layer, k), shift)
        for i in range(size):
            flow = terms.flows[layer, r, i] - terms.flows[layer, s, i]
            walk.flow_shift[layer, walk.at[i]] = flow
            for k in range(0, width if flow else 0, LANES):
                shift = splat(flow) * load(walk.distance_shift, (layer, k))
                store(walk.placing, (i, k), load(walk.placing, (i, k)) + shift)
    for i in range(len(terms.joint)):
        for k in range(0, width, LANES):
            gained = load(terms.joint, (r, q, i, k)) + load(terms.joint, (s, p, i, k))
            lost = load(terms.joint, (r, p, i, k)) + load(terms.joint, (s, q, i, k))
            store(walk.placing, (i, k), load(walk.placing, (i, k)) + (gained - lost))


@inline
def keep(walk: Walk) -> None:
    for p in range(len(walk.who)):
        walk.best[p] = walk.who[p]

"""The RLT1 bound: dual ascent on the Adams-Johnson LP, smoothed at a falling temperature.

A node holds reduced costs such that no assignment costs less than ``offset``, plus the ``reduced``
costs of its placements, plus those of its ``pairs``. Every step rounds down, so that stays true in
single precision, and a child starts from its parent's.
"""

from typing import NamedTuple

import numpy as np

from qapmodels.basics.arrays import Floats, Singles
from qapmodels.solvers.kernels.bounds import sweeps
from qapmodels.solvers.kernels.bounds.accumulated_duals import (
    AccumulatedDuals,
    accumulate,
    is_accumulating,
    keep_best,
    start_accumulating,
)
from qapmodels.solvers.kernels.bounds.sweeps import DEAD, EPSILON, Duals, chunks, indices
from qapmodels.solvers.kernels.common.lap import Lap
from qapmodels.solvers.kernels.common.nodes import meets_nan, outer_lap, rule_out
from qapmodels.solvers.kernels.common.rules import clash
from qapmodels.solvers.kernels.common.state import ABORT, Costs, Run, Stack, cutoff, joint_cost
from qapmodels.solvers.kernels.compiler.decorators import kernel, view
from qapmodels.solvers.kernels.compiler.simd import (
    FLUSH_TO_ZERO,
    LANES,
    if_less,
    load,
    maximum,
    slide,
    store,
    swap_float_mode,
)
from qapmodels.solvers.kernels.compiler.structs import struct

STRONG_BRANCHING, CHILD, ORPHAN, ROOT, THOROUGH = range(5)
"""How much effort a node gets: in strong branching, in the search, or as a bound on its own.

An orphan is a node without its parent's reduced costs, as from a cluster or a checkpoint.
"""

# The ascent ends early once this multiple of the last round's gain would not close the node. A
# proof is more patient, since each further node must also be written and checked.
PATIENCE, PATIENCE_IN_A_PROOF = 1.3, 2.5

# Tuned for the least work on QAPLIB's grid, random and Hadley instances of sizes 15 to 18.
_SCHEDULES = (
    # first temperature (in gaps per size^2), cooling, rounds, sweeps in the first and in later ones
    (3.2, 1.0, 1, 1, 0),
    (1.6, 0.46, 10, 2, 4),
    (2.0, 0.62, 4, 5, 5),  # children start badly from a state that has cooled further
    (2.0, 0.62, 14, 5, 5),
    (2.0, 0.75, 32, 10, 20),
)
_WARMEST, _MOST_ROUNDS = 1.0, 28


@struct
class DualAscent(NamedTuple):
    """Scratch space. ``dead`` is `DEAD` at a ruled-out placement, and its negative elsewhere."""

    duals: Duals
    weights: Singles
    dead: Singles
    least: Floats
    common: Floats
    accumulated: AccumulatedDuals | None


@view
def _tensor(flat: Singles, start: int, size: int) -> Singles:
    """View a node's pairs without gaps, so that they take as little of the cache as possible."""
    end = start + chunks(size) * size**3 * LANES
    return flat[start:end].reshape((chunks(size), size, size, size, LANES))


@view
def _pairs(stack: Stack, size: int) -> Singles:
    return _tensor(stack.pairs, stack.pair_starts[size], size)


@kernel
def _mark_dead(stack: Stack, dead: Singles, level: int) -> None:
    size, linear = stack.frames[level]["size"], stack.linear[level]
    for i in range(size):
        for p in range(0, size, LANES):
            store(dead, (i, p), DEAD)
        for p in range(size):
            dead[i, p] = -DEAD if linear[i, p] < np.inf else DEAD


@kernel
def start_pairs(costs: Costs, stack: Stack, ascent: DualAscent, level: int) -> None:
    """Take a node's reduced costs from the problem's own.

    What every assignment pays for a pair of facilities, or of locations, moves to the offset
    first, in double precision. So costs near 1e9 that differ by 1 still do in single precision.
    """
    frame, rows, columns = stack.frames[level], stack.facilities[level], stack.locations[level]
    size, least, dead, offset = frame["size"], ascent.least, ascent.dead, frame["constant"]
    pairs = _pairs(stack, size)
    _mark_dead(stack, dead, level)
    for i in range(size):
        for j in range(size):
            stack.reduced[level, i, j] = stack.linear[level, i, j]
            least[i, j] = np.inf
            for p in range(size):
                for q in range(size):
                    if p != q:
                        pair = joint_cost(costs, rows[i], rows[j], columns[p], columns[q])
                        least[i, j] = min(least[i, j], pair)
                    store(pairs, (p // LANES, i, j, q), DEAD)
            offset += least[i, j] if i < j else 0.0

    for p in range(size):
        for q in range(size):
            common = np.inf
            for keep in range(2 if p != q else 0):  # find the least, then subtract it
                for i in range(size):
                    for j in range(size):
                        pair = joint_cost(costs, rows[i], rows[j], columns[p], columns[q])
                        if i != j and not keep:
                            common = min(common, pair - least[i, j])
                        elif i != j and dead[i, p] < 0 and dead[j, q] < 0:
                            if clash(costs.rules, rows[i], rows[j], columns[p], columns[q]):
                                continue
                            rest = (pair - least[i, j] - common) * (1 - 2 * EPSILON)
                            pairs[p // LANES, i, j, q, p % LANES] = rest
            offset += common if p < q else 0.0
            ascent.common[p, q] = common
    frame["offset"] = offset
    start_accumulating(ascent.accumulated, least, ascent.common, size)


@kernel
def inherit_pairs(stack: Stack, ascent: DualAscent, level: int, row: int, column: int) -> None:
    """Take the reduced costs of the child on the next level from its parent's."""
    parent, child, dead = stack.frames[level], stack.frames[level + 1], ascent.dead
    size = child["size"]
    above, below = _pairs(stack, size + 1), _pairs(stack, size)
    child["offset"] = parent["offset"] + stack.reduced[level, row, column]
    _mark_dead(stack, dead, level + 1)
    for i in range(size):
        old_i = i + (i >= row)
        for p in range(size):
            old_p = p + (p >= column)
            pair = above[old_p // LANES, old_i, row, column, old_p % LANES]
            reduced = stack.reduced[level, old_i, old_p] + pair
            stack.reduced[level + 1, i, p] = reduced if dead[i, p] < 0 else np.inf
        for c in range(chunks(size)):
            own, following = load(dead, (i, LANES * c)), min(c + 1, len(above) - 1)
            for j in range(size):
                old_j = j + (j >= row)
                for q in range(size if j != i else 0):
                    # Lanes past the taken column come from one place further on.
                    old_q = q + (q >= column)
                    kept = load(above, (c, old_i, old_j, old_q))
                    moved = slide(kept, load(above, (following, old_i, old_j, old_q)))
                    pairs = if_less(indices(c), column, kept, moved)
                    store(below, (c, i, j, q), maximum(pairs, maximum(own, dead[j, q])))


@kernel
def ascend(
    costs: Costs,
    stack: Stack,
    run: Run,
    lap: Lap,
    ascent: DualAscent,
    level: int,
    below: float,
    effort: int,
) -> float:
    """Raise a node's bound by dual ascent, until it closes the node or is unlikely to.

    The gap from ``below``, an earlier bound, to the incumbent sets the scale of the temperature.
    """
    frame, control = stack.frames[level], run.control[0]
    size, duals, reduced = frame["size"], ascent.duals, stack.reduced[level]
    pairs, weights = _pairs(stack, size), _tensor(ascent.weights, 0, size)
    heat, cooling, rounds, first_sweeps, later_sweeps = _SCHEDULES[effort]
    mode = swap_float_mode(FLUSH_TO_ZERO)

    bound, temperature = -np.inf, heat * (control["incumbent"] - below) / size**2
    # A narrow gap gives a low temperature, at which the root's duals would stall. So start warmer.
    warmest = _WARMEST * (control["last_cost"] - below) / size**2 if effort == ROOT else 0.0
    while 0 < temperature < cooling * warmest and rounds < _MOST_ROUNDS:
        temperature, rounds = temperature / cooling, rounds + 1
    for done in range(rounds):
        temperature = float(np.float32(max(temperature, 1e-25)))
        is_void = meets_nan(run, temperature, reduced, size)
        if is_void or not _load_placements(stack, duals, level, temperature):
            bound = np.inf
            break
        sweeps.exponentiate(weights, pairs, size, temperature)
        sweeps.reset(duals, size, 1.0)
        count = later_sweeps if done else first_sweeps
        for _ in range(count):
            sweeps.soft_sweep(weights, duals, size)
        sweeps.absorb(pairs, duals, size, temperature)
        sweeps.add_gains(reduced, reduced, duals, size, temperature)
        if effort != STRONG_BRANCHING:
            accumulate(ascent.accumulated, duals, size, temperature)

        # The hard sweep only gives the bound. It is not kept: children start better without it.
        sweeps.reset(duals, size, 0.0)
        sweeps.hard_sweep(pairs, duals, size)
        sweeps.add_gains(lap.costs, reduced, duals, size, 1.0)
        value = outer_lap(costs, stack, run, lap, level, frame["offset"])
        if effort != STRONG_BRANCHING:
            keep_best(ascent.accumulated, duals, size, value)
        control["work"] += (count + 3) * pairs.size // 3

        gain, bound = value - bound, max(bound, value)
        if run.request[0] == ABORT or done + 1 == rounds:
            break
        if effort != THOROUGH:
            if bound >= cutoff(run) or (
                effort == CHILD and bound + control["patience"] * gain < cutoff(run)
            ):
                break
            if not is_accumulating(
                ascent.accumulated
            ):  # a proof has a witness for the last round only
                rule_out(stack, run, level)
        temperature *= cooling
    swap_float_mode(mode)
    return bound


@kernel
def _load_placements(stack: Stack, duals: Duals, level: int, temperature: float) -> bool:
    """Hand the sweeps each row's costs, less its least. Return False if a row has none left."""
    frame, reduced = stack.frames[level], stack.reduced[level]
    size = frame["size"]
    for i in range(size):
        least = np.inf
        for p in range(size):
            reduced[i, p] = reduced[i, p] if stack.linear[level, i, p] < np.inf else np.inf
            least = min(least, reduced[i, p])
        if least == np.inf:
            return False
        frame["offset"] += least
        for p in range(0, size, LANES):
            store(duals.placements, (i, p), DEAD)
        for p in range(size):
            reduced[i, p] -= least
            duals.placements[i, p] = min(reduced[i, p] / temperature, DEAD)
    return True

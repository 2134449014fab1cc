"""The steps of the dual ascent on the Adams-Johnson LP: sweeps over the pair costs.

``pairs[i,j,q,p]`` is the reduced cost of facility ``i`` at ``p`` together with ``j`` at ``q``. Each
pair is stored from both sides. The duals move cost between the pairs and the placements:

    pair (i,p), (j,q)   loses   u[i,j,p] + v[i,q,p] + u[j,i,q] + v[j,p,q]
    placement (i,p)     gains   sum(u[i,:,p]) + sum(v[i,:,p])

No assignment's total changes, whatever the duals. The placements of one facility share no pair, so
they are updated at once: ``p`` runs along a vector's lanes. Where an inner loop runs over ``q``,
the vectors are stored chunk by chunk: ``pairs[i,j,q,p]`` is ``pairs[p // 16, i, j, q, p % 16]``,
and likewise ``v``.
"""

from typing import NamedTuple

import numpy as np

from qapmodels.basics.arrays import Floats, Singles
from qapmodels.solvers.kernels.compiler.decorators import inline, kernel
from qapmodels.solvers.kernels.compiler.simd import (
    LANES,
    Vector,
    exp2,
    if_equal,
    if_less,
    lane_numbers,
    load,
    log2,
    max_across,
    maximum,
    minimum,
    splat,
    store,
    sum_across,
    transpose_tile,
)
from qapmodels.solvers.kernels.compiler.structs import struct

DEAD = 1e30
"""The cost of a placement or a pair that is ruled out, or that only pads a vector."""

EPSILON = 2.0**-24
"""The relative error of one rounding in single precision."""

# In powers of two. Five factors this large still fit in single precision.
_LARGEST_STEP = 24.0
_OVERSHOOT = 0.45


@struct
class Duals(NamedTuple):
    """The duals, and scratch space. ``a`` and ``b`` are ``2 ** u`` and ``2 ** v``.

    Attributes
    ----------
    transposed
        ``v`` or ``b`` with its last two indices swapped, as the other side of a pair needs it.
    placements
        The placements' costs.
    block, sums, marginals
        For one facility: its pairs, their sums by row or column, and the logarithm of its ``x``.
    """

    u: Singles
    v: Singles
    a: Singles
    b: Singles
    transposed: Singles
    placements: Singles
    block: Singles
    sums: Singles
    marginals: Singles


@inline
def chunks(size: int) -> int:
    """Return how many vectors hold a row."""
    return (size + LANES - 1) // LANES


@inline
def indices(c: int) -> Vector:
    """Return the ``p`` of each lane of a chunk."""
    return lane_numbers() + splat(LANES * c)


@kernel
def reset(duals: Duals, size: int, transposed: float) -> None:
    for i in range(size):
        for k in range(size):
            for c in range(chunks(size)):
                store(duals.u, (i, k, LANES * c), 0.0)
                store(duals.v, (c, i, k), 0.0)
                store(duals.a, (i, k, LANES * c), 1.0)
                store(duals.b, (c, i, k), 1.0)
                store(duals.transposed, (c, i, k), transposed)


@inline
def _transpose(target: Singles, source: Singles, size: int, i: int) -> None:
    for c in range(chunks(size)):
        for d in range(chunks(size)):
            transpose_tile(target, source, (c, i, d))


@kernel
def soft_sweep(weights: Singles, duals: Duals, size: int) -> None:
    """Improve the duals of the LP with an entropy term, as Sinkhorn's algorithm does.

    ``weights`` is ``2 ** (-pairs / temperature)``, and all costs are in units of the temperature.
    A pair's ``y`` is then its weight times its four factors, and a sweep needs no LAP: it rescales
    the rows, then the columns, of each placement's ``y`` to a common sum, the placement's ``x``.
    """
    for i in range(size):
        for c in range(chunks(size)):
            _sum_rows(weights, duals, size, i, c)
        _choose_marginals(duals, size, i)
        for c in range(chunks(size)):
            for j in range(size):
                at = (i, j, LANES * c)
                u = if_equal(j, i, 0.0, _step(duals, load(duals.u, at), i, j, c))
                store(duals.u, at, u)
                store(duals.a, at, if_equal(j, i, 0.0, exp2(u)))
            _sum_columns(duals, size, i, c)
        _choose_marginals(duals, size, i)
        for c in range(chunks(size)):
            for q in range(size):
                v = _step(duals, load(duals.v, (c, i, q)), i, q, c)
                v = if_equal(indices(c), q, 0.0, v)
                store(duals.v, (c, i, q), v)
                store(duals.b, (c, i, q), exp2(v))
        _transpose(duals.transposed, duals.b, size, i)


@inline
def _sum_rows(weights: Singles, duals: Duals, size: int, i: int, c: int) -> None:
    """Keep the pairs' ``y`` without this facility's factors, and sum over ``q`` with its ``b``."""
    for j in range(size):
        total = splat(0.0)
        for q in range(size if j != i else 0):
            y = load(weights, (c, i, j, q)) * load(duals.transposed, (c, j, q))
            y *= splat(duals.a[j, i, q])
            store(duals.block, (c, j, q), y)
            total += y * load(duals.b, (c, i, q))
        store(duals.sums, (c, j), total)
    # In a loop of their own, the logarithms do not wait for the sums, and overlap each other.
    balance = splat(0.0)
    for k in range(size):
        logarithm = if_equal(k, i, 0.0, log2(load(duals.sums, (c, k))))
        store(duals.sums, (c, k), logarithm)
        balance += logarithm - load(duals.v, (c, i, k))
    store(duals.marginals, (LANES * c,), balance)


@inline
def _sum_columns(duals: Duals, size: int, i: int, c: int) -> None:
    """Sum over ``j`` with this facility's ``a``, for four ``q`` at once to hide the latency."""
    for q in range(0, size, 4):
        first = second = third = fourth = splat(0.0)
        for j in range(size):
            a = load(duals.a, (i, j, LANES * c))
            first += a * load(duals.block, (c, j, q))
            second += a * load(duals.block, (c, j, q + 1))
            third += a * load(duals.block, (c, j, q + 2))
            fourth += a * load(duals.block, (c, j, q + 3))
        store(duals.sums, (c, q), first)
        store(duals.sums, (c, q + 1), second)
        store(duals.sums, (c, q + 2), third)
        store(duals.sums, (c, q + 3), fourth)
    balance = splat(0.0)
    for k in range(size):
        logarithm = if_equal(indices(c), k, 0.0, log2(load(duals.sums, (c, k))))
        store(duals.sums, (c, k), logarithm)
        balance += logarithm - load(duals.u, (i, k, LANES * c))
    store(duals.marginals, (LANES * c,), balance)


@inline
def _choose_marginals(duals: Duals, size: int, i: int) -> None:
    """Find the best ``x`` of a facility: the geometric mean of its sums, scaled to add up to 1."""
    marginals, largest = duals.marginals, splat(-DEAD)
    for p in range(0, size, LANES):
        mean = (load(marginals, (p,)) - load(duals.placements, (i, p))) * splat(1 / (size - 1))
        store(marginals, (p,), mean)
        largest = maximum(largest, mean)
    largest, total = max_across(largest), splat(0.0)
    for p in range(0, size, LANES):
        total += exp2(load(marginals, (p,)) - largest)
    scale = largest + log2(sum_across(total))
    for p in range(0, size, LANES):
        store(marginals, (p,), load(marginals, (p,)) - scale)


@inline
def _step(duals: Duals, old: Vector, i: int, k: int, c: int) -> Vector:
    """Return the dual that scales the k-th sum to the marginal, and a little beyond."""
    best = load(duals.marginals, (LANES * c,)) - load(duals.sums, (c, k))
    # Over-relaxation speeds up convergence. A long step upwards would diverge, so it is capped.
    value = best + splat(_OVERSHOOT) * minimum(best - old, 1.0)
    value = minimum(maximum(value, -_LARGEST_STEP), _LARGEST_STEP)
    return if_less(load(duals.placements, (i, LANES * c)), DEAD, value, -_LARGEST_STEP)


@kernel
def hard_sweep(pairs: Singles, duals: Duals, size: int) -> None:
    """Move each placement's row and column minima out of its pairs.

    A placement takes all that the facilities before it have left in a pair, but only half of
    what it has in common with later ones. No pair is negative afterwards.
    """
    u, v, block, sums = duals.u, duals.v, duals.block, duals.sums
    for i in range(size):
        for c in range(chunks(size)):
            alive = load(duals.placements, (i, LANES * c))
            for q in range(size):
                store(sums, (c, q), DEAD)
            for j in range(size):
                if j == i:
                    continue
                least, part = splat(DEAD), splat(0.5 if j > i else 1.0)
                for q in range(size):
                    cost = load(pairs, (c, i, j, q)) - load(duals.transposed, (c, j, q))
                    cost = (cost - splat(u[j, i, q])) * part
                    store(block, (c, j, q), cost)
                    least = minimum(least, cost)
                for q in range(size):
                    left = load(block, (c, j, q)) - least
                    store(sums, (c, q), minimum(load(sums, (c, q)), left))
                store(u, (i, j, LANES * c), if_less(alive, DEAD, least, 0.0))
            for q in range(size):
                least = if_equal(indices(c), q, 0.0, load(sums, (c, q)))
                store(v, (c, i, q), if_less(alive, DEAD, least, 0.0))
        _transpose(duals.transposed, v, size, i)


@kernel
def absorb(pairs: Singles, duals: Duals, size: int, unit: float) -> None:
    """Subtract the duals, in the given unit, from the pairs, rounding down."""
    for i in range(size):
        _transpose(duals.transposed, duals.v, size, i)
    for i in range(size):
        for c in range(chunks(size)):
            for j in range(size):
                own = load(duals.u, (i, j, LANES * c))
                for q in range(size if j != i else 0):
                    taken = own + load(duals.v, (c, i, q))
                    taken += load(duals.transposed, (c, j, q)) + splat(duals.u[j, i, q])
                    cost = load(pairs, (c, i, j, q)) - splat(unit) * taken
                    cost = minimum(cost * splat(1 - 4 * EPSILON), cost * splat(1 + 4 * EPSILON))
                    store(pairs, (c, i, j, q), cost)


@kernel
def add_gains(target: Floats, costs: Floats, duals: Duals, size: int, unit: float) -> None:
    """Write the placements' costs plus what the duals give them, less all rounding errors.

    Each dual of an assignment's placements enters just one of its pairs, through a few roundings,
    and this sum through ``2 * size`` more. So the error is within a multiple of the duals' sizes.
    """
    allowance = splat((2 * size + 16) * EPSILON)
    for i in range(size):
        for c in range(chunks(size)):
            total = magnitude = splat(0.0)
            for k in range(size):
                u, v = load(duals.u, (i, k, LANES * c)), load(duals.v, (c, i, k))
                total += u + v
                magnitude += maximum(u, splat(0.0) - u) + maximum(v, splat(0.0) - v)
            store(duals.marginals, (LANES * c,), total - allowance * magnitude)
        for p in range(size):
            gain = float(duals.marginals[p])
            # So large a gain comes from dead pairs alone.
            target[i, p] = np.inf if gain >= 1e-6 * DEAD else costs[i, p] + unit * gain


@kernel
def exponentiate(weights: Singles, pairs: Singles, size: int, temperature: float) -> None:
    factor = splat(-1 / temperature)
    for i in range(size):
        for j in range(size):
            for c in range(chunks(size)):
                for q in range(size if j != i else 0):
                    power = minimum(load(pairs, (c, i, j, q)) * factor, _LARGEST_STEP)
                    store(weights, (c, i, j, q), exp2(power))

"""Project ``Y`` onto regional triangle cuts, by Hildreth's method.

A cut involves only how often a border lies between two groups. So those few numbers are read off
``Y``, the sweeps run on them, and ``Y`` is changed once at the end.
"""

from typing import NamedTuple

from qapmodels.basics.arrays import Floats, Indices, Singles
from qapmodels.solvers.kernels.compiler.decorators import entry, inline, kernel
from qapmodels.solvers.kernels.compiler.simd import LANES, Vector, load, splat, store
from qapmodels.solvers.kernels.compiler.structs import struct


@struct
class Borders(NamedTuple):
    """The regions as the scaled ``Y`` sees them. Regions and rows are padded to whole vectors.

    Attributes
    ----------
    starts
        Each group's first row, and the end.
    unscale, inside, by_region
        1 over each row's scale; that, or 0 outside a region, by row; and its transpose.
    overlaps
        ``[k,a,s,t]``: the sum of ``unscale ** 2`` over group a's rows in both regions (k = 0), in
        only s, in only t, and in neither.
    per_pair, apart, weights
        For two groups: 1 over their number of pairs; and by region, the share of those that its
        border separates, and the cuts' cost for it.
    """

    starts: Indices
    unscale: Singles
    inside: Singles
    by_region: Singles
    overlaps: Singles
    per_pair: Floats
    apart: Singles
    weights: Singles
    row: Singles


@entry
def project(
    primal: Singles,
    push: Singles,
    borders: Borders,
    cuts: Indices,
    multipliers: Floats,
    sweeps: int,
) -> None:
    """Update the multipliers and ``push``, and move ``primal`` by the change in ``push``."""
    count = len(borders.apart)
    for a in range(count):
        for b in range(a + 1):
            _measure(primal, borders, a, b)
    for _ in range(sweeps):
        for cut in range(len(cuts)):
            multipliers[cut] += _enforce(borders, cuts, cut, multipliers[cut])
    for cut in range(len(cuts)):
        for side in range(3):
            a, b, sign = _side(cuts, cut, side)
            weight = sign * multipliers[cut] * borders.per_pair[a, b] / 2
            borders.weights[a, b, cuts[cut, 0]] += weight
            borders.weights[b, a, cuts[cut, 0]] += weight
    for a in range(count):
        for k in range(borders.starts[a], borders.starts[a + 1]):
            _spread(borders, a, k)
            for other in range(1, len(primal)):
                primal[k, other] += push[k, other] - borders.row[other]
                push[k, other] = borders.row[other]


@inline
def _side(cuts: Indices, cut: int, side: int) -> tuple[int, int, int]:
    """Return the two ends of a triangle's side, and its sign in the cut."""
    return cuts[cut, 1 + side // 2], cuts[cut, 2 + (side > 0)], cuts[cut, 4] if side else 1


@kernel
def _measure(primal: Singles, borders: Borders, a: int, b: int) -> None:
    starts, inside, unscale = borders.starts, borders.inside, borders.unscale
    for s in range(0, inside.shape[1], LANES):
        apart = splat(0.0)
        for k in range(starts[a], starts[a + 1]):
            within = anywhere = splat(0.0)
            for other in range(starts[b], starts[b + 1]):
                within += splat(primal[k, other]) * load(inside, (other, s))
                anywhere += splat(primal[k, other] * unscale[other])
            apart += splat(unscale[k]) * within + load(inside, (k, s)) * (
                anywhere - within - within
            )
        for first, second in ((a, b), (b, a)):
            store(borders.apart, (first, second, s), apart * splat(borders.per_pair[a, b]))
            store(borders.weights, (first, second, s), 0.0)


@inline
def _response(borders: Borders, a: int, b: int, region: int, s: int) -> Vector:
    """Return how a unit of cost at one border changes ``apart[a,b]``, from region ``s`` on."""
    overlaps, total = borders.overlaps, splat(0.0)
    for k in range(4):
        total += load(overlaps, (k, a, region, s)) * load(overlaps, (3 - k, b, region, s))
    return total * splat(borders.per_pair[a, b] ** 2 * (1.0 if a == b else 0.5))


@kernel
def _enforce(borders: Borders, cuts: Indices, cut: int, multiplier: float) -> float:
    """Step to where a cut is tight, or its multiplier 0. Return the change in the multiplier."""
    apart, region = borders.apart, cuts[cut, 0]
    violation, stiffness, lane = -1.0 - cuts[cut, 4], 1e-30, region % LANES
    for side in range(3):
        a, b, sign = _side(cuts, cut, side)
        violation += sign * apart[a, b, region]
    if violation <= 0 and multiplier == 0:
        return 0.0
    for side in range(3):
        a, b, sign = _side(cuts, cut, side)
        store(borders.row, (0,), _response(borders, a, b, region, region - lane))
        for other in range(3):  # within groups, two sides can be the same
            c, d, other_sign = _side(cuts, cut, other)
            is_same = min(a, b) == min(c, d) and max(a, b) == max(c, d)
            stiffness += is_same * sign * other_sign * borders.row[lane]
    change = max(violation / stiffness, -multiplier) if stiffness > 1e-29 else -multiplier
    for side in range(3):
        a, b, sign = _side(cuts, cut, side)
        for s in range(0, apart.shape[2], LANES):
            moved = load(apart, (a, b, s)) - splat(sign * change) * _response(
                borders, a, b, region, s
            )
            store(apart, (a, b, s), moved)
            store(apart, (b, a, s), moved)
    return change


@kernel
def _spread(borders: Borders, a: int, k: int) -> None:
    """Write a row of ``push``. Each group overwrites what the one before wrote past its end."""
    starts, inside, unscale = borders.starts, borders.inside, borders.unscale
    for b in range(len(starts) - 1):
        for other in range(starts[b], starts[b + 1], LANES):
            total = within = splat(0.0)
            for s in range(len(borders.by_region)):
                weight = splat(borders.weights[a, b, s])
                own = weight * splat(inside[k, s])
                within += own
                total += (weight * splat(unscale[k]) - own - own) * load(
                    borders.by_region, (s, other)
                )
            store(borders.row, (other,), total + within * load(unscale, (other,)))

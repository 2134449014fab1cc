"""For a proof: all that the dual ascent has moved from pairs to placements, from the root down.

Of a node's accumulated duals, ``[0,i,j,p]`` is what placement ``(i,p)`` has taken from its pair
with facility ``j``, and ``[1,i,q,p]`` from its pair with whoever is at ``q``. Without a proof
nothing is accumulated, and none of this is compiled.
"""

from typing import NamedTuple

from qapmodels.basics.arrays import Floats
from qapmodels.solvers.kernels.bounds.sweeps import Duals
from qapmodels.solvers.kernels.compiler.decorators import kernel
from qapmodels.solvers.kernels.compiler.simd import LANES
from qapmodels.solvers.kernels.compiler.structs import struct


@struct
class AccumulatedDuals(NamedTuple):
    """Duals, in double precision.

    Attributes
    ----------
    by_size
        The accumulated duals of each node on the current path, by the node's size.
    best, value
        The current node's duals with the highest bound so far. ``value[0]`` is that bound, and
        ``value[1]`` is 1 if the dual ascent found it.
    """

    by_size: Floats
    best: Floats
    value: Floats


@kernel
def start_accumulating(
    accumulated: AccumulatedDuals | None, least: Floats, common: Floats, size: int
) -> None:
    """Share out what every assignment pays for two facilities, and for two locations."""
    if accumulated is None:
        return
    own = accumulated.by_size[size]
    for i in range(size):
        for k in range(size):
            for p in range(size):
                own[0, i, k, p] = least[i, k] / 2 if k != i else 0.0
                own[1, i, k, p] = common[p, k] / 2 if k != p else 0.0


@kernel
def inherit_accumulated(
    accumulated: AccumulatedDuals | None, size: int, row: int, column: int
) -> None:
    """Give a child its parent's duals, without the row and the column that it has placed."""
    if accumulated is None:
        return
    above, own = accumulated.by_size[size + 1], accumulated.by_size[size]
    for i in range(size):
        for k in range(size):
            for p in range(size):
                old_i, old_p = i + (i >= row), p + (p >= column)
                own[0, i, k, p] = above[0, old_i, k + (k >= row), old_p]
                own[1, i, k, p] = above[1, old_i, k + (k >= column), old_p]


@kernel
def accumulate(accumulated: AccumulatedDuals | None, duals: Duals, size: int, unit: float) -> None:
    """Add duals that the pairs have absorbed."""
    if accumulated is None:
        return
    _add(accumulated.by_size[size], accumulated.by_size[size], duals, size, unit)


@kernel
def keep_best(accumulated: AccumulatedDuals | None, duals: Duals, size: int, value: float) -> None:
    """Keep the duals from which a bound was read, if it is the highest."""
    if accumulated is None:
        return
    if value > accumulated.value[0]:
        accumulated.value[0], accumulated.value[1] = value, 1.0
        _add(accumulated.best, accumulated.by_size[size], duals, size, 1.0)


@kernel
def set_to_beat(accumulated: AccumulatedDuals | None, value: float) -> None:
    """Note a bound that owes nothing to the dual ascent."""
    if accumulated is None:
        return
    accumulated.value[0], accumulated.value[1] = value, 0.0


@kernel
def is_accumulating(accumulated: AccumulatedDuals | None) -> bool:
    return accumulated is not None


@kernel
def _add(target: Floats, source: Floats, duals: Duals, size: int, unit: float) -> None:
    for i in range(size):
        for k in range(size):
            for p in range(size):
                v = duals.v[p // LANES, i, k, p % LANES]
                target[0, i, k, p] = source[0, i, k, p] + unit * duals.u[i, k, p]
                target[1, i, k, p] = source[1, i, k, p] + unit * v

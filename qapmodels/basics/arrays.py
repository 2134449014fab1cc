"""Array types, and the conversion of users' data to them."""

import math
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain, combinations
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from qapmodels.basics.caps import check_size
from qapmodels.basics.errors import InputError

Floats: TypeAlias = NDArray[np.float64]
Singles: TypeAlias = NDArray[np.float32]
Indices: TypeAlias = NDArray[np.int64]
Mask: TypeAlias = NDArray[np.bool_]


def as_costs(name: str, values: ArrayLike, dimensions: int) -> Floats:
    """Return a read-only double-precision copy, so that narrow integers cannot overflow."""
    check_size(name, max(getattr(values, "shape", ()), default=0))
    if np.any(getattr(values, "mask", False) if isinstance(values, np.ndarray) else False):
        raise InputError(f"{name} has masked entries: fill them first")
    try:
        given = np.asarray(values.toarray() if hasattr(values, "toarray") else values)
    except ValueError:
        raise InputError(f"{name} has rows of different lengths") from None
    if given.ndim != dimensions or given.size == 0:
        raise InputError(
            f"{name} must be a non-empty array with {dimensions} indices, "
            f"but its shape is {given.shape}"
        )
    check_size(name, max(given.shape))
    costs = _to_floats(name, given)
    if not np.isfinite(costs).all():
        index = np.argwhere(~np.isfinite(costs))[0].tolist()
        kind = "NaN or missing" if np.isnan(costs[tuple(index)]) else "infinite"
        raise InputError(f"{name}{index} is {kind}; every cost must be a finite number")
    costs.flags.writeable = False
    return costs


def as_cost(pair: object, value: Any) -> float:
    """Return the value of one pair: of a graph's edge, or of a dict's key."""
    with suppress(TypeError, ValueError, OverflowError):
        if not isinstance(value, str | bytes | complex) and math.isfinite(value):
            return float(value)
    raise InputError(f"the value of {pair!r} is {value!r:.40}, and not a finite number")


def _to_floats(name: str, given: NDArray[np.generic]) -> Floats:
    refusal = InputError(f"{name} must hold real numbers only")
    is_text = given.dtype.kind == "O" and any(isinstance(x, str | bytes) for x in given.flat)
    if given.dtype.kind not in "biufO" or is_text:
        raise refusal
    try:
        with np.errstate(over="ignore"):
            return given.astype(np.float64, order="C")
    except OverflowError:
        raise InputError(f"{name} holds a number that is too large") from None
    except (TypeError, ValueError):
        raise refusal from None


def off_diagonal(size: int) -> Mask:
    """Return the mask of all pairs of different indices."""
    return ~np.eye(size, dtype=np.bool_)


def true_cells(mask: Mask) -> list[tuple[int, int]]:
    """Return the row and column of each true entry, row by row."""
    rows, columns = np.nonzero(mask)
    return list(zip(rows.tolist(), columns.tolist(), strict=True))


def mask_of(cells: Iterable[tuple[int, int]], shape: tuple[int, int]) -> Mask:
    """Return the mask that is true at these rows and columns."""
    indices = np.fromiter(chain.from_iterable(cells), dtype=np.int64)
    mask = np.zeros(shape, dtype=np.bool_)
    mask[indices[0::2], indices[1::2]] = True
    return mask


def swaps_of(permutation: Indices) -> Iterator[Indices]:
    """Yield a copy with each two entries exchanged. The original may change in between."""
    for i, j in combinations(range(len(permutation)), 2):
        swapped = permutation.copy()
        swapped[i], swapped[j] = permutation[j], permutation[i]
        yield swapped


def common_divisor(values: Floats) -> int:
    """Return the greatest common divisor of whole numbers: 0 if all are zero."""
    return int(np.gcd.reduce(values.astype(np.int64), axis=None))


def is_whole(values: Floats) -> bool:
    """Tell whether every value is an integer."""
    return bool((values == np.rint(values)).all())


def both_ways(costs: Floats) -> Floats:
    """Return ``C[i,j,p,q] + C[j,i,q,p]``: what each two placements cost together."""
    return costs + costs.transpose(1, 0, 3, 2)


def is_metric(distance: Floats) -> bool:
    """Tell whether no detour is shorter than the direct way."""
    return all((row <= (row[:, None] + distance).min(axis=0)).all() for row in distance)

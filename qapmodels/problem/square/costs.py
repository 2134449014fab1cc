"""The two kinds of quadratic cost, behind one interface.

``C[i,j,p,q]`` is the cost of facility ``i`` at location ``p`` with facility ``j`` at ``q``.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self, TypeAlias

import numpy as np

from qapmodels.basics.arrays import (
    Floats,
    Indices,
    Mask,
    common_divisor,
    is_whole,
    off_diagonal,
)
from qapmodels.basics.caps import MAX_FOUR_INDEX_SIZE
from qapmodels.basics.errors import InputError


@dataclass(frozen=True, eq=False)
class KoopmansBeckmann:
    """Costs ``C[i,j,p,q] = flow[i,j] * distance[p,q]``, kept as the two matrices."""

    flow: Floats
    distance: Floats

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of facilities and of locations."""
        return len(self.flow), len(self.distance)

    def tensor(self) -> Floats:
        """Return all of ``C``."""
        if (size := len(self.distance)) > MAX_FOUR_INDEX_SIZE:
            raise InputError(
                f"this method needs all n^4 costs, which is possible up to n = "
                f"{MAX_FOUR_INDEX_SIZE}, and not at n = {size}"
            )
        return np.multiply.outer(self.flow, self.distance)

    def entry(self, i: int, j: int, p: int, q: int) -> float:
        """Return ``C[i,j,p,q]``."""
        return self.flow.item(i, j) * self.distance.item(p, q)

    def between(self, i: Indices, j: Indices, p: Indices, q: Indices) -> Floats:
        """Return ``C`` as a matrix, from the placements ``(i, p)`` to those of ``(j, q)``."""
        return self.flow[:, j][i] * self.distance[:, q][p]

    def outgoing(self, i: int, p: int) -> Floats:
        """Return ``C[i,j,p,q]`` as a matrix over ``j`` and ``q``."""
        return np.outer(self.flow[i], self.distance[p])

    def incoming(self, i: int, p: int) -> Floats:
        """Return ``C[j,i,q,p]`` as a matrix over ``j`` and ``q``."""
        return np.outer(self.flow[:, i], self.distance[:, p])

    def diagonal(self) -> Floats:
        """Return ``C[i,i,p,p]``, which is a linear cost."""
        return np.outer(self.flow.diagonal(), self.distance.diagonal())

    def diagonal_factors(self) -> list[Floats]:
        """Return the given numbers whose product is `diagonal`, in shapes that broadcast to it."""
        return [self.flow.diagonal()[:, None], self.distance.diagonal()[None, :]]

    def paid(self, assignment: Indices) -> Floats:
        """Return what each ordered pair of facilities pays in an assignment."""
        return self.flow * self.distance[np.ix_(assignment, assignment)]

    def total(self, assignment: Indices) -> float:
        """Return the quadratic cost of an assignment."""
        return float(self.paid(assignment).sum())

    def restricted_to(self, allowed: Mask) -> Self:
        """Clear the costs of placements that are not allowed, as far as this form can say so."""
        is_used = allowed.any(axis=0)
        return type(self)(self.flow, self.distance * np.outer(is_used, is_used))

    def squared_up(self) -> Self:
        """Add a free dummy facility per spare location, and clear the diagonals."""
        facilities, size = self.shape
        flow = np.pad(self.flow, (0, size - facilities))
        return type(self)(flow * off_diagonal(size), self.distance * off_diagonal(size))

    def select(self, facilities: Indices, locations: Indices) -> Self:
        """Keep the given facilities and locations, in that order."""
        return type(self)(
            self.flow[np.ix_(facilities, facilities)], self.distance[np.ix_(locations, locations)]
        )

    def scaled(self, factor: float) -> Self:
        """Multiply every cost."""
        return type(self)(self.flow * factor, self.distance)

    def pair_ranges(self) -> tuple[Floats, Floats]:
        """Return the least and the greatest cost of each pair of facilities, over ``p != q``."""
        distances = self.distance[off_diagonal(len(self.distance))]
        if distances.size == 0:
            return np.zeros_like(self.flow), np.zeros_like(self.flow)
        near, far = self.flow * distances.min(), self.flow * distances.max()
        return np.minimum(near, far), np.maximum(near, far)

    def location_moment(self, power: int) -> Floats:
        """Return, for each location, the sum of ``C ** power`` over the costs that involve it."""
        distances = self.distance**power
        moment: Floats = (self.flow**power).sum() * (distances.sum(0) + distances.sum(1))
        return moment

    def count_nonzero(self) -> int:
        """Return how many costs are not 0."""
        return int(np.count_nonzero(self.flow)) * int(np.count_nonzero(self.distance))

    def linked(self) -> tuple[Mask, Mask]:
        """Return which pairs of facilities, and of locations, have any cost in either direction."""
        facilities, locations = self.flow != 0, self.distance != 0
        return facilities | facilities.T, locations | locations.T

    def is_symmetric(self) -> bool:
        """Tell whether any two facilities cost the same together when they change places."""
        return any(np.array_equal(matrix, matrix.T) for matrix in (self.flow, self.distance))

    def divisor(self) -> int | None:
        """Return a divisor of every ``C[i,j,p,q] + C[j,i,q,p]``; None for fractional costs."""
        flow, distance = self.flow, self.distance
        if not (flow.any() and distance.any()):
            return 0
        if not (is_whole(flow) and is_whole(distance)):
            return None
        if np.array_equal(distance, distance.T):
            flow = flow + flow.T
        elif np.array_equal(flow, flow.T):
            distance = distance + distance.T
        return common_divisor(flow) * common_divisor(distance)


@dataclass(frozen=True, eq=False)
class FourIndex:
    """General costs ``C[i,j,p,q]``. The methods are those of `KoopmansBeckmann`."""

    quadratic: Floats

    @property
    def shape(self) -> tuple[int, int]:
        return self.quadratic.shape[0], self.quadratic.shape[2]

    def tensor(self) -> Floats:
        return self.quadratic

    def entry(self, i: int, j: int, p: int, q: int) -> float:
        return self.quadratic.item(i, j, p, q)

    def between(self, i: Indices, j: Indices, p: Indices, q: Indices) -> Floats:
        return self.quadratic[i, :, p][:, j, q]

    def outgoing(self, i: int, p: int) -> Floats:
        return self.quadratic[i, :, p, :]

    def incoming(self, i: int, p: int) -> Floats:
        return self.quadratic[:, i, :, p]

    def diagonal(self) -> Floats:
        diagonal: Floats = np.einsum("iipp->ip", self.quadratic)
        return diagonal

    def diagonal_factors(self) -> list[Floats]:
        return [self.diagonal()]

    def paid(self, assignment: Indices) -> Floats:
        i = np.arange(len(assignment))
        return self.quadratic[i[:, None], i, assignment[:, None], assignment]

    def total(self, assignment: Indices) -> float:
        return float(self.paid(assignment).sum())

    def restricted_to(self, allowed: Mask) -> Self:
        quadratic = self.quadratic * allowed[:, None, :, None]
        quadratic *= allowed[None, :, None, :]
        return type(self)(quadratic)

    def squared_up(self) -> Self:
        facilities, size = self.shape
        spare = (0, size - facilities)
        padded = np.pad(self.quadratic, [spare, spare, (0, 0), (0, 0)])
        padded *= np.multiply.outer(off_diagonal(size), off_diagonal(size))
        return type(self)(padded)

    def select(self, facilities: Indices, locations: Indices) -> Self:
        return type(self)(self.quadratic[np.ix_(facilities, facilities, locations, locations)])

    def scaled(self, factor: float) -> Self:
        return type(self)(self.quadratic * factor)

    def pair_ranges(self) -> tuple[Floats, Floats]:
        facilities, locations = self.shape
        if locations == 1:
            return np.zeros((facilities, facilities)), np.zeros((facilities, facilities))
        # Without its first entry, a flat block has the diagonal as the last of each n + 1.
        flat = self.quadratic.reshape(facilities, facilities, -1)[:, :, 1:]
        costs = flat.reshape(facilities, facilities, locations - 1, -1)[..., :-1]
        return costs.min(axis=(2, 3)), costs.max(axis=(2, 3))

    def location_moment(self, power: int) -> Floats:
        by_locations = (self.quadratic**power).sum(axis=(0, 1))
        moment: Floats = by_locations.sum(0) + by_locations.sum(1)
        return moment

    def count_nonzero(self) -> int:
        return int(np.count_nonzero(self.quadratic))

    def linked(self) -> tuple[Mask, Mask]:
        facilities, locations = (np.asarray(self.quadratic.any(axes)) for axes in ((2, 3), (0, 1)))
        return facilities | facilities.T, locations | locations.T

    def is_symmetric(self) -> bool:
        return all(np.array_equal(joint, joint.transpose(0, 2, 1)) for joint in self._joint_costs())

    def divisor(self) -> int | None:
        if not all(map(is_whole, self.quadratic)):
            return None
        divisor = 0
        for joint in self._joint_costs():
            if (divisor := math.gcd(divisor, common_divisor(joint))) == 1:
                break
        return divisor

    def _joint_costs(self) -> Iterator[Floats]:
        """Yield ``C[i,j,p,q] + C[j,i,q,p]`` for each ``i``: mostly, the first is enough."""
        for i, costs in enumerate(self.quadratic):
            yield costs + self.quadratic[:, i].transpose(0, 2, 1)


QuadraticCosts: TypeAlias = KoopmansBeckmann | FourIndex

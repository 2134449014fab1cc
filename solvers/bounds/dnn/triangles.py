"""Regional triangle cuts, with their multipliers.

Let ``apart[a,b]`` be 1 if the border of a region lies between the members ``a`` and ``b``. It is a
sum of entries of ``Y``. A border crosses none of a triangle's sides or two. So, with a sign of
-1 or 1:

    apart[a,b] + sign * (apart[a,c] + apart[b,c]) <= 1 + sign

A cut on groups is the mean of those on all triples of their members.

Source: Brixius and Goux (2026), An extended doubly nonnegative bound for the QAP.
"""

from dataclasses import dataclass, field
from typing import Self

import numpy as np

from qapmodels.basics.arrays import Floats, Indices, Mask
from qapmodels.solvers.bounds.dnn.lifting import Lifting


@dataclass(frozen=True, eq=False)
class Triangles:
    """Each row of ``table`` is a region, the groups a, b and c, and the sign."""

    table: Indices = field(default_factory=lambda: np.zeros((0, 5), dtype=np.int64))
    multipliers: Floats = field(default_factory=lambda: np.zeros(0))

    def renamed(self, names: Indices) -> Self:
        """Return the cuts that have a multiplier, with ``names[g]`` for each group ``g``."""
        active = self.multipliers > 0
        table = self.table[active]
        table[:, 1:4] = names[table[:, 1:4]]
        return type(self)(table, self.multipliers[active])

    def within(self, lifting: Lifting) -> Self:
        """Return the cuts whose groups a node still has, with its own numbers for their names."""
        sizes, numbers = np.zeros((2, len(lifting.aggregation.group_of)), dtype=np.int64)
        sizes[lifting.groups], numbers[lifting.groups] = lifting.sizes, range(len(lifting.sizes))
        limits = [len(lifting.regions), *[len(sizes)] * 3]
        kept = np.flatnonzero((self.table[:, :4] < limits).all(axis=1))
        kept = kept[has_members(self.table[kept, 1:4], sizes)]
        return type(self)(self.table[kept], self.multipliers[kept]).renamed(numbers)

    def of_members(self, lifting: Lifting) -> Self:
        """Return the same terms as cuts on the node's single members."""
        cut, triples = np.arange(len(self.table)), np.zeros((len(self.table), 0), dtype=np.int64)
        for corner in (1, 2, 3):
            fits = lifting.group_of == self.table[cut, corner, None]
            np.put_along_axis(fits, triples, False, axis=1)
            which, member = np.nonzero(fits)
            cut, triples = cut[which], np.column_stack([triples[which], member])
        table = self.table[cut]
        table[:, 1:4] = triples
        return type(self)(table, self.multipliers[cut] / np.bincount(cut)[cut])

    @property
    def constant(self) -> float:
        """The right-hand sides, times the multipliers."""
        return float(self.multipliers @ (1 + self.table[:, 4]))

    def pair_costs(self, regions: Mask, pairs: Floats) -> Floats:
        """Return the left-hand sides times the multipliers, as symmetric costs ``[a,b,p,q]``.

        ``pairs[a,b]`` is how many pairs of members share such a cost.
        """
        region, a, b, c, sign = self.table.T
        weights = np.zeros((*pairs.shape, len(regions)))
        for ends, factor in (((a, b), 1), ((a, c), sign), ((b, c), sign)):
            np.add.at(weights, (*ends, region), factor * self.multipliers / (2 * pairs[ends]))
        apart = (regions[:, :, None] != regions[:, None]).astype(np.float64)
        return np.tensordot(weights + weights.transpose(1, 0, 2), apart, axes=1)


def has_members(triples: Indices, sizes: Indices) -> Mask:
    """Tell for each triple of groups whether it holds three different members."""
    needed = (triples[:, :, None] == triples[:, None]).sum(axis=2)
    enough: Mask = (needed <= sizes[triples]).all(axis=1)
    return enough

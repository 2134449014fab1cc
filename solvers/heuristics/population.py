"""Good layouts that keep their distance from each other."""

from dataclasses import dataclass

import numpy as np

from qapmodels.basics.arrays import Indices
from qapmodels.solvers.heuristics.landscape import Landscape

# The least distance between members, as a share of that between random layouts, falls to 0 over
# the population's life. So it neither converges early nor ends unconverged.
_FIRST_SPACING, _LAST_SHARE = 0.4, 0.95


@dataclass(frozen=True, eq=False)
class Member:
    cost: float
    layout: Indices


class Population:
    """``members`` has the cheapest first."""

    def __init__(self, landscape: Landscape) -> None:
        self._landscape, self._kinds = landscape, landscape.kinds[0]
        self._usual = landscape.size - np.square(np.bincount(self._kinds)).sum() / landscape.size
        self.members: list[Member] = []

    def offer(self, new: Member, capacity: int, share_spent: float) -> bool:
        """Take a layout in, unless a near one or all are as good. Tell whether it was taken."""
        members = self.members
        if members:
            new = Member(new.cost, self._facing(new.layout, members[0].layout))
            spacing = _FIRST_SPACING * self._usual * max(1 - share_spent / _LAST_SHARE, 0)
            others = self._kinds[np.array([member.layout for member in members])]
            is_near = (others != self._kinds[new.layout]).sum(axis=1) <= spacing
            if is_near.any() and members[is_near.argmax()].cost <= new.cost:
                return False
            members = [member for member, near in zip(members, is_near, strict=True) if not near]
        self.members = sorted([*members, new], key=lambda member: member.cost)[:capacity]
        return new in self.members

    def _facing(self, layout: Indices, leader: Indices) -> Indices:
        """Return the mirror image that is most like another layout, so that the two can mix."""
        images = layout[self._landscape.mirrors]
        nearest: Indices = images[(self._kinds[images] == self._kinds[leader]).sum(axis=1).argmax()]
        return nearest

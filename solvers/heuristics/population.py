"""Good layouts that keep their distance from each other.

The least distance falls to 0 over the population's life. So it neither converges early nor ends
unconverged.
"""

from dataclasses import dataclass

import numpy as np

from qapmodels.basics.arrays import Indices
from qapmodels.solvers.heuristics.landscape import Landscape
from qapmodels.solvers.parameters import parameters


@dataclass(frozen=True, eq=False)
class Member:
    cost: float
    layout: Indices


class Population:
    """``members`` has the cheapest first."""

    def __init__(self, landscape: Landscape) -> None:
        self._landscape, self._kinds = landscape, landscape.kinds[0]
        self._random_distance = (
            landscape.size - np.square(np.bincount(self._kinds)).sum() / landscape.size
        )
        self.members: list[Member] = []

    def offer(self, new: Member, capacity: int, share_spent: float) -> bool:
        """Tell whether a layout is taken in: it must beat all near members, and find room."""
        members = self.members
        if members:
            new = Member(new.cost, self._aligned(new.layout, members[0].layout))
            tuning = parameters().heuristic
            life_left = max(1 - share_spent / tuning.spacing_ends_at, 0)
            spacing = tuning.first_spacing * self._random_distance * life_left
            others = self._kinds[np.array([member.layout for member in members])]
            is_near = (others != self._kinds[new.layout]).sum(axis=1) <= spacing
            if is_near.any() and members[is_near.argmax()].cost <= new.cost:
                return False
            members = [member for member, near in zip(members, is_near, strict=True) if not near]
        self.members = sorted([*members, new], key=lambda member: member.cost)[:capacity]
        return new in self.members

    def _aligned(self, layout: Indices, leader: Indices) -> Indices:
        """Return the symmetric solution that is most like the leader, so that the two can mix."""
        images = layout[self._landscape.symmetries]
        nearest: Indices = images[(self._kinds[images] == self._kinds[leader]).sum(axis=1).argmax()]
        return nearest

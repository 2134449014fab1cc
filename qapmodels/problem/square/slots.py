"""A location that holds several facilities is as many *slots*, which each hold one."""

from collections.abc import Iterable, Sequence

import numpy as np

from qapmodels.basics.arrays import Indices
from qapmodels.basics.caps import check_size


class Slots:
    """The slots of all locations.

    ``location`` has the location of each slot, and ``usable`` is their number. If there are more
    facilities than that, further slots keep the problem square, and no facility may take them.
    """

    def __init__(self, capacity: Sequence[int], facilities: int) -> None:
        counts = [min(number, facilities) for number in capacity]
        self.usable = sum(counts)
        check_size("the sum of the capacities", self.usable)
        location = np.repeat(np.arange(len(counts)), counts)
        self.location: Indices = np.pad(location, (0, max(facilities - self.usable, 0)))
        self._ends = np.cumsum(counts).tolist()

    def seat(self, placements: Iterable[tuple[int, int]]) -> dict[int, int]:
        """Give each facility the next slot of its location, while there is one."""
        following, slot_of = [0, *self._ends], {}
        for facility, location in placements:
            if facility not in slot_of and following[location] < self._ends[location]:
                slot_of[facility] = following[location]
                following[location] += 1
        return slot_of

"""The dominance test of section 4 of the report, and where it is valid.

Fill the locations from one end. Of two partial sequences over the same set of facilities, the
dearer can be dropped if every completion costs the same after both. That holds in two structures:

- a *chain*, in which only neighbouring locations interact (TSP, TDTSP), if both sequences also end
  alike. If the chain is closed to a *ring*, they must start alike too;
- a *line*, in which distances add up along the locations (linear ordering), once a sequence's cost
  includes carrying its flows to the unplaced facilities as far as the next location.

In any other QAP, the cost to come depends on where each placed facility is.
"""

from collections import OrderedDict
from collections.abc import Hashable
from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from qapmodels.basics.arrays import Indices, is_whole
from qapmodels.problem.square.costs import KoopmansBeckmann
from qapmodels.problem.square.subproblem import Placement, Subproblem

LARGEST_SIZE = 64
"""The compiled table keeps a set of facilities in one word."""

_BYTES_PER_ENTRY = 1000  # of a Python dictionary of sets


class Shape(IntEnum):
    NONE = 0
    CHAIN = 1
    RING = 2
    LINE = 3


@dataclass(frozen=True, eq=False)
class Structure:
    """A shape, and the order of the columns that shows it."""

    shape: Shape
    columns: Indices


def find_structure(root: Subproblem) -> Structure:
    """Look at the costs, whatever the problem is called."""
    size, (_, linked) = root.size, root.costs.linked()
    steps_apart = abs(np.subtract(*np.nonzero(linked)))
    if (steps_apart == 1).all():
        return Structure(Shape.CHAIN, np.arange(size))
    if isinstance(root.costs, KoopmansBeckmann):
        distance = root.costs.distance
        end = distance.max(axis=1).argmax()
        points, rounding = distance[end], 4 * np.finfo(float).eps * distance.max()
        if np.allclose(
            distance,
            abs(points[:, None] - points),
            rtol=0,
            atol=rounding * (not is_whole(distance)),
        ):
            return Structure(Shape.LINE, np.argsort(points, kind="stable"))
    is_ring = np.isin(steps_apart, (1, size - 1)).all()
    return Structure(Shape.RING if is_ring else Shape.NONE, np.arange(size))


class DominanceTable:
    """The cheapest sequence seen for each state. When it is full, the oldest states make room."""

    def __init__(self, root: Subproblem, shape: Shape, megabytes: float) -> None:
        self._root, self._shape = root, shape
        self._capacity = max(int(megabytes * 2**20 / _BYTES_PER_ENTRY), 1)
        self._cheapest: OrderedDict[Hashable, float] = OrderedDict()

    def clear(self) -> None:
        self._cheapest.clear()

    def admits(self, placed: tuple[Placement, ...]) -> bool:
        """Tell whether a new node is cheaper than all before it. If so, it must be explored."""
        facilities = [facility for facility, _ in placed]
        ends = {Shape.CHAIN: facilities[-1:], Shape.RING: [facilities[0], facilities[-1]]}
        state, cost = (frozenset(facilities), *ends.get(self._shape, [])), self._cost(placed)
        if cost >= self._cheapest.get(state, np.inf):
            return False
        self._cheapest[state] = cost
        if len(self._cheapest) > self._capacity:
            self._cheapest.popitem(last=False)
        return True

    def _cost(self, placed: tuple[Placement, ...]) -> float:
        rest = self._root.place(placed)
        # The linear costs at any one free location now hold the flows that cross to it.
        return rest.constant + (float(rest.linear[:, 0].sum()) if self._shape is Shape.LINE else 0)

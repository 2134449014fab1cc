"""Whether a search can end within its time limit, for sizes at which few do."""

import math
from collections import deque

from qapmodels.solvers.bounds.dnn.lifting import count_cells
from qapmodels.solvers.incumbent import Incumbent
from qapmodels.solvers.parameters import parameters
from qapmodels.solvers.result import Standing, relative_gap
from qapmodels.solvers.runtime.deadline import Deadline
from qapmodels.solvers.search.choosing import is_narrow
from qapmodels.solvers.search.engine import Setup

# A search by the DNN bound takes at least so many seconds per cell^3.
_DNN_SECONDS = 1.5e-8

# A trial is first judged between these shares of the time, and last at the third.
_SHORTEST_TRIAL, _LONGEST_TRIAL, _LAST_CHANCE = 0.03, 0.2, 0.5
# At a share t of the time, it fails with a wide gap if its second half did under t ** _LAG.
_WIDE, _LAG = 0.03, 6


def needs_a_trial(setup: Setup, deadline: Deadline) -> bool:
    """Tell whether a search has to show early that it is worth the time."""
    root, seconds = setup.root, deadline.remaining
    if seconds == math.inf or not (setup.problem.root.feasible and setup.options.heuristic):
        return False
    is_special = (
        setup.bound.name == "tdtsp" or setup.dominance or setup.collects or setup.lists_moves
    )
    if root.size <= parameters().auto.largest_always_searched or is_special:
        return False
    if not setup.adds_dnn:
        return True
    return bool(_DNN_SECONDS * (count_cells(root) * root.allowed.mean()) ** 3 > seconds)


class Trial:
    """The first moments of a search."""

    def __init__(self, setup: Setup, incumbent: Incumbent, deadline: Deadline) -> None:
        self._incumbent, self._clock, self._seconds = incumbent, Deadline(), deadline.remaining
        self._history = deque([(0.0, 0.0)])
        root, is_ascent = setup.root, setup.bound.family == "rlt1"
        # With the cheap bound, a whole dive comes back at once.
        self._least_nodes = 1 if is_ascent else root.size // 4
        self.is_worth_a_start = (
            parameters().auto.root_seconds * root.size**3 <= _SHORTEST_TRIAL * self._seconds
        )
        if is_ascent and root.allowed.all() and not root.linear.any():
            self.is_worth_a_start = is_narrow(root)  # nothing else lets it end at this size

    def has_failed(self, standing: Standing) -> bool:
        spent, done = self._clock.elapsed / (self._seconds or 1.0), standing.share_done or 0.0
        self._history.append((spent, done))
        while self._history[1][0] < spent / 2:
            self._history.popleft()
        has_shown = (standing.nodes or 0) >= self._least_nodes
        is_due = (_SHORTEST_TRIAL if has_shown else _LONGEST_TRIAL) <= spent <= _LAST_CHANCE
        is_narrow = relative_gap(self._incumbent.cost, standing.bound) <= _WIDE
        is_moving = done - self._history[0][1] > spent**_LAG
        return is_due and not (is_narrow or is_moving)

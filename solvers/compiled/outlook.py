"""Whether a search can expect to end within its time limit."""

import math

from qapmodels.solvers.parameters import parameters
from qapmodels.solvers.runtime.deadline import Deadline
from qapmodels.solvers.search.engine import Exploration
from qapmodels.solvers.search.nodes import Node

# The share that is done lags, since the hardest nodes come first. So at a share t of the time,
# hope ends only if less than t ** _LAG is done.
_LAG = 4


class Outlook:
    def __init__(self, time_limit: float | None) -> None:
        self._clock, self._limit, self._done = Deadline(), time_limit or math.inf, 0.0

    def note(self, node: Node, exploration: Exploration) -> None:
        self._done += node.share - sum(left.share for left in exploration.open)

    @property
    def is_hopeless(self) -> bool:
        spent = self._clock.elapsed / self._limit
        return (
            spent >= parameters().auto.earliest_loss_of_hope
            and self._done < min(spent, 0.9) ** _LAG
        )

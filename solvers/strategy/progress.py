"""The progress estimate: whether a search is on course to end within its time limit."""

from collections import deque

from qapmodels.solvers.parameters import parameters
from qapmodels.solvers.runtime.deadline import Deadline

# Near the end, a search that is on course has done about this much of what was left half-way.
_LATEST_JUDGED = 0.9


class ProgressEstimate:
    """Judges a search by the second half of its time so far.

    The first nodes are often closed at once, which says nothing of the rest. And the hardest
    subtrees come first, so the share that is done lags far behind the share of the time.
    """

    def __init__(self, seconds: float) -> None:
        self._clock, self._seconds = Deadline(), seconds or 1.0
        self._history: deque[tuple[float, float]] = deque()

    @property
    def time_spent(self) -> float:
        """The share of the time limit that has passed."""
        return self._clock.elapsed / self._seconds

    def lags(self, share_done: float) -> bool:
        """Note how much of the search is done, and tell whether that is too little."""
        spent, history = self.time_spent, self._history
        history.append((spent, share_done))
        while len(history) > 1 and history[1][0] < spent / 2:
            history.popleft()
        _, done_half_way = history[0]
        needed: float = min(spent, _LATEST_JUDGED) ** parameters().time_limit.lag
        return share_done - done_half_way <= needed * (1 - done_half_way)

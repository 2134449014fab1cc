"""A heuristic run: it has all of the time, and no guarantee."""

import numpy as np

from qapmodels.basics.arrays import Indices
from qapmodels.problem.square.subproblem import Subproblem
from qapmodels.solvers.heuristics.budget import Budget, CountedBudget, TimedBudget
from qapmodels.solvers.heuristics.memetic import Memetic
from qapmodels.solvers.kernels.common.state import ABORT
from qapmodels.solvers.runtime.deadline import Deadline


class HeuristicRun:
    """Plans for the deadline, or for the work of so many iterations of tabu search."""

    def __init__(
        self,
        root: Subproblem,
        start: Indices | None,
        seed: int,
        threads: int,
        deadline: Deadline,
        iterations: int | None,
    ) -> None:
        self._request = np.zeros(1, dtype=np.int64)
        self._memetic = Memetic(root, start, seed, self._request)
        self._budget: Budget = TimedBudget(deadline.remaining, threads)
        if iterations is not None:
            price = self._memetic.landscape.prices.iteration
            self._budget = CountedBudget(max(iterations, 1) * price)

    @property
    def is_spent(self) -> bool:
        return self._budget.share_spent >= 1 or self._request[0] == ABORT

    def improve(self, seconds: float) -> Indices | None:
        """Return the best assignment after a while, or after a new one. Any thread may call it."""
        clock, before = Deadline(seconds), self._memetic.best
        self._budget.resume()
        while clock.remaining and not self.is_spent and self._memetic.best is before:
            self._memetic.step(self._budget)
        return self._memetic.best

    def stop(self) -> None:
        """End the walks that are under way."""
        self._request[0] = ABORT

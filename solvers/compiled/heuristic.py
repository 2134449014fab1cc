"""Good assignments by tabu search, in slices between the dives."""

import math

import numpy as np

from qapmodels.basics.arrays import Indices
from qapmodels.problem.costs import KoopmansBeckmann
from qapmodels.problem.subproblem import Subproblem
from qapmodels.solvers.compiled import workspace
from qapmodels.solvers.compiled.kernels.tabu import tabu_search

# All in units of work, which are about nanoseconds.
_LEAST = 15_000_000
_SLICE = 200_000_000
_MOST = 30_000_000_000

# Once it has found nothing for this multiple of its work until then, it may be held to a trickle.
_STALL, _TRICKLE = 5, 0.03


class HeuristicBudget:
    """The work that all threads' tabu searches may do together."""

    def __init__(self, root: Subproblem) -> None:
        size = root.size
        self.per_iteration = size**2 * (2 if isinstance(root.costs, KoopmansBeckmann) else 12) + 50
        iterations = 100 + 2000 * (size / 10) ** 7
        self._total = min(int(iterations * self.per_iteration), _MOST)
        # After a head start it keeps pace with the search, so an easy proof never waits for it.
        self._head_start = int(_LEAST * min(max(size / 20, 1) ** 6, 40))
        self._pace = min((size / 26) ** 4, 8.0)
        self._spent, self._granted = 0, self._head_start
        self._best, self._spent_until_best = math.inf, 0

    def note_search(self, work: int, incumbent: float, *, is_thrifty: bool) -> None:
        """Grant work in step with the search's. With a proof in sight, it is thrifty."""
        if incumbent < self._best:
            self._best, self._spent_until_best = incumbent, self._spent
        has_stalled = self._granted > (_STALL if self._pace > 1 else 1) * self._spent_until_best
        self._granted += int(work * (_TRICKLE if is_thrifty and has_stalled else self._pace))

    def take(self) -> int:
        """Return how many iterations are due now."""
        due = min(self._total, self._granted) - self._spent
        if due < _LEAST and self._spent:
            return 0
        self._spent += (work := min(due, _SLICE))
        return work // self.per_iteration


class TabuWalk:
    """One thread's walk."""

    def __init__(self, root: Subproblem, start: Indices | None, seed: list[int]) -> None:
        self._root, self._random = root, np.random.default_rng(seed)
        self._costs = workspace.new_costs(root.costs)
        self._linear = np.ascontiguousarray(np.where(root.allowed, root.linear, np.inf))
        if start is None or any(
            start[i] != p for i, p in root.placed
        ):  # a tour may start elsewhere
            permutation = root.random_permutation(self._random)
        else:
            permutation = np.array([root.position((i, start[i]))[1] for i in root.facilities])
        self._state = workspace.new_tabu(permutation)

    def walk(self, iterations: int, request: Indices) -> Indices:
        """Walk on, and return the best complete assignment so far."""
        seed = int(self._random.integers(2**31))
        tabu_search(self._costs, self._linear, self._state, iterations, seed, request)
        return self._root.complete(self._root.placements(self._state.best))

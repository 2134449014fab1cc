"""The heuristic's turns between the dives."""

import math
from functools import cached_property

from qapmodels.basics.arrays import Indices
from qapmodels.solvers.compiled.kernels.state import ABORT
from qapmodels.solvers.heuristics.budget import CountedBudget
from qapmodels.solvers.heuristics.memetic import Memetic
from qapmodels.solvers.search.engine import Setup

# All in units of work, which are about nanoseconds.
_LEAST = 5_000_000
_SLICE = 100_000_000
_MOST = 30_000_000_000

# Once it has found nothing for this multiple of its work until then, it may be held to a trickle.
_STALL, _TRICKLE = 5, 0.03


class PacedHeuristic:
    """Not knowing how long it has, it lets each population live twice as long as the last."""

    def __init__(self, setup: Setup, request: Indices) -> None:
        self._setup, self._request, size = setup, request, setup.root.size
        self._total = min(int(_LEAST * max(size / 13, 1) ** 9), _MOST)
        # After a head start it keeps pace with the search, so an easy proof never waits for it.
        head_start = _LEAST * min(max(size / 18, 1) ** 6, 40)
        head_start = min(head_start, max(1e7 * (setup.time_limit or math.inf), _LEAST))
        self._pace = min((size / 26) ** 4, 8.0)
        self._spent, self._granted, self._life = 0, int(head_start), CountedBudget(head_start)
        self._best, self._spent_until_best = math.inf, 0

    def note_search(self, work: int, incumbent: float, *, is_thrifty: bool) -> None:
        """Grant work in step with the search's. With a proof in sight, it is thrifty."""
        if incumbent < self._best:
            self._best, self._spent_until_best = incumbent, self._spent
        has_stalled = self._granted > (_STALL if self._pace > 1 else 1) * self._spent_until_best
        self._granted += int(work * (_TRICKLE if is_thrifty and has_stalled else self._pace))

    def take_turn(self) -> Indices | None:
        """Do the work that is due, and return the best complete assignment; or None if none is."""
        due = min(min(self._total, self._granted) - self._spent, _SLICE)
        if due < _LEAST:
            return None
        self._spent += due
        if self._life.share_spent >= 1:
            self._life = CountedBudget(2 * self._life.total())
            self._memetic.restart()
        life, end = self._life, self._life.spent + due
        while life.spent < end and self._request[0] != ABORT:
            self._memetic.step(life)
        return self._memetic.best

    @cached_property
    def _memetic(self) -> Memetic:
        return Memetic(self._setup.root, self._setup.start, self._setup.seed, self._request)

"""The heuristic's turns between the dives."""

import math
from functools import cached_property

from qapmodels.basics.arrays import Indices
from qapmodels.solvers.heuristics.budget import CountedBudget
from qapmodels.solvers.heuristics.memetic import Memetic
from qapmodels.solvers.kernels.common.state import ABORT
from qapmodels.solvers.parameters import parameters
from qapmodels.solvers.search.plan import SearchPlan


class PacedHeuristic:
    """After a head start it keeps pace with the search, so an easy proof never waits for it.

    It does not know how long it has, so it lets each population live twice as long as the last.
    """

    def __init__(self, plan: SearchPlan, request: Indices) -> None:
        self._plan, self._request, size = plan, request, plan.root.size
        self._tuning = tuning = parameters().pacing
        self._total = min(
            int(tuning.least_turn * max(tuning.total.at(size), 1)), tuning.most_in_all
        )
        turns = min(max(tuning.head_start.at(size), 1), tuning.longest_head_start)
        within_limit = tuning.head_start_per_second * (plan.time_limit or math.inf)
        head_start = min(tuning.least_turn * turns, max(within_limit, tuning.least_turn))
        self._pace = min(tuning.pace.at(size), tuning.fastest_pace)
        self._spent, self._granted, self._life = 0, int(head_start), CountedBudget(head_start)
        self._best, self._spent_until_best = math.inf, 0

    def note_search(self, work: int, incumbent: float) -> None:
        """Grant work in step with the search's."""
        if incumbent < self._best:
            self._best, self._spent_until_best = incumbent, self._spent
        patience = self._tuning.stall if self._pace > 1 else 1
        has_stalled = self._granted > patience * self._spent_until_best
        if has_stalled and self._plan.adds_dnn:
            self._granted += int(work * self._tuning.pace_when_stalled)
        else:
            self._granted += int(work * self._pace)

    def take_turn(self) -> Indices | None:
        """Do the work that is due, and return the best complete assignment; or None if none is."""
        due = min(min(self._total, self._granted) - self._spent, self._tuning.longest_turn)
        if due < self._tuning.least_turn:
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
        return Memetic(self._plan.root, self._plan.start, self._plan.seed, self._request)

"""A run without a search: the heuristic on every thread, and perhaps bounds on one of them."""

from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_EXCEPTION, wait
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from qapmodels.basics.arrays import Indices
from qapmodels.problem.subproblem import Subproblem
from qapmodels.solvers.compiled.kernels.state import ABORT
from qapmodels.solvers.floors import rising_floors
from qapmodels.solvers.heuristics.budget import Budget, CountedBudget, TimedBudget
from qapmodels.solvers.heuristics.memetic import Memetic
from qapmodels.solvers.incumbent import Incumbent
from qapmodels.solvers.result import Standing, StopReason, relative_gap
from qapmodels.solvers.runtime.deadline import Deadline
from qapmodels.solvers.runtime.limits import Limits
from qapmodels.solvers.runtime.processors import one_blas_thread
from qapmodels.solvers.runtime.threads import thread_pool
from qapmodels.solvers.search.engine import Setup
from qapmodels.solvers.search.reach import Trial

Floors = Callable[[Deadline], Iterator[float]]

_POLL_SECONDS, _PROGRESS_SECONDS = 0.05, 0.2
_SHARE_FOR_BOUNDS_ALONE = 0.4  # of the time, if the heuristic has no other thread


@dataclass
class Approximation:
    """``floor`` is the bound so far."""

    root: Subproblem
    incumbent: Incumbent
    limits: Limits
    deadline: Deadline
    floor: float
    on_progress: Callable[[Standing], None] | None = None
    _nodes: int = 0
    _method: str | None = None
    _request: Indices = field(default_factory=lambda: np.zeros(1, dtype=np.int64))

    def after_a_trial(
        self, search: Callable[..., Standing], setup: Setup, threads: int
    ) -> Standing:
        """Let a search begin, and take over unless it ends or shows that it may."""
        trial = Trial(setup, self.incumbent, self.deadline)
        if trial.is_worth_a_start:
            standing = search(replace(setup, may_use_dnn=False), trial.has_failed)
            if standing.stop_reason != "running":
                return replace(standing, method=setup.bound.name)
            self.floor, self._nodes = standing.bound, standing.nodes or 0
        self._method = "heuristic+bounds"
        floors = partial(rising_floors, self.root, with_dnn=setup.may_use_dnn)
        return self.run(threads, setup.seed, floors)

    def run(self, threads: int, seed: int, floors: Floors | None = None) -> Standing:
        if reason := self._stop_reason():
            return self._standing(reason)
        memetic = Memetic(self.root, self.incumbent.assignment, seed, self._request)
        budget: Budget = TimedBudget(self.deadline.remaining, threads)
        if self.limits.iterations is not None:
            budget = CountedBudget(
                max(self.limits.iterations, 1) * memetic.landscape.prices.iteration
            )
        for_bounds = Deadline(self.deadline.remaining * (threads > 1 or _SHARE_FOR_BOUNDS_ALONE))

        def work(bounds: Floors | None) -> None:
            for floor in bounds(for_bounds) if bounds else ():
                self.floor = max(self.floor, floor)
            while budget.share_spent < 1 and self._request[0] != ABORT:
                memetic.step(budget)

        with one_blas_thread(), thread_pool(threads) as pool:
            running = [pool.submit(work, None if k else floors) for k in range(threads)]
            try:
                self._watch(memetic, lambda: wait(running, _POLL_SECONDS, FIRST_EXCEPTION).not_done)
            finally:
                self._request[0] = ABORT
                for_bounds.expire()
        for future in running:
            future.result()
        self.incumbent.offer(memetic.best)
        is_counted = self.limits.iterations is not None
        return self._standing(self._stop_reason() or ("time_limit", "iteration_limit")[is_counted])

    def _watch(self, memetic: Memetic, is_running: Callable[[], object]) -> None:
        reported_at, seen = -_PROGRESS_SECONDS, None
        while is_running() and not self._stop_reason():
            if (best := memetic.best) is not seen:
                self.incumbent.offer(seen := best)
            if self.on_progress and self.deadline.elapsed >= reported_at + _PROGRESS_SECONDS:
                reported_at = self.deadline.elapsed
                self.on_progress(self._standing("running"))

    def _stop_reason(self) -> StopReason | None:
        incumbent, target = self.incumbent, self.limits.gap
        if incumbent.closes(self.floor):
            return "completed"
        gap = relative_gap(incumbent.cost, incumbent.proven(self.floor))
        if target is not None and incumbent.assignment is not None and gap <= target:
            return "gap_limit"
        return self.deadline.stop_reason

    def _standing(self, reason: StopReason) -> Standing:
        best = self.incumbent
        return Standing(
            best.assignment, best.proven(self.floor), self._nodes, reason, None, self._method
        )

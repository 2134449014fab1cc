"""When the heuristic and the global bound get threads that the search would have had."""

from collections.abc import Iterable, Iterator
from concurrent.futures import Future

from qapmodels.solvers.heuristics.run import HeuristicRun
from qapmodels.solvers.parameters import parameters
from qapmodels.solvers.results.status import SearchStatus, relative_gap
from qapmodels.solvers.runtime.deadline import Deadline
from qapmodels.solvers.runtime.threads import thread_pool
from qapmodels.solvers.search.engine import Exploration
from qapmodels.solvers.search.nodes import Node
from qapmodels.solvers.strategy.plans import Takeover, TreePlan
from qapmodels.solvers.strategy.progress import ProgressEstimate


class Schedule:
    """The side jobs of one run.

    A search that lags gives one thread to the global bound, until that has converged. A large one
    that lags in its probing phase is replaced: the heuristic then gets all other threads.
    """

    def __init__(self, plan: TreePlan, deadline: Deadline) -> None:
        self._plan, self._deadline, self._threads = plan, deadline, plan.request.threads
        self._pool = thread_pool(self._threads)
        self._progress = ProgressEstimate(deadline.remaining)
        self._heuristic: HeuristicRun | None = None
        self._bounds: Iterator[Exploration] | None = None
        self._bounds_deadline = Deadline()
        self._bounding: Future[Exploration] | None = None
        self._has_bounds_left = bool(plan.global_bound)
        self._has_taken_over = plan.takeover is Takeover.AT_ONCE

    @property
    def replacement(self) -> str | None:
        if not self._has_taken_over:
            return None
        return "heuristic+bounds" if self._plan.global_bound else "heuristic"

    def start_due(
        self, status: SearchStatus, open_nodes: Iterable[Node], idle: int
    ) -> list[Future[Exploration]]:
        limits, wants_bound = parameters().time_limit, self._has_taken_over
        if not self._has_taken_over and self._progress.lags(status.share_done or 0.0):
            self._has_taken_over = self._has_failed_its_probing(status)
            is_late = self._progress.time_spent >= limits.earliest_global_bound
            # Until the root is done, the search is itself at work on a global bound.
            wants_bound = self._has_taken_over or (is_late and bool(status.nodes))

        jobs = []
        is_bounding = self._bounding is not None and not self._bounding.done()
        if wants_bound and self._has_bounds_left and idle > 0 and not is_bounding:
            jobs.append(self._raise_the_bound(open_nodes))
        if self._has_taken_over:
            jobs += self._run_the_heuristic(idle - len(jobs))
        return jobs

    def _has_failed_its_probing(self, status: SearchStatus) -> bool:
        plan, limits = self._plan, parameters().time_limit
        if plan.takeover is not Takeover.IF_HOPELESS:
            return False
        # With a cheap bound, a whole dive comes back at once.
        least_nodes = 1 if plan.search.bound.is_dual_ascent else plan.search.root.size // 4
        has_shown = (status.nodes or 0) >= least_nodes
        earliest = limits.shortest_probing if has_shown else limits.longest_probing
        is_due = earliest <= self._progress.time_spent <= limits.latest_takeover
        return is_due and not relative_gap(plan.incumbent.cost, status.bound) <= limits.wide_gap

    def _raise_the_bound(self, open_nodes: Iterable[Node]) -> Future[Exploration]:
        if self._bounds is None:
            from qapmodels.solvers.strategy.global_bound import rising_global_bounds

            share = 1.0
            if self._has_taken_over and self._threads == 1:
                share = parameters().time_limit.share_for_bounds_alone
            self._bounds_deadline = self._deadline.share(share)
            starts = (node.warm for node in open_nodes if node.warm and len(node.placed) == 1)
            self._bounds = rising_global_bounds(
                self._plan, next(starts, None), self._bounds_deadline
            )
        self._bounding = self._pool.submit(self._next_bound, self._bounds)
        return self._bounding

    def _next_bound(self, bounds: Iterator[Exploration]) -> Exploration:
        found = next(bounds, None)
        self._has_bounds_left = found is not None
        return found or Exploration()

    def _run_the_heuristic(self, count: int) -> list[Future[Exploration]]:
        if count <= 0:
            return []
        if self._heuristic is None:
            search, iterations = self._plan.search, self._plan.request.iteration_limit
            start = self._plan.incumbent.assignment
            self._heuristic = HeuristicRun(
                search.problem.root, start, search.seed, self._threads, self._deadline, iterations
            )
        heuristic = self._heuristic
        if heuristic.is_spent:
            return []
        return [self._pool.submit(_improve, heuristic) for _ in range(count)]

    def recall(self) -> None:
        self._bounds_deadline.expire()
        if self._heuristic:
            self._heuristic.stop()

    def close(self) -> None:
        self.recall()
        self._pool.shutdown()


def _improve(heuristic: HeuristicRun) -> Exploration:
    return Exploration(assignment=heuristic.improve(parameters().time_limit.job_seconds))

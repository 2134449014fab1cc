"""The one branch and bound. It owns the frontier, the incumbent, the limits and the counts."""

import math
import sys
from collections.abc import Callable, Iterable
from concurrent.futures import FIRST_COMPLETED, Future, wait
from dataclasses import dataclass, field, replace

from qapmodels.basics.errors import WorkerError
from qapmodels.basics.notices import notices
from qapmodels.solvers.proving.journal import Journal
from qapmodels.solvers.results.incumbent import Incumbent
from qapmodels.solvers.results.status import SearchStatus, StopReason, relative_gap
from qapmodels.solvers.runtime.deadline import Deadline
from qapmodels.solvers.runtime.limits import Limits
from qapmodels.solvers.search.checkpoint import Checkpoint, Snapshot
from qapmodels.solvers.search.engine import Exploration, Recall
from qapmodels.solvers.search.frontier import Frontier
from qapmodels.solvers.search.nodes import Node, NodeReport, closed_unbuilt
from qapmodels.solvers.search.side_jobs import SideJobs
from qapmodels.solvers.search.workers import Workers

_POLL_SECONDS = 0.05
_PROGRESS_SECONDS = 0.2


@dataclass(frozen=True)
class _Task:
    node: Node
    budget: int


@dataclass
class Orchestrator:
    """Hands open nodes to workers until none is left or a limit is reached.

    A node that is with a worker stays open until its exploration has come back.
    """

    workers: Workers
    frontier: Frontier
    incumbent: Incumbent
    limits: Limits
    deadline: Deadline
    side_jobs: SideJobs | None = None
    checkpoint: Checkpoint | None = None
    journal: Journal | None = None
    on_node: Callable[[NodeReport], None] | None = None
    on_progress: Callable[[SearchStatus], None] | None = None
    _nodes: int = 0
    _earlier_nodes: int = 0
    _unverified_bound: str | None = None
    _global_bound: float = -math.inf
    _tasks: dict[Future[Exploration], _Task] = field(default_factory=dict)
    _jobs: set[Future[Exploration]] = field(default_factory=set)
    _reported_at: float = -math.inf
    _saved_at: float = 0.0

    def run(self, start: Snapshot) -> SearchStatus:
        """Search below the open nodes of a fresh start, or of a checkpoint."""
        self.incumbent.offer(start.assignment)
        self._earlier_nodes, self._unverified_bound = start.nodes, start.unverified_bound
        for node in start.open:
            self.frontier.push(node)
        try:
            reason = self._search()
        except WorkerError as error:
            notices.warning("%s", error)
            reason = "worker_failure"
        if not self._is_open():
            reason = "completed"
        if self.checkpoint:
            self.checkpoint.save(self._snapshot())
        return self._status(reason)

    def _search(self) -> StopReason:
        while self._is_open():
            if reason := self._limit_reached():
                self._recall()
                return reason
            self._keep_records()
            self._hand_out()
            under_way = {*self._tasks, *self._jobs}
            if not under_way and self._replacement():  # the heuristic has spent its budget
                return self.deadline.stop_reason or "iteration_limit"
            seconds = min(_POLL_SECONDS, self.deadline.remaining)
            self._collect(wait(under_way, seconds, FIRST_COMPLETED).done)
        return "completed"

    def _is_open(self) -> bool:
        has_nodes = self._has_next() or bool(self._tasks)
        return has_nodes and not self.incumbent.closes(self._global_bound)

    def _replacement(self) -> str | None:
        return self.side_jobs.replacement if self.side_jobs else None

    def _has_next(self) -> bool:
        """Drop next nodes that a newer incumbent has closed. Tell whether any node remains."""
        while self.frontier and self.incumbent.closes(self.frontier.peek().bound):
            self._report(closed_unbuilt(self.frontier.pop(), self.incumbent.cost))
        return bool(self.frontier)

    def _hand_out(self) -> None:
        if self.side_jobs:
            status = self._status("running")
            self._jobs.update(self.side_jobs.start_due(status, self.frontier, self._idle()))
        if self._replacement():
            self.workers.recall(Recall.NOW)
            return
        idle = self._idle()
        self.workers.recall(Recall.SOON if idle > len(self.frontier) else Recall.NONE)
        while idle > 0 and self._has_next() and (budget := self._node_budget(idle)):
            future = self.workers.submit(self.frontier.peek(), self.incumbent.cost, budget)
            self._tasks[future] = _Task(self.frontier.pop(), budget)
            idle -= 1

    def _idle(self) -> int:
        return self.workers.capacity - len(self._tasks) - len(self._jobs)

    def _node_budget(self, idle: int) -> int:
        """Share what the node limit leaves among the idle workers."""
        if self.limits.nodes is None:
            return sys.maxsize
        promised = sum(task.budget for task in self._tasks.values())
        return min(-((self._nodes + promised - self.limits.nodes) // idle), sys.maxsize)

    def _recall(self) -> None:
        """Take what is under way. A worker may be slow to answer, but a side job is waited for."""
        self.workers.recall(Recall.NOW)
        if self.side_jobs:
            self.side_jobs.recall()
        self._collect(wait(self._tasks, self.workers.recall_seconds).done)
        self._collect(wait(self._jobs).done)

    def _collect(self, finished: Iterable[Future[Exploration]]) -> None:
        for future in finished:
            if future in self._jobs:
                self._jobs.remove(future)
                exploration = future.result()
            else:
                exploration = self.workers.result(future)
                del self._tasks[future]
            if self.journal:
                self.journal.append(exploration.proof)
            for assignment in (exploration.assignment, *exploration.runners_up):
                self.incumbent.offer(assignment)
            self._nodes += exploration.nodes
            self._global_bound = max(self._global_bound, exploration.global_bound)
            for node in exploration.open:
                self.frontier.push(node)
            for report in exploration.reports:
                self._report(report)

    def _limit_reached(self) -> StopReason | None:
        limits, incumbent = self.limits, self.incumbent
        target = limits.gap if incumbent.assignment is not None else None
        if target is not None and relative_gap(incumbent.cost, self._bound()) <= target:
            return "gap_limit"
        if limits.nodes is not None and self._nodes >= limits.nodes:
            return "node_limit"
        return self.deadline.stop_reason

    def _bound(self) -> float:
        under_way = (task.node.bound for task in self._tasks.values())
        least = min([self.frontier.bound(), *under_way])
        return self.incumbent.proven(max(least, self._global_bound))

    def _status(self, reason: StopReason) -> SearchStatus:
        left = self.frontier.share + sum(task.node.share for task in self._tasks.values())
        done = 1.0 if reason == "completed" else min(max(1 - left, 0.0), 1.0)
        nodes, replacement = self._earlier_nodes + self._nodes, self._replacement()
        share = None if replacement else done
        return SearchStatus(
            self.incumbent.assignment, self._bound(), nodes, reason, share, replacement
        )

    def _snapshot(self) -> Snapshot:
        nodes = [*self.frontier, *(task.node for task in self._tasks.values())]
        raised = (replace(node, bound=max(node.bound, self._global_bound)) for node in nodes)
        still_open = [node for node in raised if not self.incumbent.closes(node.bound)]
        mark = self.journal.mark() if self.journal else None
        count = self._earlier_nodes + self._nodes
        return Snapshot(still_open, self.incumbent.assignment, count, mark, self._unverified_bound)

    def _report(self, report: NodeReport) -> None:
        if self.on_node:
            self.on_node(report)

    def _keep_records(self) -> None:
        now = self.deadline.elapsed
        if self.on_progress and now >= self._reported_at + _PROGRESS_SECONDS:
            self._reported_at = now
            self.on_progress(self._status("running"))
        if self.checkpoint and now >= self._saved_at + self.checkpoint.interval:
            self.checkpoint.save(self._snapshot())
            self._saved_at = self.deadline.elapsed

"""Subtrees on a Dask cluster."""

import os
import socket
import threading
import uuid
import zlib
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import nullcontext
from dataclasses import dataclass, replace
from typing import Any

from qapmodels.basics.arrays import Indices
from qapmodels.solvers.parameters import adopt
from qapmodels.solvers.results.incumbent import Incumbent
from qapmodels.solvers.runtime.cluster import PYOMO_LOCK, TaskPool, reuse_freed_memory
from qapmodels.solvers.runtime.deadline import Deadline
from qapmodels.solvers.runtime.processors import one_blas_thread
from qapmodels.solvers.search.engine import Engine, Exploration, Recall
from qapmodels.solvers.search.frontier import Frontier
from qapmodels.solvers.search.nodes import Node, NodeReport, closed_unbuilt
from qapmodels.solvers.search.plan import SearchPlan

NewEngine = Callable[[SearchPlan, int, Deadline], Engine]
"""Makes an engine for so many threads. It must be a function that workers can import."""


@dataclass(frozen=True, eq=False)
class _Search:
    """What a worker gets once."""

    plan: SearchPlan
    new_engine: NewEngine
    token: str


class ClusterWorkers:
    """Workers may join, leave or die at any time: a node stays open until its task has answered."""

    recall_seconds = 0.3

    def __init__(self, client: Any, plan: SearchPlan, new_engine: NewEngine) -> None:
        self._pool = TaskPool(client)
        # As a task's result, not scattered data, so that Dask can restore it when its holders die.
        self._search = client.submit(_Search, plan, new_engine, uuid.uuid4().hex, pure=False)
        self._tuning = plan.parameters.search
        self._seconds = self._tuning.task_seconds

    @property
    def capacity(self) -> int:
        self._pool.check_scheduler()
        return max(self._tuning.tasks_per_thread * self._pool.threads, 1)

    def submit(self, node: Node, incumbent: float, budget: int) -> Future[Exploration]:
        return self._pool.submit(_explore, self._search, node, incumbent, budget, self._seconds)

    def result(self, future: Future[Exploration]) -> Exploration:
        return self._pool.result(future)

    def recall(self, urgency: Recall) -> None:
        """A running task cannot be reached, but the next ones can be short."""
        self._seconds = self._tuning.task_seconds if urgency is Recall.NONE else 0.0

    def close(self) -> None:
        self._pool.close()


_engines: dict[str, Engine] = {}
_engines_lock = threading.Lock()


def _engine_for(search: _Search) -> Engine:
    """Return this process's engine for a search. Only the last few searches keep theirs."""
    with _engines_lock:
        if search.token not in _engines:
            plan = search.plan
            if plan.uses_dnn:
                reuse_freed_memory()
            own_seed = zlib.crc32(f"{plan.seed} {socket.gethostname()} {os.getpid()}".encode())
            for token in list(_engines)[:-2]:
                del _engines[token]
            _engines[search.token] = search.new_engine(replace(plan, seed=own_seed), 1, Deadline())
            one_blas_thread()  # for good: Dask decides how many threads a worker has
        return _engines[search.token]


def _explore(search: _Search, node: Node, cost: float, budget: int, seconds: float) -> Exploration:
    """Explore a subtree for a while. Of the warm starts, only the DNN bound's are worth sending."""
    adopt(search.plan.parameters)
    plan, engine = search.plan, _engine_for(search)
    frontier, best, clock = Frontier("depth-first"), Incumbent(plan.problem), Deadline()
    reports: list[NodeReport] = []
    proof: list[bytes] = []
    runners_up: list[Indices] = []
    frontier.push(node)
    nodes = 0
    with PYOMO_LOCK if plan.engine == "pyomo" else nullcontext():
        # An earlier task may have been lost, and its nodes must not dominate those of its repeat.
        engine.forget_dominance()
        while frontier and nodes < budget:
            # Deep nodes are too small to be worth a task each, so they get some more time.
            is_deep = len(frontier.peek().placed) > len(node.placed) + 1
            if clock.elapsed > seconds * (1.5 if is_deep else 1) and frontier.peek() is not node:
                break
            taken, incumbent = frontier.pop(), min(cost, best.cost)
            if taken.bound >= plan.precision.cutoff(incumbent):
                if plan.tracing:
                    reports.append(closed_unbuilt(taken, incumbent))
                continue
            exploration = engine.explore(taken, incumbent, budget - nodes if seconds else 1)
            best.offer(exploration.assignment)
            nodes += exploration.nodes
            reports += exploration.reports if plan.tracing else ()
            proof.append(exploration.proof)
            runners_up += exploration.runners_up
            for child in exploration.open:
                frontier.push(child)
            if exploration.assignment is not None and best.cost < cost:
                break  # every other worker can use it
    still_open = [
        replace(left, inherited=None, warm=None if left.work_budget > 0 else left.warm)
        for left in frontier
    ]
    return Exploration(
        still_open, best.assignment, nodes, reports, proof=b"".join(proof), runners_up=runners_up
    )

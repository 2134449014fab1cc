"""Subtrees on a Dask cluster."""

import os
import socket
import threading
import uuid
import zlib
from concurrent.futures import Future
from contextlib import nullcontext
from dataclasses import dataclass, replace
from typing import Any

from qapmodels.solvers.parameters import adopt
from qapmodels.solvers.runtime.cluster import PYOMO_LOCK, TaskPool, reuse_freed_memory
from qapmodels.solvers.runtime.deadline import Deadline
from qapmodels.solvers.runtime.processors import one_blas_thread
from qapmodels.solvers.search.engine import Engine, Exploration, Recall
from qapmodels.solvers.search.nodes import Node
from qapmodels.solvers.search.plan import SearchPlan
from qapmodels.solvers.search.subtrees import NewEngine, explore_subtree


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
    adopt(search.plan.parameters)
    plan, engine = search.plan, _engine_for(search)
    with PYOMO_LOCK if plan.engine == "pyomo" else nullcontext():
        # An earlier task may have been lost, and its nodes must not dominate those of its repeat.
        engine.forget_dominance()
        return explore_subtree(plan, engine, node, cost, budget, seconds)

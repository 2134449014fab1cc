"""Subtrees on a Dask cluster."""

import math
import os
import socket
import threading
import uuid
import zlib
from concurrent.futures import Future
from contextlib import nullcontext
from dataclasses import dataclass, replace
from typing import Any

from qapmodels.basics.arrays import Indices
from qapmodels.solvers.incumbent import Incumbent
from qapmodels.solvers.runtime.cluster import PYOMO_LOCK, TaskPool, reuse_freed_memory
from qapmodels.solvers.runtime.deadline import Deadline
from qapmodels.solvers.runtime.processors import one_blas_thread
from qapmodels.solvers.search.engine import Engine, Exploration, Recall, Setup
from qapmodels.solvers.search.frontier import Frontier
from qapmodels.solvers.search.nodes import Node, NodeReport, closed_unbuilt
from qapmodels.solvers.search.planning import load_engine, new_engine

TASK_SECONDS = 2.0
"""After this long a task gives back what is open, so that other workers can share it."""

# With a second task in hand, a worker does not wait for the orchestrator's answer.
_TASKS_PER_THREAD = 2


@dataclass(frozen=True, eq=False)
class _Search:
    """What a worker gets once."""

    setup: Setup
    token: str


class ClusterWorkers:
    """Workers may join, leave or die at any time: a node stays open until its task has answered."""

    recall_seconds = 0.3

    def __init__(self, client: Any, setup: Setup) -> None:
        self._pool = TaskPool(client)
        # As a task's result, not scattered data, so that Dask can restore it when its holders die.
        self._search = client.submit(_Search, setup, uuid.uuid4().hex, pure=False)
        self._seconds = TASK_SECONDS

    @property
    def capacity(self) -> int:
        self._pool.check_scheduler()
        return max(_TASKS_PER_THREAD * self._pool.threads, 1)

    def submit(self, node: Node, incumbent: float, budget: int) -> Future[Exploration]:
        return self._pool.submit(_explore, self._search, node, incumbent, budget, self._seconds)

    def result(self, future: Future[Exploration]) -> Exploration:
        return self._pool.result(future)

    def recall(self, urgency: Recall) -> None:
        """A running task cannot be reached, but the next ones can be short."""
        self._seconds = TASK_SECONDS if urgency is Recall.NONE else 0.0

    def close(self) -> None:
        self._pool.close()


_engines: dict[str, Engine] = {}
_engines_lock = threading.Lock()


def _engine_for(search: _Search, node: Node) -> Engine:
    """Return this process's engine for a search. Only the last few searches keep theirs."""
    with _engines_lock:
        if search.token not in _engines:
            setup = search.setup
            load_engine(setup)
            one_blas_thread()  # for good: Dask decides how many threads a worker has
            if setup.needs_lapack:
                reuse_freed_memory()
            own_seed = zlib.crc32(f"{setup.seed} {socket.gethostname()} {os.getpid()}".encode())
            for token in list(_engines)[:-2]:
                del _engines[token]
            # One worker is enough to prepare a bound for the time limit: the one with the root.
            setup = replace(
                setup, seed=own_seed, time_limit=None if node.placed else setup.time_limit
            )
            _engines[search.token] = new_engine(setup, 1, Deadline())
        return _engines[search.token]


def _explore(search: _Search, node: Node, cost: float, budget: int, seconds: float) -> Exploration:
    """Explore a subtree for a while. Of the warm starts, only the DNN bound's are worth sending."""
    setup, engine = search.setup, _engine_for(search, node)
    frontier, best, clock = Frontier("depth-first"), Incumbent(setup.problem), Deadline()
    reports: list[NodeReport] = []
    proof: list[bytes] = []
    runners_up: list[Indices] = []
    frontier.push(node)
    nodes, floor = 0, -math.inf
    with PYOMO_LOCK if setup.engine == "pyomo" else nullcontext():
        # An earlier task may have been lost, and its nodes must not dominate those of its repeat.
        engine.forget_dominance()
        while frontier and nodes < budget:
            # Deep nodes are too small to be worth a task each, so they get some more time.
            is_deep = len(frontier.peek().placed) > len(node.placed) + 1
            if clock.elapsed > seconds * (1.5 if is_deep else 1) and frontier.peek() is not node:
                break
            taken, incumbent = frontier.pop(), min(cost, best.cost)
            if taken.bound >= setup.precision.cutoff(incumbent):
                reports += [closed_unbuilt(taken, incumbent)] * setup.tracing
                continue
            exploration = engine.explore(taken, incumbent, budget - nodes if seconds else 1)
            best.offer(exploration.assignment)
            nodes, floor = nodes + exploration.nodes, max(floor, exploration.floor)
            reports += exploration.reports if setup.tracing else ()
            proof.append(exploration.proof)
            runners_up += exploration.runners_up
            for child in exploration.open:
                frontier.push(child)
            if exploration.assignment is not None and best.cost < cost:
                break  # every other worker can use it
    still_open = [
        replace(left, inherited=None, warm=None if left.credit > 0 else left.warm)
        for left in frontier
    ]
    return Exploration(
        still_open, best.assignment, nodes, reports, floor, b"".join(proof), runners_up
    )

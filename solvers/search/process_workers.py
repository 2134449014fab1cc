"""Subtrees in processes on this machine, for the engine that cannot use threads."""

import io
import marshal
from concurrent.futures import Executor, Future
from functools import partial
from types import CodeType

import cloudpickle

from qapmodels.basics.errors import WorkerError
from qapmodels.basics.notices import notices
from qapmodels.solvers.parameters import adopt
from qapmodels.solvers.runtime.deadline import Deadline
from qapmodels.solvers.runtime.processes import process_pool
from qapmodels.solvers.search.engine import Engine, Exploration, Recall
from qapmodels.solvers.search.nodes import Node
from qapmodels.solvers.search.plan import SearchPlan
from qapmodels.solvers.search.subtrees import NewEngine, explore_subtree
from qapmodels.solvers.search.workers import ThisThread


class ProcessWorkers:
    """This thread searches alone at first, and goes on until a process is ready.

    So a short search starts no process, and a long one does not wait for them.
    """

    def __init__(
        self, plan: SearchPlan, new_engine: NewEngine, count: int, deadline: Deadline
    ) -> None:
        self._plan, self._new_engine, self._count = plan, new_engine, count
        self._this_thread = ThisThread(new_engine(plan, count, deadline))
        self._clock = Deadline()
        self._tuning = plan.parameters.pyomo
        self._seconds = self._tuning.task_seconds
        self.recall_seconds = 2 * self._seconds
        self._may_start = True
        self._pool: Executor | None = None
        self._greeting: Future[None] | None = None
        self._is_ready = False

    @property
    def capacity(self) -> int:
        if self._is_ready:
            return self._plan.parameters.search.tasks_per_thread * self._count
        return self._this_thread.capacity

    def submit(self, node: Node, incumbent: float, budget: int) -> Future[Exploration]:
        self._prepare_processes()
        if self._pool is None or not self._is_ready:
            return self._this_thread.submit(node, incumbent, budget)
        return self._pool.submit(_explore, node, incumbent, budget, self._seconds)

    def result(self, future: Future[Exploration]) -> Exploration:
        """An error in a bound is raised as if it had happened here."""
        try:
            return future.result()
        except ChildProcessError as error:
            raise WorkerError(f"a worker has failed: {error}") from error

    def recall(self, urgency: Recall) -> None:
        """A running task cannot be reached, but the next ones can be short."""
        self._seconds = self._tuning.task_seconds if urgency is Recall.NONE else 0.0

    def close(self) -> None:
        if self._pool:
            self._pool.shutdown()

    def _prepare_processes(self) -> None:
        """Start them when that is due, and note when the first one answers."""
        try:
            if self._may_start and self._clock.elapsed >= self._tuning.seconds_before_processes:
                self._may_start = False
                self._start()
            if self._greeting and self._greeting.done():
                greeting, self._greeting = self._greeting, None
                greeting.result()
                self._is_ready = True
        except Exception as error:  # pickling a user's own bound can raise anything
            notices.warning(
                "the search stays in one process, since no other can take it: %s", error
            )
            self.close()

    def _start(self) -> None:
        # As bytes, so that a failure to load the plan is the error of a task, and not a crash.
        search = io.BytesIO()
        _Pickler(search).dump((self._plan, self._new_engine, self._count))
        self._pool = process_pool(self._count, partial(_join, search.getvalue()))
        self._greeting = self._pool.submit(_greet)


class _Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    """Keeps the name of a function's file, which cloudpickle drops. An error must point at it."""

    def reducer_override(self, value: object) -> object:
        if isinstance(value, CodeType):
            return marshal.loads, (marshal.dumps(value),)
        return super().reducer_override(value)


_joined: tuple[SearchPlan, Engine] | Exception = RuntimeError("this process has joined no search")
"""In a worker: its search and its engine, or why it has none."""


def _join(search: bytes) -> None:
    global _joined
    try:
        plan, new_engine, count = cloudpickle.loads(search)
        adopt(plan.parameters)
        _joined = plan, new_engine(plan, count, Deadline())
    except Exception as error:
        _joined = error


def _search() -> tuple[SearchPlan, Engine]:
    if isinstance(_joined, Exception):
        raise _joined
    return _joined


def _greet() -> None:
    """Raise the error that has kept this process from joining the search, if there is one."""
    _search()


def _explore(node: Node, cost: float, budget: int, seconds: float) -> Exploration:
    # No task is ever repeated, so the dominance table may stay from one to the next.
    return explore_subtree(*_search(), node, cost, budget, seconds)

"""Where explorations run."""

from collections.abc import Callable
from concurrent.futures import Future
from typing import Protocol

from qapmodels.solvers.runtime.threads import thread_pool
from qapmodels.solvers.search.engine import Engine, Exploration, Recall
from qapmodels.solvers.search.nodes import Node


class Workers(Protocol):
    recall_seconds: float
    """How long to wait, at a stop, for what is under way."""

    @property
    def capacity(self) -> int:
        """How many explorations should be under way."""

    def submit(self, node: Node, incumbent: float, budget: int) -> Future[Exploration]:
        """Start `Engine.explore`."""

    def result(self, future: Future[Exploration]) -> Exploration:
        """Return what a finished exploration found."""

    def recall(self, urgency: Recall) -> None:
        """Ask explorations to return early, until further notice."""

    def close(self) -> None:
        """End all work."""


class ThisThread:
    """Explores at once. Pyomo takes over the process's output streams, so it cannot use threads."""

    capacity, recall_seconds = 1, 0.0

    def __init__(self, engine: Engine) -> None:
        self._engine = engine

    def submit(self, node: Node, incumbent: float, budget: int) -> Future[Exploration]:
        future: Future[Exploration] = Future()
        future.set_result(self._engine.explore(node, incumbent, budget))
        return future

    def result(self, future: Future[Exploration]) -> Exploration:
        return future.result()

    def recall(self, urgency: Recall) -> None:
        """Nothing is ever under way."""

    def close(self) -> None:
        """There is nothing to end."""


class Threads:
    """Kernels release the GIL. Even one worker is a thread, so that the caller can stop it."""

    recall_seconds = 1.5  # the longest step, an eigendecomposition, cannot be cut short

    def __init__(self, new_engine: Callable[[], Engine], count: int) -> None:
        self.capacity = count
        self._new_engine = new_engine
        self._engine: Engine | None = None
        self._pool = thread_pool(count)

    def submit(self, node: Node, incumbent: float, budget: int) -> Future[Exploration]:
        # A large problem's engine takes seconds to build, and the heuristic may leave it no node.
        self._engine = self._engine or self._new_engine()
        return self._pool.submit(self._engine.explore, node, incumbent, budget)

    def result(self, future: Future[Exploration]) -> Exploration:
        return future.result()

    def recall(self, urgency: Recall) -> None:
        if self._engine:
            self._engine.recall(urgency)

    def close(self) -> None:
        self.recall(Recall.NOW)
        self._pool.shutdown()

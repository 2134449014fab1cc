"""The size of a search, from random dives (Knuth, 1975).

A dive follows one child of each node, and counts a node's work once for every node that it stands
for. Hard children are followed more often, and stand for fewer.
"""

import sys
import threading
import time
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from qapmodels.solvers.parameters import parameters
from qapmodels.solvers.results.incumbent import Incumbent
from qapmodels.solvers.runtime.deadline import Deadline
from qapmodels.solvers.search.engine import Engine
from qapmodels.solvers.search.nodes import Node


@dataclass(eq=False)
class _Visit:
    """A node, and once it is explored, its work and its children."""

    node: Node
    seconds: float = 0.0
    nodes: int = 0
    children: "list[_Visit] | None" = None
    lock: threading.Lock = field(default_factory=threading.Lock)


class Sampler:
    """Makes random dives, on any number of threads.

    ``dives`` has for each the seconds and nodes that it predicts, and the incumbent's cost then.
    """

    def __init__(
        self, engine: Engine, top: Sequence[Node], incumbent: Incumbent, deadline: Deadline
    ) -> None:
        self._engine, self._incumbent, self._deadline = engine, incumbent, deadline
        self._top = [_Visit(node) for node in top]
        self._tuning = parameters().estimate
        self._offering = threading.Lock()
        self.dives: list[tuple[float, float, float]] = []
        self.heuristic_seconds = 0.0

    @property
    def serial_seconds(self) -> float:
        """The time of a lone first node, which the threads cannot share."""
        return self._top[0].seconds if len(self._top) == 1 else 0.0

    def run(self, random: np.random.Generator) -> None:
        while self._deadline.remaining and len(self.dives) < self._tuning.most_dives:
            cost = self._incumbent.cost
            if dive := self._dive(random):
                self.dives.append((*dive, cost))

    def _dive(self, random: np.random.Generator) -> tuple[float, float] | None:
        visits, weight, seconds, nodes = self._top, 1.0, 0.0, 0.0
        while visits := [v for v in visits if not self._incumbent.closes(v.node.bound)]:
            shares = np.array([visit.node.share for visit in visits]) + 1e-300
            evenly = self._tuning.even_choices
            chances = (1 - evenly) * shares / shares.sum() + evenly / len(visits)
            chosen = random.choice(len(visits), p=chances)
            visit, weight = visits[chosen], weight / chances[chosen]
            if weight > self._tuning.most_remembered:
                visit = _Visit(visit.node)  # a copy, so that the tree does not keep its children
            with visit.lock:
                visits = self._explore(visit) if visit.children is None else visit.children
            if not self._deadline.remaining:
                return None
            seconds, nodes = seconds + weight * visit.seconds, nodes + weight * visit.nodes
        return seconds, nodes

    def _explore(self, visit: _Visit) -> list[_Visit]:
        while self._deadline.remaining:
            start = time.perf_counter()
            exploration = self._engine.explore(visit.node, self._incumbent.cost, sys.maxsize)
            seconds = time.perf_counter() - start
            with self._offering:
                self._incumbent.offer(exploration.assignment)
            if exploration.nodes or not exploration.open:
                visit.seconds, visit.nodes = seconds, exploration.nodes
                visit.children = [_Visit(node) for node in exploration.open]
                return visit.children
            self.heuristic_seconds += seconds
        return []

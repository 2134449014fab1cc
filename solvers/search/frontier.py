"""The open nodes."""

import heapq
import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import count

from qapmodels.solvers.parameters import parameters
from qapmodels.solvers.search.nodes import Node


class Frontier:
    """A priority queue: the deepest node first, or the one with the least bound."""

    def __init__(self, strategy: str) -> None:
        self._best_first = strategy == "best-first"
        self._heap: list[tuple[float, float, int, Node]] = []
        self._arrivals = count()
        self.share = 0.0

    def __iter__(self) -> Iterator[Node]:
        return (entry[-1] for entry in self._heap)

    def __len__(self) -> int:
        return len(self._heap)

    def push(self, node: Node) -> None:
        if self._best_first and len(self._heap) >= parameters().search.most_warm_nodes:
            node = replace(node, inherited=None, warm=None)
        self.share += node.share
        height = -float(len(node.placed))
        first, second = (node.bound, height) if self._best_first else (height, node.bound)
        heapq.heappush(self._heap, (first, second, next(self._arrivals), node))

    def peek(self) -> Node:
        return self._heap[0][-1]

    def pop(self) -> Node:
        node = heapq.heappop(self._heap)[-1]
        self.share -= node.share
        return node

    def bound(self) -> float:
        """Return the least bound of an open node."""
        entries = self._heap[:1] if self._best_first else self._heap
        return min((entry[-1].bound for entry in entries), default=math.inf)

"""The nodes that an audit covers: all of a search's, or a seeded sample in constant memory."""

import heapq
import random
from dataclasses import dataclass

from qapmodels.solvers.search.nodes import NodeReport

DEFAULT_SAMPLES = 50
_LEAST_SAMPLE = 10


@dataclass(frozen=True)
class Sampling:
    """Which nodes of a search are audited.

    Attributes
    ----------
    samples
        How many bounded nodes, and how many closed ones. None stands for all.
    lists_nodes
        Whether each bounded node gets a row. Then no node is too large to be tried.
    """

    samples: int | None
    seed: int
    lists_nodes: bool


class Sample:
    """A uniform sample of the nodes that are small enough to check. No capacity keeps them all."""

    def __init__(self, capacity: int | None, root_size: int, largest: int, seed: int) -> None:
        self._capacity, self._largest = capacity, largest
        self._least_depth = max(root_size - largest, 0)
        self._random = random.Random(seed)
        self._heap: list[tuple[float, int, NodeReport]] = []
        self.seen = 0

    def offer(self, report: NodeReport) -> None:
        self.seen += 1
        if len(report.placed) < self._least_depth:
            return
        entry = (self._random.random(), self.seen, report)
        if len(self._heap) == self._capacity:
            heapq.heappushpop(self._heap, entry)
        else:
            heapq.heappush(self._heap, entry)

    def reports(self) -> list[NodeReport]:
        """Return the sample in the order of the search."""
        return [report for _, _, report in sorted(self._heap, key=lambda entry: entry[1])]

    @property
    def is_thin(self) -> bool:
        """Whether too few of the nodes are small enough for the sample to mean anything."""
        wanted = min(self._capacity or _LEAST_SAMPLE, _LEAST_SAMPLE, self.seen - 1)
        return len(self._heap) < max(wanted, 1)

    def describe(self, kind: str) -> str:
        """Say how many nodes the sample holds, and how large they are."""
        count = f"{len(self._heap):,} of {self.seen:,} {kind} nodes"
        return f"{count}, of size {self._largest} or less" if self._least_depth else count

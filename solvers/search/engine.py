"""The seam between the orchestrator and an engine."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto
from typing import Protocol

from qapmodels.basics.arrays import Indices
from qapmodels.solvers.search.nodes import Node, NodeReport


@dataclass(frozen=True)
class Exploration:
    """What an engine gives back for one open node, or a side job for its time.

    Attributes
    ----------
    open
        The nodes that hold every better assignment still unexplored below the given one.
    assignment
        The best complete assignment found, if any.
    nodes
        How many nodes were bounded.
    global_bound
        A bound on the whole problem, if one was computed on the side.
    proof
        Frames of steps that establish all of this, if a proof is written.
    runners_up
        Further assignments, if several are sought.
    """

    open: Sequence[Node] = ()
    assignment: Indices | None = None
    nodes: int = 0
    reports: Sequence[NodeReport] = ()
    global_bound: float = -math.inf
    proof: bytes = b""
    runners_up: Sequence[Indices] = ()


class Recall(Enum):
    """Whether explorations should return before their budget is spent."""

    NONE = auto()
    SOON = auto()
    """After the current node: another worker has nothing to do."""
    NOW = auto()
    """In the middle of it: the search is stopping."""


class Engine(Protocol):
    """Bounds nodes and branches on them."""

    def explore(self, node: Node, incumbent: float, budget: int) -> Exploration:
        """Bound at most ``budget`` nodes, from this one down, to beat the incumbent's cost."""

    def recall(self, urgency: Recall) -> None:
        """Ask explorations in other threads to return early, until further notice."""

    def forget_dominance(self) -> None:
        """Empty the calling thread's dominance table."""

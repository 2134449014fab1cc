"""The seam between the orchestrator and an engine."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property
from typing import Protocol

from qapmodels.basics.arrays import Indices
from qapmodels.problem import Problem
from qapmodels.problem.precision import Precision
from qapmodels.problem.subproblem import Subproblem
from qapmodels.solvers.bounds import BOUNDS, BoundKind
from qapmodels.solvers.proving.terms import Proving
from qapmodels.solvers.search.choosing import gains_by_dnn
from qapmodels.solvers.search.dominance import Shape
from qapmodels.solvers.search.nodes import Node, NodeReport
from qapmodels.solvers.search.options import SearchOptions


@dataclass(frozen=True, eq=False)
class Setup:
    """All that an engine is made from.

    Attributes
    ----------
    root
        The subproblem of the node without placements.
    dominance
        The root's shape if the dominance test is on, and else none.
    may_use_dnn
        Whether the engine may add the DNN bound where it pays, and under a time limit.
    start
        A complete assignment for the heuristic to start from.
    tracing
        Whether anyone reads the reports.
    proving
        The terms of the proof, if one is written.
    best
        How many assignments are sought, if they are to be listed.
    lists_moves
        Whether to try all layouts below a node, once a limit on moves leaves few.
    """

    problem: Problem
    root: Subproblem
    engine: str
    bound: BoundKind
    dominance: Shape
    options: SearchOptions
    may_use_dnn: bool
    seed: int = 0
    start: Indices | None = None
    time_limit: float | None = None
    tracing: bool = False
    proving: Proving | None = None
    best: int | None = None
    lists_moves: bool = False

    @property
    def collects(self) -> bool:
        """Whether each assignment below the cost to beat is wanted, so that none lowers it."""
        return self.best is not None

    @property
    def precision(self) -> Precision:
        return self.proving.integers.precision if self.proving else self.problem.precision

    @cached_property
    def adds_dnn(self) -> bool:
        """Whether nodes near the root may get the DNN bound on top of their own."""
        is_possible = self.may_use_dnn and not self.dominance
        return is_possible and gains_by_dnn(self.root, self.bound, is_proving=bool(self.proving))

    @property
    def needs_lapack(self) -> bool:
        return (
            self.bound.family == "dnn"
            or self.adds_dnn
            or bool(self.may_use_dnn and self.time_limit)
        )

    @property
    def kernels(self) -> set[str]:
        """What the compiled engine needs for this search."""
        with_dnn = BOUNDS["dnn"].kernels[1:] * self.needs_lapack
        dives = ("proof",) if self.proving else self.bound.kernels
        return {
            *dives,
            *with_dnn,
            *["heuristic"] * self.options.heuristic,
            *["moves"] * self.lists_moves,
        }

    @property
    def method(self) -> str:
        return self.bound.name + "+dnn" * self.adds_dnn + "+enumeration" * self.lists_moves


@dataclass(frozen=True)
class Exploration:
    """What an engine gives back for one open node.

    Attributes
    ----------
    open
        The nodes that hold every better assignment still unexplored below the given one.
    assignment
        The best complete assignment found, if any.
    nodes
        How many nodes were bounded.
    floor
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
    floor: float = -math.inf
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

"""The nodes of a search tree: open ones, and reports on those that are done."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import Any, Literal, Self

from qapmodels.basics.arrays import Mask
from qapmodels.problem.square.subproblem import Placement
from qapmodels.solvers.bounds.dnn.warm_start import WarmStart
from qapmodels.solvers.bounds.protocol import Certificate, PenaltyStep
from qapmodels.solvers.parameters import parameters


@dataclass(frozen=True, eq=False)
class Node:
    """An open node: the placements made since the root, and a bound from its parent.

    ``inherited`` is the engine's own warm start. A node is complete without it. ``share`` is
    an estimate of its part of the whole search. ``root_bound``, if it is known, shows how much of
    the gap is left here, and so how much care the branching deserves.

    The DNN bound of an ancestor may have set the rest. ``allowed`` has the placements that can
    still beat the incumbent, by free facility and location. ``warm`` is a start for the DNN
    iterations, which any process can use. While ``work_budget`` is positive, the kernel searches
    below the node, and the DNN bound is not considered.
    """

    placed: tuple[Placement, ...]
    bound: float
    inherited: Any = None
    share: float = 1.0
    root_bound: float = math.inf
    allowed: Mask | None = None
    warm: WarmStart | None = None
    work_budget: float = 0.0


def split_share(share: float, bounds: Sequence[float], incumbent: float) -> list[float]:
    """Divide a node's share among its children: the more gap one has left, the more work."""
    widest = incumbent - min(bounds, default=0.0)
    weights = [1.0] * len(bounds)
    if 0 < widest < math.inf:
        power = parameters().search.share_exponent
        weights = [max((incumbent - bound) / widest, 0.0) ** power for bound in bounds]
    return [share * weight / sum(weights) for weight in weights]


class Fate(StrEnum):
    """What became of a node."""

    BRANCHED = "branched"
    EXACT = "exact"
    """An assignment costs what the node's bound says: length and cost agree."""
    PRUNED = "pruned"
    """Its own bound reached the incumbent."""
    IMPLICIT = "implicit"
    """Its parent's path labels or reduced costs reached the incumbent, so it was never built."""
    INFEASIBLE = "infeasible"
    """Its allowed pairs admit no assignment."""
    SYMMETRIC = "symmetric"
    """A sibling, its twin, holds assignments of the same costs."""
    DOMINATED = "dominated"
    """Another sequence of the same facilities costs no more so far, and has the same future."""


@dataclass(frozen=True)
class NodeReport:
    """What a callback learns of one node.

    Attributes
    ----------
    placed
        The (facility, location) indices chosen from the root down, so its parent has
        ``placed[:-1]``. Indices past the last facility are dummies, which leave a location empty.
    fate
        What became of it: "branched", "exact" (an assignment attains its bound), "pruned" (by its
        own bound), "implicit" (pruned by its parent), "infeasible", "symmetric" or "dominated".
    bound, incumbent
        The node's bound, and the best cost then known: infinite before the first.
    branching
        For a branched node, the location or the facility that its children decide.
    twin
        For a symmetric node, the last placement of the sibling that stands for it.
    steps
        The penalties that a TDTSP bound tried, for the minimization.
    allowed
        The placements that the compiled engine had not ruled out, by free facility and location.
        Its bound is on the assignments that keep to them. No other beats the incumbent, unless a
        symmetry turns it into one below another node.
    certificate
        The node's DNN bound and its multiplier, for the minimization.
    """

    placed: tuple[Placement, ...]
    fate: Fate
    bound: float
    incumbent: float
    branching: tuple[Literal["facility", "location"], int] | None = None
    twin: Placement | None = None
    steps: Sequence[PenaltyStep] = ()
    allowed: Mask | None = field(default=None, repr=False, compare=False)
    certificate: Certificate | None = field(default=None, repr=False, compare=False)

    @property
    def bounded(self) -> bool:
        """Whether the node had its own bound computed. `Result.nodes` counts these."""
        return self.fate in (Fate.BRANCHED, Fate.EXACT, Fate.PRUNED)

    def signed(self, sign: int) -> Self:
        """Translate between the minimization and the problem's own sense."""
        return replace(self, bound=sign * self.bound, incumbent=sign * self.incumbent)


def closed_unbuilt(node: Node, incumbent: float) -> NodeReport:
    """Report an open node that a newer incumbent has closed."""
    return NodeReport(node.placed, Fate.IMPLICIT, min(node.bound, incumbent), incumbent)

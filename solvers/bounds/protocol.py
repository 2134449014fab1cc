"""What every bound takes and gives."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Protocol

from qapmodels.basics.arrays import Floats, Indices, Mask
from qapmodels.models.expressions import Model
from qapmodels.problem.square.subproblem import Placement, Subproblem
from qapmodels.solvers.runtime.deadline import Deadline


@dataclass(frozen=True)
class PenaltyStep:
    """One choice of penalties, the shortest path under them, and the bound that it gives."""

    penalties: Mapping[int, float]
    path: tuple[Placement, ...]
    value: float


@dataclass(frozen=True, eq=False)
class Cuts:
    """Regional triangle cuts on a subproblem, with their multipliers.

    Attributes
    ----------
    regions
        Sets of its locations, as rows; or of its facilities, if ``turned``.
    table
        For each cut: its region, three of the other side, and its sign.
    """

    turned: bool
    regions: Mask
    table: Indices
    multipliers: Floats


@dataclass(frozen=True, eq=False)
class Certificate:
    """A DNN bound on a minimization, and the multipliers from which anyone can derive it again.

    It holds for the assignments that keep to ``allowed``.
    """

    value: float
    multiplier: Floats = field(repr=False)
    allowed: Mask | None = field(default=None, repr=False)
    cuts: Cuts | None = field(default=None, repr=False)


@dataclass(frozen=True)
class Request:
    """What a bound may use besides the subproblem.

    Attributes
    ----------
    cutoff
        A bound this high closes the node, so more work is wasted. Outside a search there is none.
    penalties
        How the TDTSP bounds find their penalties: "duals" or "subgradient".
    inherited
        The parent's penalties, for subgradient steps to start from.
    """

    deadline: Deadline = field(default_factory=Deadline)
    cutoff: float | None = None
    penalties: str = "duals"
    inherited: Mapping[int, float] | None = None


@dataclass(frozen=True)
class Relaxation:
    """A lower bound on a subproblem, and what the search can learn from it.

    Attributes
    ----------
    implicit
        A bound for each child: each allowed placement at the location to branch on.
    candidates
        The assignments that the relaxation met.
    steps
        The penalties that were tried, in order.
    """

    value: float
    implicit: Mapping[Placement, float]
    candidates: Sequence[tuple[Placement, ...]]
    steps: Sequence[PenaltyStep] = ()
    certificate: Certificate | None = None


class Bound(Protocol):
    """A lower bound, computed by Pyomo models."""

    def model(self, subproblem: Subproblem, deadline: Deadline) -> Model | None:
        """Return the LP whose optimum is the bound, if there is one."""

    def relax(self, subproblem: Subproblem, request: Request) -> Relaxation:
        """Bound a feasible subproblem."""

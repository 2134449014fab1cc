"""The kinds of plan. Each has all that its run needs, with nothing left to decide."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto
from typing import TypeAlias

from qapmodels.models.catalogue import Milp
from qapmodels.problem import Problem
from qapmodels.solvers.results.incumbent import Incumbent
from qapmodels.solvers.results.status import Method, StopReason
from qapmodels.solvers.search.checkpoint import Checkpoint, Snapshot
from qapmodels.solvers.search.plan import SearchPlan
from qapmodels.solvers.strategy.request import Request


class Takeover(Enum):
    """When the heuristic replaces the search."""

    NEVER = auto()
    IF_HOPELESS = auto()
    """The search starts in a probing phase, and has to show that it may end in time."""
    AT_ONCE = auto()


@dataclass(frozen=True)
class GlobalBound:
    """Which bounds on the whole problem may be computed, if a search will not end in time."""

    spectral: bool = False
    dnn: bool = False

    def __bool__(self) -> bool:
        return self.spectral or self.dnn


@dataclass(frozen=True, eq=False)
class TreePlan:
    """Branch and bound, the heuristic alone, or the first with the second in reserve.

    Attributes
    ----------
    start, incumbent
        The open nodes and the best assignment: fresh, or from the checkpoint.
    parts, constant_of_parts
        Problems whose optima add up to a bound, with that constant. They are solved first.
    """

    request: Request
    method: Method
    search: SearchPlan
    start: Snapshot
    incumbent: Incumbent
    checkpoint: Checkpoint | None = None
    takeover: Takeover = Takeover.NEVER
    global_bound: GlobalBound = GlobalBound()
    parts: Sequence[Problem] = ()
    constant_of_parts: float = 0.0
    is_resumed: bool = False

    @property
    def has_side_jobs(self) -> bool:
        return bool(self.global_bound) or self.takeover is not Takeover.NEVER

    @property
    def local_kernels(self) -> set[str]:
        """What this process must compile, even if a cluster does the search."""
        kernels = set() if self.takeover is Takeover.NEVER else {"heuristic"}
        if self.global_bound.dnn:
            kernels |= {"dnn", "proof"} if self.search.proof else {"dnn"}
        if self.takeover is not Takeover.AT_ONCE and self.request.scheduler is None:
            kernels |= self.search.kernels
        return kernels


@dataclass(frozen=True, eq=False)
class MilpPlan:
    """A MILP solver does all the work."""

    request: Request
    method: Method
    problem: Problem
    milp: Milp


@dataclass(frozen=True, eq=False)
class Undecided:
    """The run has ended before it was known whether the rules admit any assignment."""

    problem: Problem
    reason: StopReason
    method = Method("backtracking", "numpy")


Plan: TypeAlias = TreePlan | MilpPlan | Undecided

"""What a caller asks of `solve` or `estimate`."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, fields
from functools import cached_property
from numbers import Integral

from qapmodels.basics.arguments import spelled
from qapmodels.basics.errors import InputError
from qapmodels.basics.files import PathLike
from qapmodels.models.catalogue import AUTO
from qapmodels.problem import Problem
from qapmodels.problem.inputs.assignments import Assignment
from qapmodels.solvers.bounds.registry import BoundChoice, BoundKind, find_bound
from qapmodels.solvers.intake.own_milp import MilpChoice
from qapmodels.solvers.runtime.cluster import Scheduler
from qapmodels.solvers.runtime.limits import Limits
from qapmodels.solvers.runtime.processors import count_workers
from qapmodels.solvers.search.nodes import NodeReport
from qapmodels.solvers.search.options import SearchOptions
from qapmodels.solvers.strategy.compatibility import check_options, given_search_options

CHECKPOINT_SECONDS = 60.0
HEURISTIC_SECONDS = 10.0


@dataclass(frozen=True, eq=False)
class Request:
    """The arguments of `solve`, which describes them. Those that cannot be used are refused here.

    ``estimate`` says that the search is only to be sampled.
    """

    problem: Problem
    bound: BoundChoice | None = None
    engine: str | None = None
    milp: MilpChoice | None = None
    solver: str | None = None
    time_limit: float | None = None
    node_limit: int | None = None
    gap_limit: float | None = None
    iteration_limit: int | None = None
    workers: int | None = None
    scheduler: Scheduler | None = None
    seed: int = 0
    start: Assignment | None = None
    checkpoint: PathLike | None = None
    checkpoint_every: float = CHECKPOINT_SECONDS
    proof: PathLike | None = None
    options: SearchOptions = field(default_factory=SearchOptions)
    callback: Callable[[NodeReport], None] | None = None
    heuristic_only: bool = False
    best: int | None = None
    estimate: bool = False

    def __post_init__(self) -> None:
        if not 0 <= self.seed < 2**31:
            raise InputError(f"{spelled('seed')} must be from 0 to 2^31 - 1, not {self.seed}")
        best = self.best
        if best is not None and (
            isinstance(best, bool) or not isinstance(best, Integral) or best < 1
        ):
            raise InputError(f"{spelled('best')} must be a whole number, 1 or more, not {best!r}")
        count_workers(self.workers)
        limits = self.limits
        check_options(self._given())
        if self.heuristic_only and limits.iterations is None and limits.time == math.inf:
            raise InputError(
                f"{spelled('heuristic_only')} needs a finite {spelled('time_limit')}, "
                "since the heuristic plans for its end"
            )

    def _given(self) -> dict[str, object]:
        """Return the options that differ from their defaults."""
        given = {each.name: getattr(self, each.name) for each in fields(self)}
        if self.checkpoint_every == CHECKPOINT_SECONDS:
            del given["checkpoint_every"]
        given |= {"heuristic_only": self.heuristic_only or None, "estimate": self.estimate or None}
        given["bound"] = self.kind or self.bound
        return given | given_search_options(self.options)

    @cached_property
    def kind(self) -> BoundKind | None:
        """The bound that is named, or None if `auto` is to choose."""
        return None if self.bound is None or self.bound == AUTO else find_bound(self.bound)

    @property
    def limits(self) -> Limits:
        seconds = self.time_limit
        if self.heuristic_only and seconds is None and self.iteration_limit is None:
            seconds = HEURISTIC_SECONDS
        return Limits(seconds, self.node_limit, self.gap_limit, self.iteration_limit)

    @property
    def threads(self) -> int:
        return count_workers(self.workers)

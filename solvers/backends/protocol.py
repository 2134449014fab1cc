"""What any MILP solver is told, and what it reports."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal, Protocol, TypeAlias

from qapmodels.models.expressions import Model
from qapmodels.solvers.runtime.deadline import Deadline

Ending: TypeAlias = Literal["finished", "deadline", "node_limit"]

ABSOLUTE_TOLERANCE = 2e-5
"""How far any solver's bound may be too high, however small the costs are.

HiGHS prunes a node within 1e-6 of its incumbent, and Xpress and CBC within 1e-5.
"""


@dataclass(frozen=True)
class Settings:
    """When to stop: at the deadline, at a relative gap, or after so many nodes.

    ``progress`` is called now and then with what is known so far, if only that time has passed.
    ``threads`` is the most that the solver may use.
    """

    deadline: Deadline
    gap: float = 0.0
    nodes: int | None = None
    seed: int = 0
    progress: "Callable[[Outcome], None]" = lambda _: None
    threads: int = 1

    @property
    def seconds(self) -> float:
        """The time that is left, within the range that every solver takes."""
        return min(self.deadline.remaining, 2e6)


@dataclass(frozen=True)
class Outcome:
    """How a minimization ended.

    Attributes
    ----------
    ending
        "finished" if the model is infeasible or solved to the gap, or else what stopped the solver.
    objective
        The value of the best solution, if there is one.
    bound
        The solver's lower bound: infinite for an infeasible model.
    nodes
        None if the solver does not say.
    values
        From an `Adapter`: the solution by the symbols of its file. An absent one is 0.
    """

    ending: Ending
    objective: float | None = None
    bound: float = -math.inf
    nodes: int | None = None
    values: Mapping[str, float] = field(default_factory=dict)

    @property
    def finished(self) -> bool:
        return self.ending == "finished"


class Backend(Protocol):
    """A solver of Pyomo models."""

    @property
    def version(self) -> str: ...

    @property
    def noise(self) -> float:
        """How much further its bound may be too high, as a share of the costs' magnitude."""

    def solve(self, model: Model, settings: Settings) -> Outcome:
        """Minimize, and leave any solution in the model's ``x``. It may raise `TimeUpError`."""


class Adapter(Protocol):
    """A module that drives one family of solvers."""

    def version(self) -> str | None:
        """Return the solver's version, or None if it is not installed."""

    def solve(self, path: Path, settings: Settings) -> Outcome:
        """Minimize the model of an ``.lp`` file, whose folder is free for other files."""

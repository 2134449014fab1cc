"""Our MILPs by name, and the interface that users' own models share with them."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pkgutil import resolve_name
from typing import Any, TypeAlias

from qapmodels.basics.caps import MAX_SIZE
from qapmodels.basics.errors import InputError, NotApplicableError
from qapmodels.models import counting
from qapmodels.models.expressions import Model
from qapmodels.models.suitability import suited_formulation
from qapmodels.problem import Problem
from qapmodels.problem.square.subproblem import Subproblem

Builder: TypeAlias = Callable[[Subproblem], Any]
"""Returns the model of a subproblem, in some modelling layer."""


@dataclass(frozen=True)
class Milp:
    """A formulation, with an estimate of its non-zeros if it is one of ours.

    Attributes
    ----------
    builder
        Returns a Pyomo minimization whose binary ``x[i,p]`` puts facility i at location p. Ours
        take a subproblem. A user's takes the whole square problem, and the `Problem` itself.
    is_extended
        Whether it is a model to which the user has added rows, which may leave no assignment.
    is_for_one_instance
        Whether it was written beforehand, so that it cannot follow other numbers.
    fingerprint
        What changes when a user edits their model.
    largest_compared
        The largest size at which a default comparison runs it.
    has_costs_in_rows
        Whether it is one of ours with flows or distances in its rows, as well as in its objective.
    """

    name: str
    builder: Callable[..., Model]
    nonzeros: Callable[[Subproblem], int] | None = None
    is_extended: bool = False
    is_for_one_instance: bool = False
    fingerprint: str = ""
    largest_compared: int = MAX_SIZE
    has_costs_in_rows: bool = False

    @property
    def is_ours(self) -> bool:
        """Ours take any subproblem. A user's may refer to the problem's own indices and data."""
        return self.nonzeros is not None

    def applies_to(self, problem: Subproblem) -> bool:
        """Tell whether the costs have the structure that one of our formulations needs."""
        try:
            if self.nonzeros:
                self.nonzeros(problem)
        except NotApplicableError:
            return False
        return True

    def check_size(self, problem: Subproblem) -> None:
        """Refuse a model that does not apply, or that would not fit in memory."""
        try:
            nonzeros = self.nonzeros(problem) if self.nonzeros else 0
        except NotApplicableError as error:
            raise NotApplicableError(f"{self.name} does not apply: {error}") from None
        check_nonzeros(self.name, nonzeros, problem)

    def chosen_for(self, problem: Subproblem) -> "Milp":
        """Return the formulation that "auto" stands for. Any other stands for itself."""
        return MILPS[suited_formulation(problem)] if self.name == AUTO and self.is_ours else self

    def build(self, problem: Subproblem, whole: Problem | None = None) -> Model:
        """Return the model of a subproblem. A user's model needs the ``whole`` problem too."""
        from pyomo.common.gc_manager import PauseGC

        self.check_size(problem)
        with PauseGC():  # collections would double the time, and find nothing to free
            return self.builder(problem) if self.is_ours else self.builder(problem, whole)


def _ours(name: str, module: str, largest_compared: int = MAX_SIZE) -> Milp:
    """The module is imported when it is first used: Pyomo takes most of a second to load."""
    build, nonzeros = (partial(_call, f"{module}:{part}") for part in ("build", "nonzeros"))
    return Milp(
        name,
        build,
        nonzeros,
        largest_compared=largest_compared,
        has_costs_in_rows=name in _COSTS_IN_ROWS,
    )


def _call(function: str, problem: Subproblem) -> Any:
    return resolve_name(function)(problem)


def module_of(name: str) -> str:
    """Return the module of a formulation: its docstring, ``build`` and ``nonzeros``."""
    return f"qapmodels.models.formulations.{name.replace('-', '_')}"


_LARGEST_COMPARED = {
    "lawler": 15,
    "kaufman-broeckx": 30,
    "frieze-yadegar": 15,
    "adams-johnson": 15,
    "adams-johnson-reduced": 25,
    "xia-yuan": 30,
    "mccormick": 8,
    "padberg-rijal": 15,
    "erdogan-tansel": 10,
    "nyberg-westerlund": 12,
    "distance-variables": 15,
    "rlt2": 6,
    "regional-cuts": 6,
}
_COSTS_IN_ROWS = (
    "kaufman-broeckx",
    "xia-yuan",
    "erdogan-tansel",
    "nyberg-westerlund",
    "distance-variables",
)
MILPS = {
    name: _ours(name, module_of(name), largest_compared)
    for name, largest_compared in _LARGEST_COMPARED.items()
}
QUADRATIC = _ours("quadratic", "qapmodels.models.quadratic")
QUBO = _ours("qubo", "qapmodels.models.qubo")
DEFAULT_MILP = "adams-johnson-reduced"
"""What is built or exported if nothing is named. It applies to every problem."""

AUTO = "auto"
AUTO_MILP: Milp = Milp(
    AUTO,
    lambda problem: AUTO_MILP.chosen_for(problem).builder(problem),
    lambda problem: _call(f"{module_of(suited_formulation(problem))}:nonzeros", problem),
)


def check_nonzeros(name: str, nonzeros: int, problem: Subproblem) -> None:
    """Refuse a model past the limit, and name the formulations that are smaller."""
    if nonzeros <= counting.MAX_NONZEROS:
        return
    usable = (milp for milp in (*MILPS.values(), QUADRATIC) if milp.applies_to(problem))
    others = {milp.name: milp.nonzeros(problem) for milp in usable if milp.nonzeros}
    smaller = ", ".join(
        f"{other} ({count:,}{'' if count <= counting.MAX_NONZEROS else ', also too many'})"
        for other, count in sorted(others.items(), key=lambda entry: entry[1])
        if count < nonzeros
    )
    raise InputError(
        f"{name} would have {nonzeros:,} non-zeros at n = {problem.size}, past the limit of "
        f"{counting.MAX_NONZEROS:,}; smaller formulations: {smaller or 'none'}"
    )


def is_model(choice: object) -> bool:
    """Tell a Pyomo model, without importing Pyomo."""
    return hasattr(choice, "component_data_objects")

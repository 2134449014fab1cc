"""The MILPs by name, and users' own builders behind the same interface."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pkgutil import resolve_name
from typing import Any, TypeAlias

from qapmodels.basics.caps import MAX_SIZE
from qapmodels.basics.errors import InputError, NotApplicableError, SolverError, require_choice
from qapmodels.basics.users_code import (
    FILE_AND_FUNCTION,
    load_function,
    name_of_function,
    names_a_file,
)
from qapmodels.models import counting
from qapmodels.models.expressions import Model
from qapmodels.models.suitability import suited_formulation
from qapmodels.problem.square.subproblem import Subproblem

Builder: TypeAlias = Callable[[Subproblem], Model]
"""Returns a model to minimize, whose binary ``x[i,p]`` puts facility i at location p."""

MilpChoice: TypeAlias = str | Builder | Model
"""A name, ``FILE.py:FUNCTION``, a builder, or a model that extends one of `build_model`."""


@dataclass(frozen=True)
class Milp:
    """A formulation, with an estimate of its non-zeros if it is one of ours.

    Attributes
    ----------
    is_extended
        Whether it is a model to which the user has added rows, which may leave no assignment.
    largest_compared
        The largest size at which a default comparison runs it.
    has_costs_in_rows
        Whether it is one of ours with flows or distances in its rows, as well as in its objective.
    """

    name: str
    builder: Builder
    nonzeros: Callable[[Subproblem], int] | None = None
    is_extended: bool = False
    users_function: Builder | None = None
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

    def build(self, problem: Subproblem) -> Model:
        """Return the model of a subproblem."""
        from pyomo.common.gc_manager import PauseGC

        self.check_size(problem)
        with PauseGC():  # collections would double the time, and find nothing to free
            return self.builder(problem)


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
_AUTO: Milp = Milp(
    AUTO,
    lambda problem: _AUTO.chosen_for(problem).builder(problem),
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


def find_milp(choice: MilpChoice) -> Milp:
    """Return the MILP that a user has chosen."""
    if is_model(choice):
        model: Model = choice
        return replace(_users(model.name, partial(_minimizing_copy, model)), is_extended=True)
    if callable(choice):
        return _users(name_of_function(choice), choice)
    if not isinstance(choice, str):
        raise InputError(f"a MILP is a name, a builder or a Pyomo model, not {choice!r:.60}")
    if names_a_file(choice):
        return _users(*load_function(choice))
    require_choice("MILP", choice, [*MILPS, AUTO, FILE_AND_FUNCTION])
    return MILPS.get(choice, _AUTO)


def is_model(choice: object) -> bool:
    """Tell a Pyomo model, without importing Pyomo."""
    return hasattr(choice, "component_data_objects")


def _minimizing_copy(model: Model, _: Subproblem) -> Model:
    from qapmodels.models.transforms import negate_objective, objective_of

    copy = model.clone()
    if not objective_of(copy).is_minimizing():
        negate_objective(copy)
    return copy


def _users(name: str, builder: Builder) -> Milp:
    """Check a user's model, and add the forbidden pairs and the rules, which textbooks lack."""

    def build(problem: Subproblem) -> Model:
        from qapmodels.models.assignment import forbid_pairs
        from qapmodels.models.rules import add_rules
        from qapmodels.models.transforms import objective_of

        model, indices = builder(problem), range(problem.size)
        x = getattr(model, "x", ())
        if len(x) != problem.size**2 or not all((i, p) in x for i in indices for p in indices):
            raise SolverError(f"{name} must have x[i,p] for i and p in range({problem.size})")
        if not objective_of(model).is_minimizing():
            raise SolverError(f"{name} must minimize: a maximization reaches it already negated")
        forbid_pairs(model, problem)
        add_rules(model, problem, dict(model.x.items()))
        return model

    return Milp(name, build, users_function=builder)

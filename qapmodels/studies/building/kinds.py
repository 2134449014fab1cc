"""Every model that can be built by name. Each kind declares what it takes, and how it is built."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sized
from dataclasses import dataclass, fields, replace
from functools import partial
from typing import ClassVar, NamedTuple

from qapmodels.basics.arguments import spelled
from qapmodels.basics.errors import InputError, require_choice
from qapmodels.models import build_formulation
from qapmodels.models.catalogue import AUTO_MILP, MILPS, QUADRATIC, QUBO, Milp
from qapmodels.models.expressions import Model
from qapmodels.problem import Key, Problem
from qapmodels.solvers.bounds.registry import ALIASES, BOUNDS, ILAP, LAP, BoundKind
from qapmodels.solvers.intake.choice import find_milp
from qapmodels.solvers.intake.own_milp import OWN_MODELS, MilpChoice, is_users
from qapmodels.studies.building.penalties import GivenPenalties, penalties_by_index
from qapmodels.studies.building.tables import check_tables, network_of


@dataclass(frozen=True)
class ModelOptions:
    """The arguments of `build_model`, which describes them."""

    relax: bool = False
    penalties: GivenPenalties | None = None
    at: tuple[Key, Key] | None = None
    successor: Key | None = None
    penalty: float | None = None


class Description(NamedTuple):
    """What a file's header says of its model."""

    title: str
    source: str | None = None
    mathematics: str = ""


class ModelKind(ABC):
    """Pyomo is imported only when a model is built."""

    takes: ClassVar[frozenset[str]] = frozenset()
    """Its options, besides ``relax``."""
    formats: ClassVar[tuple[str, ...]] = ("lp", "mps")
    takes_a_start: ClassVar[bool] = False
    has_relaxation: ClassVar[bool] = True

    def __init__(self, name: str) -> None:
        self.name = name

    def check(self, problem: Problem, options: ModelOptions) -> None:
        """Refuse what cannot be built, before any work."""
        for option in fields(options):
            is_given = getattr(options, option.name) is not None
            if is_given and option.name not in {"relax", *self.takes}:
                takers = " and ".join(n for n, kind in KINDS.items() if option.name in kind.takes)
                raise InputError(f"{_MEANINGS[option.name]} for {takers} only")
        self._check(problem, options)

    @abstractmethod
    def _check(self, problem: Problem, options: ModelOptions) -> None: ...

    @abstractmethod
    def build(self, problem: Problem, options: ModelOptions) -> Model:
        """Return the model, in the problem's own sense."""

    @abstractmethod
    def describe(self, problem: Problem, options: ModelOptions) -> Description: ...


class Formulation(ModelKind):
    """An exact model of the whole problem: a MILP, or the quadratic program."""

    takes_a_start = True

    def __init__(self, milp: Milp) -> None:
        super().__init__(milp.name)
        self._milp = milp

    def _check(self, problem: Problem, options: ModelOptions) -> None:
        self._milp.check_size(problem.square)

    def build(self, problem: Problem, options: ModelOptions) -> Model:
        return build_formulation(problem, self._milp, relax=options.relax)

    def describe(self, problem: Problem, options: ModelOptions) -> Description:
        from qapmodels.models.statement import statement_of

        milp = self._milp.chosen_for(problem.square)
        relaxed = " It is relaxed to an LP." if options.relax else ""
        if not milp.is_ours:
            return Description(f"Your own model {milp.name}.{relaxed}")
        if milp.name not in MILPS:
            return Description(f"The QAP as a binary quadratic program.{relaxed}")
        statement = statement_of(milp.name)
        return Description(statement.title + relaxed, statement.source, statement.mathematics)


class Qubo(Formulation):
    """The quadratic program with its constraints as penalties."""

    takes = frozenset({"penalty"})
    formats = ("lp", "mps", "json")
    has_relaxation = False

    def _check(self, problem: Problem, options: ModelOptions) -> None:
        super()._check(problem, options)
        if options.penalty is not None and not 0 < options.penalty < math.inf:
            raise InputError(f"the penalty must be a positive number, not {options.penalty}")

    def build(self, problem: Problem, options: ModelOptions) -> Model:
        from qapmodels.models import qubo

        milp = replace(self._milp, builder=partial(qubo.build, penalty=options.penalty))
        return build_formulation(problem, milp, relax=options.relax)

    def describe(self, problem: Problem, options: ModelOptions) -> Description:
        return Description("The QAP as a QUBO: each broken constraint pays a penalty.")


class RelaxedMilp(ModelKind):
    """A bound that is the optimum of a MILP's LP relaxation."""

    def __init__(self, bound: BoundKind, milp: Milp) -> None:
        super().__init__(bound.name)
        self._bound, self._formulation = bound, Formulation(milp)

    def _check(self, problem: Problem, options: ModelOptions) -> None:
        check_tables(problem, self._bound)
        self._formulation.check(problem, options)

    def build(self, problem: Problem, options: ModelOptions) -> Model:
        return self._formulation.build(problem, ModelOptions(relax=True))

    def describe(self, problem: Problem, options: ModelOptions) -> Description:
        return self._formulation.describe(problem, ModelOptions(relax=True))


class OuterLap(ModelKind):
    """A bound that is the optimum of one LAP, over a table of costs."""

    def __init__(self, bound: BoundKind) -> None:
        super().__init__(bound.name)
        self._bound = bound

    def _check(self, problem: Problem, options: ModelOptions) -> None:
        check_tables(problem, self._bound)

    def build(self, problem: Problem, options: ModelOptions) -> Model:
        from qapmodels.studies.building.bound_models import outer_lap

        return outer_lap(problem, self._bound)

    def describe(self, problem: Problem, options: ModelOptions) -> Description:
        title = f"The linear assignment problem whose optimum is the bound {self.name}."
        return Description(title, self._bound.source)


class Tdtsp(ModelKind):
    """One unit of flow through the phase network."""

    takes = frozenset({"penalties"})
    formats = ("lp", "mps", "graphml")

    def __init__(self, bound: BoundKind) -> None:
        super().__init__(bound.name)
        self._bound = bound

    def _check(self, problem: Problem, options: ModelOptions) -> None:
        check_tables(problem, self._bound)
        if options.penalties is not None:
            penalties_by_index(problem, options.penalties)

    def build(self, problem: Problem, options: ModelOptions) -> Model:
        from qapmodels.studies.building.bound_models import tdtsp

        given = options.penalties
        penalties = None if given is None else penalties_by_index(problem, given)
        return tdtsp(problem, network_of(problem, self._bound), penalties, relax=options.relax)

    def describe(self, problem: Problem, options: ModelOptions) -> Description:
        if options.penalties is not None:
            what = "its shortest path under the given penalties, which is a bound"
        elif options.relax:
            what = "the LP with one visit per facility, which is the bound at the best penalties"
        else:
            what = "its shortest path that visits every facility once, which is a bound"
        return Description(f"The phase network of {self.name}: {what}.", self._bound.source)


class InnerLap(ModelKind):
    """The LAP or ILAP behind one entry of a cost table, or behind one arc."""

    takes = frozenset({"at", "successor"})

    def __init__(self, bound: BoundKind) -> None:
        super().__init__(f"inner-{bound.name}")
        self._bound = bound

    def _check(self, problem: Problem, options: ModelOptions) -> None:
        if problem.square.rules:
            raise InputError(
                f"an {self.name} cannot hold pair rules or a limit on moves: choose a MILP"
            )
        if isinstance(options.at, str) or not isinstance(options.at, Sized) or len(options.at) != 2:
            needed = "the facility and the location of its table entry"
            raise InputError(f"{self.name} needs {spelled('at')}: {needed}")
        check_tables(problem, self._bound, self.name)

    def build(self, problem: Problem, options: ModelOptions) -> Model:
        from qapmodels.studies.building.bound_models import inner_lap

        assert options.at is not None
        return inner_lap(problem, self._bound.charging, options.at, options.successor)

    def describe(self, problem: Problem, options: ModelOptions) -> Description:
        assert options.at is not None
        entry = "{!r} at {!r}".format(*options.at)
        if options.successor is not None:
            entry += f", followed by {options.successor!r}"
        title = f"The assignment problem behind one table entry of {self._bound.name}: {entry}."
        return Description(title, self._bound.source)


def _kind_of(bound: BoundKind) -> ModelKind:
    if bound.relaxes:
        return RelaxedMilp(bound, MILPS[bound.relaxes])
    return Tdtsp(bound) if bound.has_network else OuterLap(bound)


KINDS = {
    kind.name: kind
    for kind in (
        *map(Formulation, (*MILPS.values(), AUTO_MILP, QUADRATIC)),
        Qubo(QUBO),
        *map(_kind_of, BOUNDS.values()),
        InnerLap(LAP),
        InnerLap(ILAP),
    )
}

_MEANINGS = {
    "penalties": "penalties are",
    "penalty": "a penalty without a facility is",
    "at": "a table entry is",
    "successor": "a successor is",
}


def find_kind(choice: MilpChoice) -> ModelKind:
    """Return the kind of model that a user has chosen."""
    if not isinstance(choice, str) or is_users(choice):
        return Formulation(find_milp(choice))
    require_choice("model", choice, [*KINDS, *ALIASES, *OWN_MODELS])
    return KINDS[ALIASES.get(choice, choice)]

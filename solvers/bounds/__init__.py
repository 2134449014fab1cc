"""The lower bounds, one per file, behind the protocol `Bound`."""

import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pkgutil import resolve_name
from typing import Any, TypeAlias

from qapmodels.basics.caps import MAX_SIZE
from qapmodels.basics.errors import (
    BoundError,
    InputError,
    NotApplicableError,
    SolverError,
    require_choice,
)
from qapmodels.basics.users_code import (
    FILE_AND_FUNCTION,
    load_function,
    name_of_function,
    names_a_file,
)
from qapmodels.models.catalogue import MILPS
from qapmodels.problem import Problem
from qapmodels.problem.charging import Charging
from qapmodels.problem.costs import KoopmansBeckmann
from qapmodels.problem.subproblem import Subproblem
from qapmodels.solvers.bounds.own import OwnBound
from qapmodels.solvers.bounds.protocol import Bound, Charges
from qapmodels.solvers.bounds.spectral.bound import SpectralBound
from qapmodels.solvers.compiled.cache import is_compiled

ENGINES = ("compiled", "pyomo")
# The pyomo engine proves this size in a second or two.
_LARGEST_QUICK = 7


@dataclass(frozen=True)
class BoundKind:
    """What is known of a bound without loading it: Pyomo and Numba each take half a second.

    Attributes
    ----------
    family
        The module or the folder that holds its class.
    largest
        The largest size that it takes.
    largest_modelled
        The largest size that its Pyomo models solve in a few seconds.
    function
        For the family "own": what gives its value, or its LP.
    is_default
        Whether it runs when the user names no bound.
    """

    name: str
    family: str
    charging: Charging
    largest: int
    largest_modelled: int
    function: Callable[[Subproblem], Any] | None = None
    is_users: bool = False
    is_default: bool = True

    @property
    def reach(self) -> int:
        """The largest size at which a default comparison runs it."""
        return self.largest

    @property
    def has_kernel(self) -> bool:
        """Whether the compiled engine can search by it."""
        return self.family not in ("own", "spectral")

    def obstacle(self, root: Subproblem) -> str | None:
        """Return why it does not apply to a problem, if it does not."""
        if self.family != "spectral":
            return None
        if not isinstance(root.costs, KoopmansBeckmann):
            return "it needs flows and distances, not four-index costs"
        return None if root.costs.is_symmetric() else "it needs symmetric flows or distances"

    @property
    def has_cuts(self) -> bool:
        return self.name == "dnn-cuts"

    @property
    def kernels(self) -> tuple[str, ...]:
        """What the compiled engine needs for it."""
        return ("rlt1", "dnn") if self.family == "dnn" else (self.family,)


BOUNDS = {
    kind.name: kind
    for kind in (
        BoundKind("lap", "lap", Charging.FULL, MAX_SIZE, 14),
        BoundKind("ilap", "lap", Charging.TRIANGULAR, MAX_SIZE, 14),
        BoundKind("tdtsp", "tdtsp", Charging.FULL, 300, 9),
        BoundKind("tdtsp-triangular", "tdtsp", Charging.TRIANGULAR, 300, 9),
        BoundKind("rlt1", "rlt1", Charging.FULL, 50, 10),
        BoundKind("dnn", "dnn", Charging.FULL, 40, 10),
        BoundKind("dnn-cuts", "dnn", Charging.FULL, 40, 10, is_default=False),
        BoundKind("eigenvalue", "spectral", Charging.FULL, MAX_SIZE, 14, is_default=False),
        BoundKind("qpb", "spectral", Charging.FULL, 500, 14, is_default=False),
        BoundKind("splitting", "spectral", Charging.FULL, 300, 14, is_default=False),
    )
}
USUAL_BOUNDS = [kind for kind in BOUNDS.values() if kind.is_default]

BoundChoice: TypeAlias = str | Callable[[Subproblem], Any] | BoundKind
"""A bound's name, a MILP's name for its relaxation, ``FILE.py:FUNCTION``, or a function."""


def available_engines() -> tuple[str, ...]:
    """Return the engines that can run, the default first."""
    return ENGINES if os.environ.get("NUMBA_DISABLE_JIT", "0") in ("", "0") else ("pyomo",)


def engine_for(root: Subproblem, kind: BoundKind, chosen: str | None = None) -> str:
    """Return the chosen engine, or the compiled one, unless the other is done before it compiles.

    A bound without a kernel runs on the pyomo engine, whatever is chosen for the others.
    """
    require_choice("engine", chosen or ENGINES[0], ENGINES)
    if not kind.has_kernel:
        return "pyomo"
    is_cold = not all(map(is_compiled, kind.kernels))
    return chosen or (
        "pyomo" if is_cold and root.size <= _LARGEST_QUICK else available_engines()[0]
    )


def find_bound(choice: BoundChoice, root: Subproblem | None = None) -> BoundKind:
    """Return the bound that a user has chosen, having checked that it can take a problem."""
    kind = choice if isinstance(choice, BoundKind) else _look_up(choice)
    if root is not None and root.size > kind.largest:
        raise InputError(
            f"the {kind.name} bound takes at most {kind.largest} free facilities, "
            f"for the memory and time of each step, and this problem has {root.size}: use lap"
        )
    if root is not None and (obstacle := kind.obstacle(root)):
        raise NotApplicableError(f"the {kind.name} bound does not apply: {obstacle}")
    return kind


def find_bounds(
    choices: BoundChoice | Iterable[BoundChoice], root: Subproblem | None = None
) -> list[BoundKind]:
    """Return one bound or several, each once."""
    kinds = [find_bound(choice, root) for choice in several_bounds(choices)]
    if len(names := [kind.name for kind in kinds]) > len(set(names)):
        raise InputError(f"each bound needs a name of its own, but they are {', '.join(names)}")
    return kinds


def several_bounds(choices: BoundChoice | Iterable[BoundChoice]) -> list[BoundChoice]:
    """Return one choice or several as a list, without repeats."""
    if isinstance(choices, Iterable) and not isinstance(choices, str):
        return list(dict.fromkeys(choices))
    return [choices]


def _look_up(choice: str | Callable[[Subproblem], Any]) -> BoundKind:
    if callable(choice):
        name, function = name_of_function(choice), choice
    elif isinstance(choice, str) and names_a_file(choice):
        name, function = load_function(choice)
    elif choice in MILPS:
        return BoundKind(f"{choice}-lp", "own", Charging.FULL, MAX_SIZE, 8, MILPS[choice].build)
    else:
        require_choice("bound", choice, [*BOUNDS, "a MILP's name", FILE_AND_FUNCTION])
        return BOUNDS[choice]
    name = f"your {name}" if name in BOUNDS else name
    return BoundKind(name, "own", Charging.FULL, MAX_SIZE, 8, function, is_users=True)


def default_bounds(root: Subproblem, engine: str) -> list[BoundKind]:
    """Return every bound that an engine can compute for a problem in a reasonable time."""
    slow = {"dnn": 20} if engine == "compiled" else dict.fromkeys(("rlt1", "dnn"), 10)
    return [kind for kind in USUAL_BOUNDS if root.size <= slow.get(kind.name, kind.largest)]


def load_charges(name: str, engine: str = "pyomo") -> Charges:
    """Return what computes the charges of one of our bounds, on the given engine."""
    require_choice("engine", engine, ENGINES)
    source = {
        "pyomo": "bounds.charges:ModelCharges",
        "compiled": "compiled.root_bounds:CompiledCharges",
    }
    charges: Charges = resolve_name(f"qapmodels.solvers.{source[engine]}")(BOUNDS[name].charging)
    return charges


def load_bound(choice: BoundChoice, engine: str = "pyomo") -> Bound:
    """Return a bound, with its charges from the given engine."""
    kind = find_bound(choice)
    if kind.function:
        return OwnBound(kind.name, kind.function)
    if kind.family == "spectral":
        return SpectralBound(kind.name)
    module = "dnn.bound" if kind.family == "dnn" else kind.family
    make = resolve_name(f"{__name__}.{module}:{kind.family.capitalize()}Bound")
    options = {"cutting": kind.has_cuts} if kind.family == "dnn" else {}
    bound: Bound = make(load_charges(kind.name, engine), **options)
    return bound


@contextmanager
def naming_nodes(problem: Problem) -> Iterator[None]:
    """Say in the user's names at which node their bound has failed."""
    try:
        yield
    except BoundError as error:
        cause, placed = error.args
        raise SolverError(f"at {problem.name_node(placed)}, {cause}") from error.__cause__

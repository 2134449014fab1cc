"""Options of several commands."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass
from itertools import pairwise
from pathlib import Path
from typing import Annotated, Any

import typer

from qapmodels.basics.errors import InputError
from qapmodels.models.catalogue import AUTO, MILPS
from qapmodels.problem import Key
from qapmodels.solvers.backends import FAMILIES
from qapmodels.solvers.bounds.registry import ALIASES, BOUNDS
from qapmodels.solvers.engines.loading import ENGINES
from qapmodels.solvers.intake.own_milp import OWN_MODELS, names_a_model_file
from qapmodels.solvers.search.options import ORDERS, PENALTIES, STRATEGIES, SearchOptions

YOUR_OWN = f"or your own {', '.join(OWN_MODELS)}"


def choice(flag: str, what: str, names: Iterable[str], *aliases: str, **more: Any) -> Any:
    """Return an option that takes a name. The library checks it, so its error is the same."""
    return typer.Option(*aliases, flag, metavar="NAME", help=f"{what}: {', '.join(names)}.", **more)


def milp_option(what: str) -> Any:
    """Return the option that names a MILP."""
    return choice("--milp", what, [*MILPS, f"{AUTO} (also if bare)", YOUR_OWN])


def with_default_milp(arguments: list[str]) -> list[str]:
    """Give a bare ``--milp`` its value. Typer has no options whose value is optional."""
    completed = []
    for argument, following in pairwise([*arguments, "--"]):
        completed.append(argument)
        if argument == "--milp" and (following.startswith("-") or _is_instance(following)):
            completed.append(AUTO)
    return completed


def _is_instance(word: str) -> bool:
    return Path(word).is_file() and not names_a_model_file(word)


def read_penalties(texts: list[str]) -> tuple[dict[Key, float], float | None]:
    """Return the values of ``--penalty``: those by facility, and the one that names none."""
    penalties: dict[Key, float] = {}
    single = None
    for text in texts:
        facility, is_named, value = text.rpartition("=")
        if facility in penalties:
            raise InputError(f"--penalty names {facility!r} twice")
        try:
            if is_named:
                penalties[facility] = float(value)
            else:
                single = float(value)
        except ValueError:
            raise InputError(f"--penalty takes FACILITY=NUMBER or a number, not {text!r}") from None
    return penalties, single


SOLVER_CHOICES = ("highs (the default)", *FAMILIES, "or any that Pyomo finds")
BOUND_CHOICES = (*BOUNDS, *ALIASES, "a MILP for its relaxation", YOUR_OWN)

SolverName = Annotated[
    str | None,
    choice("--solver", "For MILPs", SOLVER_CHOICES),
]
SchedulerAddress = Annotated[
    str | None,
    typer.Option("--scheduler", metavar="ADDRESS", help="Work on this Dask scheduler's workers."),
]
BoundList = Annotated[
    list[str] | None, choice("--bound", "Only this bound (repeatable)", BOUND_CHOICES)
]
Engine = Annotated[str | None, choice("--engine", "What computes the bounds", ENGINES)]
Penalties = Annotated[str | None, choice("--penalties", "The source of TDTSP penalties", PENALTIES)]
Seed = Annotated[
    int, typer.Option(metavar="N", min=0, max=2**31 - 1, help="The seed of all random choices.")
]


@dataclass(frozen=True)
class SearchFlags:
    """The search"""

    strategy: Annotated[str, choice("--strategy", "The next node", STRATEGIES)] = (
        SearchOptions.strategy
    )
    order: Annotated[str, choice("--order", "The order of the locations", ORDERS)] = (
        SearchOptions.order
    )
    penalties: Penalties = None
    heuristic: Annotated[bool, typer.Option(help="Look for assignments by the heuristic too.")] = (
        True
    )

    dominance: Annotated[
        bool | None,
        typer.Option(help="The dominance test. By default it is on wherever it is valid."),
    ] = None
    dominance_megabytes: Annotated[
        float, typer.Option(metavar="MB", help="The most memory for the dominance test.")
    ] = SearchOptions.dominance_megabytes

    def options(self) -> SearchOptions:
        return SearchOptions(**asdict(self))

"""The options that bring in a user's own model."""

from collections.abc import Iterable
from typing import Annotated, Any

import typer

from qapmodels.basics.errors import InputError
from qapmodels.solvers.intake.own_milp import OwnMilp, is_users, names_a_model_file

_COMMAND = "a program that reads {dat}, {json} or {ampl}, and writes {lp} or {mps}"

MilpCommand = Annotated[
    str | None, typer.Option(metavar="COMMAND", help=f"Your own MILP, from {_COMMAND}.")
]
MilpCommands = Annotated[
    list[str] | None,
    typer.Option(metavar="COMMAND", help=f"Your own MILP, from {_COMMAND} (repeatable)."),
]
BoundCommand = Annotated[
    str | None,
    typer.Option(metavar="COMMAND", help="As a bound: the LP relaxation of such a program's MILP."),
]
BoundCommands = Annotated[
    list[str] | None,
    typer.Option(
        metavar="COMMAND", help="As a bound: the LP relaxation of a program's MILP (repeatable)."
    ),
]
XPattern = Annotated[
    str | None,
    typer.Option(
        "--x",
        metavar="PATTERN",
        help='How your model names its assignment variables, such as "assign[{p},{i}]".',
    ),
]


class OwnModels:
    """Joins names, commands and ``--x`` to the choices that the library takes."""

    def __init__(self, x: str | None) -> None:
        self._x, self._is_x_used = x, False

    def milps(self, names: Iterable[str] | None, commands: Iterable[str] | None) -> list[Any]:
        named = [self._own(name) if is_users(name) else name for name in names or ()]
        return named + [self._own(command=command) for command in commands or ()]

    def bounds(self, names: Iterable[str] | None, commands: Iterable[str] | None) -> list[Any]:
        """A function that is a bound gets each node, and needs no assignment variables."""
        named = [self._own(name) if names_a_model_file(name) else name for name in names or ()]
        return named + [self._own(command=command) for command in commands or ()]

    def milp(self, name: str | None, command: str | None) -> Any:
        return _at_most_one("--milp", self.milps(_listed(name), _listed(command)))

    def bound(self, name: str | None, command: str | None) -> Any:
        return _at_most_one("--bound", self.bounds(_listed(name), _listed(command)))

    def check(self) -> None:
        """Call this once all choices are made."""
        if self._x is not None and not self._is_x_used:
            raise InputError("--x needs a model of your own, from --milp or --milp-command")

    def _own(self, model: str | None = None, *, command: str | None = None) -> str | OwnMilp:
        self._is_x_used = True
        if model is not None and self._x is None:
            return model
        return OwnMilp(model, command=command, x=self._x)


def _listed(value: str | None) -> list[str]:
    return [] if value is None else [value]


def _at_most_one(flag: str, choices: list[Any]) -> Any:
    if len(choices) > 1:
        raise InputError(f"give either {flag} or {flag}-command, and not both")
    return choices[0] if choices else None

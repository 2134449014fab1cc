"""Look up the MILP that a user has chosen: one of ours, or their own from any source."""

import os
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, TypeAlias

from qapmodels.basics.errors import (
    InputError,
    require_choice,
)
from qapmodels.basics.files import PathLike
from qapmodels.basics.users_code import (
    FILE_AND_FUNCTION,
    names_a_file,
)
from qapmodels.io.symbols import check_pattern
from qapmodels.models.catalogue import AUTO, AUTO_MILP, MILPS, Builder, Milp
from qapmodels.models.expressions import Model

MODEL_ENDINGS = (".lp", ".mps")
OWN_MODELS = (FILE_AND_FUNCTION, *(f"FILE{ending}" for ending in MODEL_ENDINGS))


@dataclass(frozen=True, eq=False)
class OwnMilp:
    """Your own model, where more has to be said of it than a builder or a file's name.

    It goes wherever a MILP does, and also in the place of a bound, for its LP relaxation.

    Attributes
    ----------
    model
        A builder, ``"FILE.py:FUNCTION"``, a model of any layer, or an ``.lp`` or ``.mps`` file.
    command
        In place of ``model``: a program with its arguments. It reads the instance ``{dat}``,
        ``{json}`` or ``{ampl}``, and writes the model ``{lp}`` or ``{mps}``.
    x
        How the assignment variables are named, such as ``"assign[{p},{i}]"``.
    name
        What results and tables call it.

    Examples
    --------
    >>> import qapmodels as qm
    >>> _ = qm.export("data/clinic.json", "clinic.lp", "xia-yuan")
    >>> milp = qm.OwnMilp("clinic.lp", x="x({i}_{p})", name="from a file")
    >>> result = qm.solve("data/clinic.json", milp=milp)
    >>> result.objective, result.unverified_bound
    (3381.0, 'from a file')
    """

    model: Any = None
    command: str | Sequence[str] | None = field(default=None, kw_only=True)
    x: str | None = field(default=None, kw_only=True)
    name: str | None = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        if (self.model is None) == (self.command is None):
            raise InputError("an OwnMilp needs either a `model` or a `command`")
        if self.x is not None:
            check_pattern(self.x)


MilpChoice: TypeAlias = str | PathLike | Builder | Model | OwnMilp
"""A name, ``FILE.py:FUNCTION``, a model file, a builder, a model of any layer, or an `OwnMilp`."""


def names_a_model_file(choice: object) -> bool:
    is_path = isinstance(choice, str | os.PathLike)
    return is_path and os.fspath(choice).lower().endswith(MODEL_ENDINGS)  # type: ignore[call-overload]


def is_users(choice: object) -> bool:
    """Tell a user's own model from the name of one of ours."""
    return not isinstance(choice, str) or names_a_file(choice) or names_a_model_file(choice)


def find_milp(choice: MilpChoice) -> Milp:
    """Return the MILP that a user has chosen."""
    if is_users(choice):
        from qapmodels.solvers.intake.users_milp import users_milp

        return users_milp(choice if isinstance(choice, OwnMilp) else OwnMilp(choice))
    require_choice("MILP", choice, [*MILPS, AUTO, *OWN_MODELS])
    return MILPS.get(str(choice), AUTO_MILP)


def find_milps(choices: MilpChoice | Iterable[MilpChoice]) -> list[Milp]:
    """Return one MILP or several, each once. Functions of the same name take their file's name."""
    several = list({_identity(choice): choice for choice in listed(choices)}.values())
    milps = [find_milp(choice) for choice in several]
    uses = Counter(milp.name for milp in milps)
    for k, choice in enumerate(several):
        given = choice.model if isinstance(choice, OwnMilp) else choice
        if uses[milps[k].name] > 1 and isinstance(given, str) and names_a_file(given):
            milps[k] = replace(milps[k], name=Path(given).name)
    return milps


def listed(choices: Any) -> list[Any]:
    """Return one choice or several as a list. Some layers' models are iterable too."""
    if isinstance(choices, str) or not isinstance(choices, Iterable):
        return [choices]
    if isinstance(choices, list | tuple | dict):
        return list(choices)
    from qapmodels.solvers.intake.layers import layer_of

    return [choices] if layer_of(choices) else list(choices)


def _identity(choice: object) -> object:
    return choice if isinstance(choice, str | os.PathLike) else id(choice)

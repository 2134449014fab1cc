"""The ways in which a user names a model of their own."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, TypeAlias

from qapmodels.basics.errors import (
    InputError,
)
from qapmodels.basics.files import PathLike
from qapmodels.basics.users_code import (
    FILE_AND_FUNCTION,
    names_a_file,
)
from qapmodels.io.symbols import check_pattern
from qapmodels.models.catalogue import Builder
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
    return isinstance(choice, str | os.PathLike) and str(choice).lower().endswith(MODEL_ENDINGS)


def is_users(choice: object) -> bool:
    """Tell a user's own model from the name of one of ours."""
    return not isinstance(choice, str) or names_a_file(choice) or names_a_model_file(choice)

"""Look up the MILP that a user has chosen: one of ours, or their own from any source."""

import os
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

from qapmodels.basics.errors import (
    require_choice,
)
from qapmodels.basics.users_code import (
    names_a_file,
)
from qapmodels.models.catalogue import AUTO, AUTO_MILP, MILPS, Milp
from qapmodels.solvers.intake.own_milp import OWN_MODELS, MilpChoice, OwnMilp, is_users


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

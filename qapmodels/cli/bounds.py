"""``qapmodels bounds``"""

from typing import Annotated

import typer

import qapmodels as qm
from qapmodels.basics.errors import InputError
from qapmodels.cli.groups import with_groups
from qapmodels.cli.options import BoundList, Engine, Penalties, read_penalties
from qapmodels.cli.output import JsonFlag, show, show_json
from qapmodels.cli.own_models import (
    OwnModels,
    XPattern,
)
from qapmodels.cli.source import File, Source
from qapmodels.solvers.strategy.compatibility import check_options
from qapmodels.views.terminal import bounds_view


@with_groups
def bounds(
    file: File = None,
    *,
    source: Source,
    bound: BoundList = None,
    bound_command: Annotated[
        list[str] | None,
        typer.Option(
            "--bound-command",
            "--milp-command",
            metavar="COMMAND",
            help="The LP relaxation of the MILP that a program of yours writes (repeatable).",
        ),
    ] = None,
    x: XPattern = None,
    engine: Engine = None,
    penalties: Penalties = None,
    penalty: Annotated[
        list[str] | None,
        typer.Option(metavar="F=VALUE", help="Your own TDTSP penalty for a facility (repeatable)."),
    ] = None,
    as_json: JsonFlag = False,
) -> None:
    """Compute root bounds, with their gaps where an optimum is quick to find.

    They are not raised to a whole cost, and take the locations in the file's order.
    """
    given, unnamed = read_penalties(penalty or [])
    if unnamed is not None:
        raise InputError("--penalty takes FACILITY=NUMBER here")
    check_options({"penalty": penalty, "penalties": penalties})
    own = OwnModels(x)
    chosen = own.bounds(bound, bound_command) or None
    own.check()
    found = qm.bounds(source.load(file), chosen, engine=engine, penalties=given or penalties)
    if as_json:
        show_json(found.to_dict())
    else:
        show(bounds_view(found))

"""The kinds of file that can be exported."""

from pathlib import Path

from qapmodels.basics.files import PathLike
from qapmodels.models.catalogue import DEFAULT_MILP
from qapmodels.studies.building.kinds import KINDS

FORMATS = ("lp", "mps", "graphml", "json")
START_READERS = ("gurobi", "scip", "highs", "cbc", "cplex")


def models_in(format_: str) -> list[str]:
    """Return the names of the models that a format can hold."""
    return [name for name, kind in KINDS.items() if format_ in kind.formats]


def default_model(path: PathLike) -> str:
    """Return the model that a file of this name gets if none is chosen."""
    usable = models_in(Path(path).suffix.lower().removeprefix("."))
    return usable[0] if usable and DEFAULT_MILP not in usable else DEFAULT_MILP

"""What can be exported, by name."""

from pathlib import Path

from qapmodels.basics.files import PathLike
from qapmodels.models.catalogue import AUTO, DEFAULT_MILP, MILPS, QUADRATIC, QUBO
from qapmodels.solvers.bounds.registry import BOUNDS

FORMATS = ("lp", "mps", "graphml", "json")
START_READERS = ("gurobi", "scip", "highs", "cbc", "cplex")
INNER_MODELS = ("inner-lap", "inner-ilap")
NETWORK_MODELS = ("tdtsp", "tdtsp-triangular")
MODELS = (*MILPS, AUTO, QUADRATIC.name, QUBO.name, *BOUNDS, *INNER_MODELS)


def default_model(path: PathLike) -> str:
    """Return the model that a file of this name gets if none is chosen."""
    by_ending = {".graphml": NETWORK_MODELS[0], ".json": QUBO.name}
    return by_ending.get(Path(path).suffix.lower(), DEFAULT_MILP)

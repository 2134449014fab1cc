"""Write any model to a file."""

from pathlib import Path

from qapmodels.basics.files import PathLike
from qapmodels.io import ProblemLike, as_problem
from qapmodels.problem import Key, Problem
from qapmodels.problem.inputs.assignments import Assignment
from qapmodels.solvers.intake.own_milp import MilpChoice
from qapmodels.studies.building.kinds import ModelOptions, find_kind
from qapmodels.studies.building.penalties import GivenPenalties
from qapmodels.studies.export.formats import default_model


def export(
    problem: ProblemLike,
    path: PathLike,
    model: MilpChoice | None = None,
    *,
    relax: bool = False,
    penalties: GivenPenalties | None = None,
    at: tuple[Key, Key] | None = None,
    successor: Key | None = None,
    penalty: float | None = None,
    start: Assignment | None = None,
    solver: str = "gurobi",
) -> list[Path]:
    """Write a model of `build_model` to a file, or the network of `phase_network`.

    Parameters
    ----------
    problem
        A problem, or the path of an instance.
    path
        Its ending chooses the format: ``.lp`` or ``.mps`` for any model, ``.graphml`` for a phase
        network, or ``.json`` for a QUBO that dimod reads.
    model
        Any ``name`` of `build_model`, or a model that you have extended from it.
    relax, penalties, at, successor, penalty
        As in `build_model`.
    start
        An assignment to write beside the model, as the MIP start ``NAME.mst``.
    solver
        Who is to read the start: "gurobi", "scip", "highs", "cbc" or "cplex". A start for "cbc" is
        refused for a maximization whose objective is negative, which CBC would solve wrongly.

    Returns
    -------
    list of pathlib.Path
        The files. Beside a model, ``NAME.names.json`` maps its symbols to your names.

    Examples
    --------
    >>> import qapmodels as qm
    >>> files = qm.export("data/clinic.json", "clinic.lp", "xia-yuan")
    >>> [file.name for file in files]
    ['clinic.lp', 'clinic.lp.names.json']
    """
    from qapmodels.studies.export.model_file import ModelFile

    loaded = as_problem(problem)
    instance = None if isinstance(problem, Problem) else Path(problem).name
    kind = find_kind(default_model(path) if model is None else model)
    options = ModelOptions(relax, penalties, at, successor, penalty)
    return ModelFile(loaded, instance, Path(path), kind, options, start, solver).write()

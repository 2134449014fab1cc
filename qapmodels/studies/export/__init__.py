"""Write any model to a file."""

from collections.abc import Mapping
from pathlib import Path

from qapmodels.basics.files import PathLike
from qapmodels.models.catalogue import MilpChoice
from qapmodels.problem import Key, Problem
from qapmodels.problem.inputs.assignments import Assignment
from qapmodels.studies.export.choices import default_model


def export(
    problem: Problem,
    path: PathLike,
    model: MilpChoice | None = None,
    *,
    relax: bool = False,
    penalties: Mapping[Key, float] | None = None,
    at: tuple[Key, Key] | None = None,
    successor: Key | None = None,
    penalty: float | None = None,
    start: Assignment | None = None,
    solver: str = "gurobi",
) -> list[Path]:
    """Write a model as ``.lp`` or ``.mps``, a network as ``.graphml``, or a QUBO as ``.json``.

    Returns the files: a model also gets ``NAME.names.json``, from its symbols to your names.

    Parameters
    ----------
    model
        A MILP, by name, as a builder or as a model that you extended; "quadratic" or "qubo";
        the outer LAP "lap" or "ilap"; "inner-lap" or "inner-ilap"; or the exact TDTSP "tdtsp" or
        "tdtsp-triangular".
    relax
        Write the LP relaxation.
    penalties
        For a TDTSP: write its shortest-path LP, with these penalties by facility and 0 for others.
    at, successor
        For an inner problem: its facility and location, and for an arc of the network, the
        facility at the next location.
    penalty
        For "qubo": what a broken constraint costs. The default is provably enough.
    start, solver
        An assignment to write as the MIP start ``NAME.mst``, and who is to read it: "gurobi",
        "scip", "highs", "cbc" or "cplex".
    """
    from qapmodels.studies.export.model_file import ModelFile

    name = default_model(path) if model is None else model
    choices = (relax, penalties, at, successor, penalty, start, solver)
    return ModelFile(problem, Path(path), name, *choices).write()

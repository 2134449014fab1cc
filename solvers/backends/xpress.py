"""FICO Xpress, through its Python package."""

import math
import warnings
from pathlib import Path

from qapmodels.basics.errors import SolverError
from qapmodels.solvers.backends.protocol import Ending, Outcome, Settings
from qapmodels.solvers.backends.watching import watch

_ENDINGS: dict[str, Ending] = {
    **dict.fromkeys(("NONE", "SOLVECOMPLETE", "MIPGAP"), "finished"),
    **dict.fromkeys(("TIMELIMIT", "USER", "CTRLC"), "deadline"),
    "NODELIMIT": "node_limit",
}


def version() -> str | None:
    try:
        import xpress
    except ImportError:
        return None
    return str(xpress.__version__)


def solve(path: Path, settings: Settings) -> Outcome:
    import xpress

    with warnings.catch_warnings(action="ignore", category=xpress.LicenseWarning):
        model = xpress.problem()
    controls, attributes = model.controls, model.attributes
    controls.outputlog = 0
    model.readProb(str(path))
    controls.timelimit = settings.seconds
    controls.miprelstop = settings.gap
    controls.miprelcutoff = 0.0  # by default it also drops nodes within 0.01% of its best
    if settings.nodes is not None:
        controls.maxnode = settings.nodes
    controls.randomseed = settings.seed
    controls.threads = settings.threads
    is_milp = attributes.mipents > 0
    watch(model.optimize, model.interrupt, settings)

    stop, found = xpress.StopType(attributes.stopstatus).name, attributes.solstatus
    if stop not in _ENDINGS or attributes.solvestatus == xpress.SolveStatus.FAILED:
        raise SolverError(f"it ended as {stop.lower()}")
    if found == xpress.SolStatus.INFEASIBLE:
        return Outcome("finished", None, math.inf, attributes.nodes)
    bound = attributes.bestbound if is_milp else -math.inf
    if found not in (xpress.SolStatus.OPTIMAL, xpress.SolStatus.FEASIBLE):
        return Outcome(_ENDINGS[stop], None, bound, attributes.nodes)
    values = {x.name: model.getSolution(x) for x in model.getVariable()}
    return Outcome(_ENDINGS[stop], attributes.objval, bound, attributes.nodes, values)

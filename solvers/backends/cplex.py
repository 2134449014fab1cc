"""CPLEX, through its Python package."""

import math
from pathlib import Path

from qapmodels.basics.errors import SolverError
from qapmodels.solvers.backends.protocol import Ending, Outcome, Settings
from qapmodels.solvers.backends.watching import watch

# The statuses of an LP, then those of a MILP with a solution and without one.
_INFEASIBLE = (3, 103)
_ENDINGS: dict[int, Ending] = {
    **dict.fromkeys((1, 101, 102, *_INFEASIBLE), "finished"),
    **dict.fromkeys((11, 13, 107, 108, 113, 114), "deadline"),
    **dict.fromkeys((105, 106), "node_limit"),
}


def version() -> str | None:
    try:
        import cplex
    except ImportError:
        return None
    return str(cplex.__version__)


def solve(path: Path, settings: Settings) -> Outcome:
    import cplex

    model = cplex.Cplex()
    for stream in ("log", "results", "warning", "error"):
        getattr(model, f"set_{stream}_stream")(None)
    model.read(str(path))
    parameters, tolerances = model.parameters, model.parameters.mip.tolerances
    parameters.timelimit.set(settings.seconds)
    tolerances.mipgap.set(min(settings.gap, 1.0))
    tolerances.absmipgap.set(0.0)
    if settings.nodes is not None:
        parameters.mip.limits.nodes.set(settings.nodes)
    parameters.randomseed.set(settings.seed % parameters.randomseed.max())
    parameters.threads.set(settings.threads)
    watch(model.solve, model.use_aborter(cplex.Aborter()).abort, settings)

    solution, status = model.solution, model.solution.get_status()
    if status not in _ENDINGS:
        raise SolverError(f"it ended as {solution.get_status_string()}")
    is_milp = status > 100
    nodes = solution.progress.get_num_nodes_processed() if is_milp else None
    if status in _INFEASIBLE:
        return Outcome("finished", None, math.inf, nodes)
    bound = solution.MIP.get_best_objective() if is_milp else -math.inf
    if not solution.is_primal_feasible():
        return Outcome(_ENDINGS[status], None, bound, nodes)
    values = dict(zip(model.variables.get_names(), solution.get_values(), strict=True))
    return Outcome(_ENDINGS[status], solution.get_objective_value(), bound, nodes, values)

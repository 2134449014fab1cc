"""Gurobi, through gurobipy."""

import math
from pathlib import Path

from qapmodels.basics.errors import SolverError
from qapmodels.solvers.backends.protocol import Ending, Outcome, Settings
from qapmodels.solvers.backends.watching import watch


def version() -> str | None:
    try:
        import gurobipy
    except ImportError:
        return None
    return ".".join(map(str, gurobipy.gurobi.version()))


def solve(path: Path, settings: Settings) -> Outcome:
    import gurobipy
    from gurobipy import GRB

    model = gurobipy.read(str(path), gurobipy.Env(params={"OutputFlag": 0}))
    model.Params.TimeLimit = settings.seconds
    model.Params.MIPGap, model.Params.MIPGapAbs = settings.gap, 0
    model.Params.NodeLimit = math.inf if settings.nodes is None else settings.nodes
    model.Params.Seed = settings.seed % GRB.MAXINT
    model.Params.Threads = settings.threads
    model.Params.DualReductions = 0  # or it may not tell infeasible from unbounded
    watch(model.optimize, model.terminate, settings)

    if model.Status == GRB.INFEASIBLE:
        return Outcome("finished", None, math.inf, int(model.NodeCount))
    endings: dict[int, Ending] = {
        GRB.OPTIMAL: "finished",
        GRB.TIME_LIMIT: "deadline",
        GRB.INTERRUPTED: "deadline",
        GRB.NODE_LIMIT: "node_limit",
    }
    if model.Status not in endings:
        raise SolverError(f"it ended with the status {model.Status}")
    return Outcome(
        endings[model.Status],
        model.ObjVal if model.SolCount else None,
        model.ObjBound if model.IsMIP else -math.inf,
        int(model.NodeCount),
        {x.VarName: x.X for x in model.getVars()} if model.SolCount else {},
    )

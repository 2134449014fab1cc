"""A problem as matrices, for the formats that cannot hold every problem."""

from collections.abc import Collection
from pathlib import Path

from qapmodels.basics.arrays import Floats
from qapmodels.basics.errors import InputError
from qapmodels.problem import Problem
from qapmodels.problem.names import numbered
from qapmodels.problem.square.costs import KoopmansBeckmann


def matrices_of(
    problem: Problem, path: Path, format: str, holds: Collection[str] = ()
) -> dict[str, Floats]:
    """Return the matrices. Refuse a problem that has more than these and what the format holds."""
    costs = problem.costs
    parts = {
        "four-index costs": not isinstance(costs, KoopmansBeckmann),
        "spare locations": len(problem.facilities) < len(problem.locations),
        "names": (problem.facilities, problem.locations) != tuple(map(numbered, costs.shape)),
        f"a {problem.kind}": problem.kind != "qap",
        "maximization": problem.maximize,
        "fixed or forbidden pairs": bool(problem.fixed or problem.forbidden),
        "rules": bool(problem.rules),
        "capacities": bool(problem.capacity),
        "a current layout": bool(problem.current),
    }
    if lost := [part for part, is_present in parts.items() if is_present and part not in holds]:
        raise InputError(f"{path}: {format} cannot hold {', '.join(lost)}; write .json instead")
    matrices = {"flow": problem.flow, "distance": problem.distance}
    if problem.linear.any():
        matrices["linear"] = problem.linear
    return matrices

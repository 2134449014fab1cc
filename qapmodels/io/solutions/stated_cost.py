"""The cost that a solution file states, against the cost of its assignment."""

import math
from pathlib import Path

from qapmodels.basics.arrays import Indices
from qapmodels.basics.digits import plain
from qapmodels.basics.notices import warn
from qapmodels.problem import Problem
from qapmodels.problem.assessment.evaluation import total_cost


def has_cost(problem: Problem, assignment: Indices, stated: float) -> bool:
    """Tell whether the stated cost is true. Only fractional costs may differ by rounding."""
    cost = total_cost(problem, assignment)
    if cost == stated:
        return True
    return not problem.precision.step and math.isclose(cost, stated, rel_tol=1e-9)


def check_stated_cost(path: Path, problem: Problem, assignment: Indices, stated: float) -> None:
    """Warn of a wrong cost, since the file may belong to another instance."""
    if not has_cost(problem, assignment, stated):
        cost = total_cost(problem, assignment)
        warn(f"{path}: the stated value {plain(stated)} is wrong: the cost is {plain(cost)}")

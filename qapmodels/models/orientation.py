"""Which matrix a formulation treats as the flows. In a QAPLIB file, either may be."""

from dataclasses import replace

import numpy as np

from qapmodels.basics.arrays import Floats, off_diagonal
from qapmodels.models.expressions import Expression, Model
from qapmodels.problem.square.costs import KoopmansBeckmann
from qapmodels.problem.square.subproblem import Subproblem


def transposed(problem: Subproblem) -> Subproblem:
    """Let facilities and locations change roles. The rules are left to `assignment_model`."""
    return replace(
        problem,
        costs=KoopmansBeckmann(problem.distance, problem.flow),
        linear=problem.linear.T,
        allowed=problem.allowed.T,
        facilities=problem.locations,
        locations=problem.facilities,
        rules=None,
    )


def oriented(
    model: Model, problem: Subproblem, *, transpose: bool
) -> tuple[Subproblem, dict[tuple[int, int], Expression]]:
    """Return the problem and ``x``, both transposed or neither. ``model.x`` keeps its meaning."""
    model.is_transposed = transpose
    if transpose:
        return transposed(problem), {(p, i): x for (i, p), x in model.x.items()}
    return problem, dict(model.x.items())


def variation(matrix: Floats) -> float:
    """Return the coefficient of variation off the diagonal, which is high for typical flows."""
    values = matrix[off_diagonal(len(matrix))]
    return float(values.std() / np.abs(values).mean()) if values.any() else 0.0

"""The QAP without constraints (a QUBO), for annealers and other samplers of binaries.

    minimize    linear cost + sum((C[i,j,p,q] + C[j,i,q,p]) x[i,p] x[j,q] for i < j, p != q)
                + P sum((sum(x[i,p] for p) - 1)^2 for i) + P sum((sum(x[i,p] for i) - 1)^2 for p)

A forbidden pair pays ``P`` in place of its costs, and two placements that break a pair rule pay it
besides theirs. See `safe_penalty` for a ``P`` that is enough.
"""

from dataclasses import dataclass

import numpy as np
import pyomo.environ as pyo

from qapmodels.basics.arrays import Floats, true_cells
from qapmodels.basics.errors import InputError
from qapmodels.models.counting import assignment_entries, products
from qapmodels.models.expressions import Model
from qapmodels.problem.square.subproblem import Subproblem


@dataclass(frozen=True, eq=False)
class Qubo:
    """The energy ``offset + x' matrix x``, where ``x[n i + p]`` stands for ``x[i,p]``.

    The matrix is upper triangular. Its diagonal holds the linear terms, since ``x^2 = x``.
    """

    matrix: Floats
    offset: float
    penalty: float


def safe_penalty(problem: Subproblem) -> float:
    """Return a penalty at which every ``x`` that breaks a rule costs more than the optimum.

    No ``x`` at all has a cost below the sum of the negative terms, and one that breaks a rule pays
    the penalty at least once. So the penalty need only lift that sum past one assignment's cost.
    """
    if problem.any_permutation is None:
        raise InputError("there is no qubo: the rules admit no assignment")
    lowest = problem.constant + np.minimum(_costs(problem), 0).sum()
    room = float(problem.cost(problem.any_permutation) - lowest)
    return float(np.floor(room * 1.001) + 1)


def qubo_of(problem: Subproblem, penalty: float | None = None) -> Qubo:
    """Return the coefficients, by default with the safe penalty."""
    n, penalty = problem.size, safe_penalty(problem) if penalty is None else penalty
    if problem.rules and problem.rules.moves.any():
        raise InputError("a qubo cannot hold a limit on moves: export the model quadratic instead")
    ones, eye = np.ones((n, n)), np.eye(n)
    in_one_line = np.triu(np.kron(eye, ones) + np.kron(ones, eye), 1)
    broken = 2 * in_one_line + np.diag(~problem.allowed.ravel() - 2.0)
    if problem.rules:
        broken += np.triu(problem.clashing().transpose(0, 2, 1, 3).reshape(n * n, -1), 1)
    return Qubo(_costs(problem) + penalty * broken, problem.constant + 2 * n * penalty, penalty)


def _costs(problem: Subproblem) -> Floats:
    allowed, cells = problem.allowed.ravel(), problem.size**2
    pairs = problem.quadratic.transpose(0, 2, 1, 3).reshape(cells, cells)
    costs: Floats = np.triu(pairs + pairs.T) + np.diag(problem.linear.ravel())
    return costs * np.outer(allowed, allowed)


def build(problem: Subproblem, penalty: float | None = None) -> Model:
    """Return the unconstrained binary quadratic program."""
    qubo, model = qubo_of(problem, penalty), pyo.ConcreteModel("qubo")
    model.x = pyo.Var(
        range(problem.size),
        range(problem.size),
        domain=pyo.Binary,
        doc="x[i,p] is 1 if facility i takes location p.",
    )
    x, matrix = list(model.x.values()), qubo.matrix
    linear = sum(
        value * factor for value, factor in zip(matrix.diagonal().tolist(), x, strict=True)
    )
    quadratic = sum(matrix.item(a, b) * x[a] * x[b] for a, b in true_cells(np.triu(matrix, 1) != 0))
    model.total_cost = pyo.Objective(expr=qubo.offset + linear + quadratic)
    return model


def nonzeros(problem: Subproblem) -> int:
    """The objective's products count as non-zeros."""
    priced = problem.costs.count_nonzero() + assignment_entries(problem) * bool(problem.rules)
    return min(priced, products(problem) // 2) + problem.size**3

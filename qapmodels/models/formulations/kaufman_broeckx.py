"""The Kaufman-Broeckx linearization: the smallest, and the weakest.

``w[i,p]`` is what facility ``i`` pays for the others if it is at ``p``, and 0 otherwise. The
constant ``M[i,p] = sum(C[i,j,p,q] for j, q)`` switches the row off when ``x[i,p]`` is 0.

    minimize    linear cost + sum(w[i,p])
    subject to  x is an assignment
                w[i,p] >= sum(C[i,j,p,q] x[j,q] for j, q) - M[i,p] (1 - x[i,p])   for every i, p
                w >= 0

This needs ``C >= 0``, so negative costs are first shifted into the constant.

Size: n^2 binaries, n^2 continuous variables, n^2 + 2 n rows with up to n^4 non-zeros in all.
Source: Kaufman and Broeckx (1978), An algorithm for the quadratic assignment problem using
Benders' decomposition.
"""

import pyomo.environ as pyo

from qapmodels.models.assignment import assignment_model, interaction
from qapmodels.models.counting import assignment_entries, interactions
from qapmodels.models.expressions import Expression, Model
from qapmodels.problem.square.subproblem import Subproblem


def build(problem: Subproblem) -> Model:
    problem = problem.nonnegative()
    model = assignment_model(problem, "kaufman_broeckx")
    model.w = pyo.Var(
        model.placements,
        domain=pyo.NonNegativeReals,
        doc="w[i,p] is what facility i pays for the others if it is at p, and else 0.",
    )

    @model.Constraint(model.placements, doc="A facility pays for the others where it is placed.")
    def pay_interaction(m: Model, i: int, p: int) -> Expression:
        big_m = float(problem.costs.outgoing(i, p).sum())
        return m.w[i, p] >= interaction(m, problem, i, p) - big_m * (1 - m.x[i, p])

    model.total_cost = pyo.Objective(expr=model.linear_cost + sum(model.w.values()))
    return model


def nonzeros(problem: Subproblem) -> int:
    return interactions(problem) + 2 * problem.size**2 + assignment_entries(problem)

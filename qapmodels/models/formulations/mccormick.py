"""McCormick's envelope: the linearization that suits any product of binaries.

``y[i,j,p,q]`` replaces ``x[i,p] x[j,q]``, whose cost is ``J = C[i,j,p,q] + C[j,i,q,p]``. The
objective pushes each ``y`` one way, so only the rows that resist are needed.

    minimize    linear cost + sum(J y[i,j,p,q] for i < j, p != q)
    subject to  x is an assignment
                y[i,j,p,q] >= x[i,p] + x[j,q] - 1     where J > 0
                y[i,j,p,q] <= x[i,p]                  where J < 0
                y[i,j,p,q] <= x[j,q]                  where J < 0
                y >= 0

It knows nothing of assignments: with every ``x`` at 1/2 or less, no positive cost is paid. The full
envelope has all three rows for every product, and the same relaxation.

Size: n^2 binaries, and a continuous variable and one or two rows per product that has a cost.
Source: McCormick (1976), Computability of global solutions to factorable nonconvex programs.
"""

import pyomo.environ as pyo

from qapmodels.models.assignment import assignment_model, compatible_pairs
from qapmodels.models.counting import assignment_entries, products
from qapmodels.models.expressions import Expression, Model
from qapmodels.problem.square.subproblem import Subproblem


def build(problem: Subproblem) -> Model:
    model = assignment_model(problem, "mccormick")
    merged = (pair for pair in compatible_pairs(problem) if pair[0] < pair[1])
    cost = {pair: joint for pair in merged if (joint := problem.joint_cost(*pair))}
    model.costly = pyo.Set(initialize=[pair for pair in cost if cost[pair] > 0], dimen=4)
    model.paying = pyo.Set(initialize=[pair for pair in cost if cost[pair] < 0], dimen=4)
    model.pairs = pyo.Set(initialize=list(cost), dimen=4)
    model.y = pyo.Var(
        model.pairs,
        domain=pyo.NonNegativeReals,
        doc="y[i,j,p,q] stands for the product x[i,p] x[j,q].",
    )

    @model.Constraint(model.costly, doc="A product is 1 if both factors are.")
    def follows_both(m: Model, i: int, j: int, p: int, q: int) -> Expression:
        return m.y[i, j, p, q] >= m.x[i, p] + m.x[j, q] - 1

    @model.Constraint(model.paying, doc="A product is 0 if its first factor is.")
    def needs_first(m: Model, i: int, j: int, p: int, q: int) -> Expression:
        return m.y[i, j, p, q] <= m.x[i, p]

    @model.Constraint(model.paying, doc="A product is 0 if its second factor is.")
    def needs_second(m: Model, i: int, j: int, p: int, q: int) -> Expression:
        return m.y[i, j, p, q] <= m.x[j, q]

    @model.Objective()
    def total_cost(m: Model) -> Expression:
        return m.linear_cost + sum(cost[pair] * y for pair, y in m.y.items())

    return model


def nonzeros(problem: Subproblem) -> int:
    with_cost = min(problem.costs.count_nonzero(), products(problem) // 2)
    return 4 * with_cost + assignment_entries(problem)

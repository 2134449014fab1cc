"""The Adams-Johnson linearization: level 1 of the reformulation-linearization technique.

Each assignment constraint is multiplied by each ``x[i,p]``, and ``y[i,j,p,q]`` replaces the
product ``x[i,p] x[j,q]``. Since ``y[j,i,q,p]`` is the same product, only ``i < j`` is kept.

    minimize    linear cost + sum((C[i,j,p,q] + C[j,i,q,p]) y[i,j,p,q] for i < j, p != q)
    subject to  x is an assignment
                sum(y[i,j,p,q] for q) == x[i,p]     for every i, p and j != i
                sum(y[i,j,p,q] for j) == x[i,p]     for every i, p and q != p
                y >= 0

Size: n^2 binaries, n^2 (n-1)^2 / 2 continuous variables, 2 n^2 (n-1) + 2 n rows.
Source: Adams and Johnson (1994), Improved linear programming-based lower bounds for the
quadratic assignment problem.
"""

import pyomo.environ as pyo

from qapmodels.models.assignment import assignment_model, compatible_pairs
from qapmodels.models.counting import assignment_entries, products, ties
from qapmodels.models.expressions import Expression, Model
from qapmodels.problem.square.subproblem import Subproblem


def build(problem: Subproblem) -> Model:
    model = assignment_model(problem, "adams_johnson")
    merged = [(i, j, p, q) for i, j, p, q in compatible_pairs(problem) if i < j]
    model.pairs = pyo.Set(initialize=merged, dimen=4)
    model.y = pyo.Var(
        model.pairs,
        domain=pyo.NonNegativeReals,
        doc="y[i,j,p,q] stands for the product x[i,p] x[j,q].",
    )
    y = dict(model.y.items())

    def product(i: int, j: int, p: int, q: int) -> Expression:
        return y.get((i, j, p, q) if i < j else (j, i, q, p), 0)

    @model.Constraint(model.placements, model.facilities, doc="Given i at p, j is somewhere.")
    def place_other(m: Model, i: int, p: int, j: int) -> Expression:
        if j == i:
            return pyo.Constraint.Skip
        return sum(product(i, j, p, q) for q in m.locations) == m.x[i, p]

    @model.Constraint(model.placements, model.locations, doc="Given i at p, q holds another.")
    def fill_other(m: Model, i: int, p: int, q: int) -> Expression:
        if q == p:
            return pyo.Constraint.Skip
        return sum(product(i, j, p, q) for j in m.facilities) == m.x[i, p]

    @model.Objective()
    def total_cost(m: Model) -> Expression:
        return m.linear_cost + sum(problem.joint_cost(*pair) * y[pair] for pair in m.pairs)

    return model


def nonzeros(problem: Subproblem) -> int:
    return 2 * (products(problem) + ties(problem)) + assignment_entries(problem)

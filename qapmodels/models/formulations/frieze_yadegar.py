"""The Frieze-Yadegar linearization: each product is tied to both of its factors.

``y[i,j,p,q]`` replaces ``x[i,p] x[j,q]``. Summed over any one index, it gives back a factor.

    minimize    linear cost + sum(C[i,j,p,q] y[i,j,p,q] for i != j, p != q)
    subject to  x is an assignment
                sum(y[i,j,p,q] for q) == x[i,p]     for every i, p and j != i
                sum(y[i,j,p,q] for j) == x[i,p]     for every i, p and q != p
                sum(y[i,j,p,q] for p) == x[j,q]     for every j, q and i != j
                sum(y[i,j,p,q] for i) == x[j,q]     for every j, q and p != q
                y >= 0

The paper's ``y[i,i,p,p] == x[i,p]`` is substituted, and the products that it makes 0 are left out.

Size: n^2 binaries, n^2 (n-1)^2 continuous variables, 4 n^2 (n-1) + 2 n rows.
Source: Frieze and Yadegar (1983), On the quadratic assignment problem.
"""

import pyomo.environ as pyo

from qapmodels.models.assignment import assignment_model, compatible_pairs
from qapmodels.models.counting import assignment_entries, products, ties
from qapmodels.models.expressions import Expression, Model
from qapmodels.problem.square.subproblem import Subproblem


def build(problem: Subproblem) -> Model:
    model = assignment_model(problem, "frieze_yadegar")
    model.pairs = pyo.Set(initialize=compatible_pairs(problem), dimen=4)
    model.y = pyo.Var(
        model.pairs,
        domain=pyo.NonNegativeReals,
        doc="y[i,j,p,q] stands for the product x[i,p] x[j,q].",
    )
    y, skip = dict(model.y.items()), pyo.Constraint.Skip

    @model.Constraint(model.placements, model.facilities, doc="Given i at p, j is somewhere.")
    def place_second(m: Model, i: int, p: int, j: int) -> Expression:
        return skip if j == i else sum(y.get((i, j, p, q), 0) for q in m.locations) == m.x[i, p]

    @model.Constraint(model.placements, model.locations, doc="Given i at p, q holds another.")
    def fill_second(m: Model, i: int, p: int, q: int) -> Expression:
        return skip if q == p else sum(y.get((i, j, p, q), 0) for j in m.facilities) == m.x[i, p]

    @model.Constraint(model.placements, model.facilities, doc="Given j at q, i is somewhere.")
    def place_first(m: Model, j: int, q: int, i: int) -> Expression:
        return skip if i == j else sum(y.get((i, j, p, q), 0) for p in m.locations) == m.x[j, q]

    @model.Constraint(model.placements, model.locations, doc="Given j at q, p holds another.")
    def fill_first(m: Model, j: int, q: int, p: int) -> Expression:
        return skip if p == q else sum(y.get((i, j, p, q), 0) for i in m.facilities) == m.x[j, q]

    @model.Objective()
    def total_cost(m: Model) -> Expression:
        return m.linear_cost + sum(problem.costs.entry(*pair) * y[pair] for pair in m.pairs)

    return model


def nonzeros(problem: Subproblem) -> int:
    return 4 * (products(problem) + ties(problem)) + assignment_entries(problem)

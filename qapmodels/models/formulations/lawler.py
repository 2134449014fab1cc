"""Lawler's linearization: a binary variable for every product.

An assignment makes exactly ``n (n-1)`` products ``x[i,p] x[j,q]`` equal to 1. Only those ``y`` can
be 1, and so many must be, whatever the signs of the costs.

    minimize    linear cost + sum(C[i,j,p,q] y[i,j,p,q] for i != j, p != q)
    subject to  x is an assignment
                sum(y) == n (n-1)
                x[i,p] + x[j,q] - 2 y[i,j,p,q] >= 0     for every i != j, p != q
                y binary

Size: n^2 + n^2 (n-1)^2 binaries, n^2 (n-1)^2 + 2 n + 1 rows.
Source: Lawler (1963), The quadratic assignment problem.
"""

import pyomo.environ as pyo

from qapmodels.models.assignment import assignment_model, compatible_pairs
from qapmodels.models.counting import assignment_entries, products
from qapmodels.models.expressions import Expression, Model
from qapmodels.problem.square.subproblem import Subproblem


def build(problem: Subproblem) -> Model:
    model = assignment_model(problem, "lawler")
    model.pairs = pyo.Set(initialize=compatible_pairs(problem), dimen=4)
    model.y = pyo.Var(
        model.pairs, domain=pyo.Binary, doc="y[i,j,p,q] stands for the product x[i,p] x[j,q]."
    )

    @model.Constraint(doc="As many products are 1 as there are ordered pairs of facilities.")
    def count_products(m: Model) -> Expression:
        if not m.pairs:
            return pyo.Constraint.Skip
        return sum(m.y.values()) == problem.size * (problem.size - 1)

    @model.Constraint(model.pairs, doc="A product is 1 only if both factors are.")
    def needs_both(m: Model, i: int, j: int, p: int, q: int) -> Expression:
        return m.x[i, p] + m.x[j, q] - 2 * m.y[i, j, p, q] >= 0

    @model.Objective()
    def total_cost(m: Model) -> Expression:
        return m.linear_cost + sum(problem.costs.entry(*pair) * m.y[pair] for pair in m.pairs)

    return model


def nonzeros(problem: Subproblem) -> int:
    return 4 * products(problem) + assignment_entries(problem)

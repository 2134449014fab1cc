"""The QAP as it stands, for solvers that take a quadratic objective. HiGHS does not.

    minimize    linear cost + sum((C[i,j,p,q] + C[j,i,q,p]) x[i,p] x[j,q] for i < j, p != q)
    subject to  x is an assignment

Size: n^2 binaries, 2 n rows, and up to n^2 (n-1)^2 / 2 products.
"""

from qapmodels.basics.arrays import true_cells
from qapmodels.models.assignment import assignment_model
from qapmodels.models.counting import assignment_entries, products
from qapmodels.models.expressions import Expression, Model
from qapmodels.problem.square.subproblem import Subproblem


def build(problem: Subproblem) -> Model:
    """Return the binary quadratic program."""
    model = assignment_model(problem, "quadratic")

    def with_later_facilities(m: Model, i: int, p: int) -> Expression:
        costs = (problem.costs.outgoing(i, p) + problem.costs.incoming(i, p)) * problem.allowed
        return sum(costs.item(j, q) * m.x[j, q] for j, q in true_cells(costs != 0) if j > i)

    @model.Objective()
    def total_cost(m: Model) -> Expression:
        products = (m.x[i, p] * with_later_facilities(m, i, p) for i, p in m.placements)
        return m.linear_cost + sum(products)

    return model


def nonzeros(problem: Subproblem) -> int:
    """The objective's products count as non-zeros."""
    return min(problem.costs.count_nonzero(), products(problem) // 2) + assignment_entries(problem)

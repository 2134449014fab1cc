"""Adams-Johnson without the products that cost nothing, for sparse problems.

Two facilities are *linked* if any cost joins them, and likewise two locations. On the side with
fewer links, unlinked pairs lose their ``y``. With facilities as that side:

    minimize    linear cost + sum((C[i,j,p,q] + C[j,i,q,p]) y[i,j,p,q] for linked i < j, p != q)
    subject to  x is an assignment
                sum(y[i,j,p,q] for q) == x[i,p]                for every i, p and j linked to i
                sum(y[i,j,p,q] for j linked to i) <= x[i,p]    for every i, p and q != p
                y >= 0

The equations alone make each remaining ``y`` its product, so costs may have any sign. Dropping
pairs on both sides would leave no such equation.

Size: n^2 binaries, and n (n-1) continuous variables per link.
Source: after Zhang, Beltran-Royo and Constantino (2008), Effective formulation reductions for the
quadratic assignment problem.
"""

import numpy as np
import pyomo.environ as pyo

from qapmodels.basics.arrays import off_diagonal, true_cells
from qapmodels.models.assignment import assignment_model
from qapmodels.models.counting import assignment_entries, products, ties
from qapmodels.models.expressions import Expression, Model
from qapmodels.problem.square.subproblem import Subproblem


def build(problem: Subproblem) -> Model:
    facility_links, location_links = problem.costs.linked()
    if facility_links.sum() <= location_links.sum():
        location_links = off_diagonal(problem.size)
    else:
        facility_links = off_diagonal(problem.size)

    model = assignment_model(problem, "adams_johnson_reduced")
    model.pairs = pyo.Set(
        dimen=4,
        initialize=[
            (i, j, p, q)
            for i, j in true_cells(np.triu(facility_links))
            for p, q in true_cells(location_links)
            if problem.allowed[i, p] and problem.allowed[j, q]
        ],
    )
    model.y = pyo.Var(
        model.pairs,
        domain=pyo.NonNegativeReals,
        doc="y[i,j,p,q] stands for the product x[i,p] x[j,q].",
    )
    y = dict(model.y.items())
    partners, neighbours = (
        [np.flatnonzero(row).tolist() for row in links]
        for links in (facility_links, location_links)
    )

    def tie(pairs: list[tuple[int, int, int, int]], x: Expression) -> Expression:
        """The products sum to their common factor; to at most that, if some are missing."""
        total = sum(y.get((i, j, p, q) if i < j else (j, i, q, p), 0) for i, j, p, q in pairs)
        if len(pairs) == problem.size - 1:
            return total == x
        return total <= x if pairs else pyo.Constraint.Skip

    @model.Constraint(model.placements, model.facilities, doc="Given i at p, j is somewhere.")
    def place_other(m: Model, i: int, p: int, j: int) -> Expression:
        if not facility_links[i, j]:
            return pyo.Constraint.Skip
        return tie([(i, j, p, q) for q in neighbours[p]], m.x[i, p])

    @model.Constraint(model.placements, model.locations, doc="Given i at p, q holds another.")
    def fill_other(m: Model, i: int, p: int, q: int) -> Expression:
        if not location_links[p, q]:
            return pyo.Constraint.Skip
        return tie([(i, j, p, q) for j in partners[i]], m.x[i, p])

    @model.Objective()
    def total_cost(m: Model) -> Expression:
        return m.linear_cost + sum(problem.joint_cost(*pair) * y[pair] for pair in m.pairs)

    return model


def nonzeros(problem: Subproblem) -> int:
    links = min(int(side.sum()) for side in problem.costs.linked())
    kept = min(links * problem.size * (problem.size - 1), products(problem))
    return 2 * (kept + ties(problem)) + assignment_entries(problem)

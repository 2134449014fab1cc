"""The Padberg-Rijal linearization: half of Adams-Johnson, for symmetric costs.

If two facilities cost the same when they change places, it is enough to know which two locations
they share. ``y[i,j,p,q]`` replaces ``x[i,p] x[j,q] + x[i,q] x[j,p]``.

    minimize    linear cost + sum((C[i,j,p,q] + C[j,i,q,p]) y[i,j,p,q] for i < j, p < q)
    subject to  x is an assignment
                sum(y[i,j,p,q] for q) == x[i,p] + x[j,p]     for every i < j and p
                sum(y[i,j,p,q] for j) == x[i,p] + x[i,q]     for every p < q and i
                y >= 0

Needs symmetric costs; symmetric flows or symmetric distances are enough.

Ours has these equations and none of the source's further cuts.

Size: n^2 binaries, n^2 (n-1)^2 / 4 continuous variables, n^2 (n-1) + 2 n rows.
Source: Padberg and Rijal (1996), Location, Scheduling, Design and Integer Programming.
"""

from itertools import combinations

import pyomo.environ as pyo

from qapmodels.basics.errors import NotApplicableError
from qapmodels.models.assignment import assignment_model
from qapmodels.models.counting import assignment_entries, products
from qapmodels.models.expressions import Expression, Model
from qapmodels.problem.square.subproblem import Subproblem


def build(problem: Subproblem) -> Model:
    model = assignment_model(problem, "padberg_rijal")
    allowed, twos = problem.allowed, list(combinations(range(problem.size), 2))
    model.facility_pairs = pyo.Set(initialize=twos, dimen=2)
    model.location_pairs = pyo.Set(initialize=twos, dimen=2)
    model.pairs = pyo.Set(
        dimen=4,
        initialize=[
            (i, j, p, q)
            for i, j in twos
            for p, q in twos
            if (allowed[i, p] and allowed[j, q]) or (allowed[i, q] and allowed[j, p])
        ],
    )
    model.y = pyo.Var(
        model.pairs,
        domain=pyo.NonNegativeReals,
        doc="y[i,j,p,q] is 1 if i and j take p and q, in either order.",
    )
    y = dict(model.y.items())

    def shared(i: int, j: int, p: int, q: int) -> Expression:
        return y.get((min(i, j), max(i, j), min(p, q), max(p, q)), 0)

    @model.Constraint(
        model.facility_pairs, model.locations, doc="If one is at p, the other is not."
    )
    def place_other(m: Model, i: int, j: int, p: int) -> Expression:
        return sum(shared(i, j, p, q) for q in m.locations) == m.x[i, p] + m.x[j, p]

    @model.Constraint(model.location_pairs, model.facilities, doc="If i has one, it has a partner.")
    def fill_other(m: Model, p: int, q: int, i: int) -> Expression:
        return sum(shared(i, j, p, q) for j in m.facilities) == m.x[i, p] + m.x[i, q]

    @model.Objective()
    def total_cost(m: Model) -> Expression:
        return m.linear_cost + sum(problem.joint_cost(*pair) * y[pair] for pair in m.pairs)

    return model


def nonzeros(problem: Subproblem) -> int:
    if not problem.costs.is_symmetric():
        raise NotApplicableError("it needs symmetric costs")
    n = problem.size
    pairs = min(products(problem) // 2, (n * (n - 1) // 2) ** 2)
    return 4 * pairs + 2 * n**2 * (n - 1) + assignment_entries(problem)

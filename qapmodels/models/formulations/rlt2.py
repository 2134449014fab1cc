"""Level 2 of the reformulation-linearization technique (RLT): the strongest, and the largest.

Level 1, Adams-Johnson, multiplies the assignment constraints by each ``x``. This multiplies them
by each product ``y`` as well, and ``z[i,j,k,p,q,r]`` replaces ``x[i,p] x[j,q] x[k,r]``.

    minimize    the objective of level 1
    subject to  the rows of level 1
                sum(z[i,j,k,p,q,r] for r) == y[i,j,p,q]     for every y and third facility k
                sum(z[i,j,k,p,q,r] for k) == y[i,j,p,q]     for every y and third location r
                z >= 0

The source has a ``z`` for each order of three placements, and equates the six. Ours keeps
``i < j < k`` alone.

Size: n^2 binaries, about n^6 / 6 continuous variables, and n^2 (n-1)^2 (n-2) more rows.
Source: Adams, Guignard, Hahn and Hightower (2007), A level-2 reformulation-linearization technique
bound for the quadratic assignment problem.
"""

import pyomo.environ as pyo

from qapmodels.models.counting import products
from qapmodels.models.expressions import Expression, Model
from qapmodels.models.formulations import adams_johnson
from qapmodels.problem.square.subproblem import Subproblem


def build(problem: Subproblem) -> Model:
    model = adams_johnson.build(problem)
    model.name = "rlt2"
    triples = [
        (i, j, k, p, q, r)
        for i, j, p, q in model.pairs
        for k, r in model.placements
        if k > j and r not in (p, q)
    ]
    model.triples = pyo.Set(initialize=triples, dimen=6)
    model.z = pyo.Var(
        model.triples,
        domain=pyo.NonNegativeReals,
        doc="z[i,j,k,p,q,r] stands for the product x[i,p] x[j,q] x[k,r].",
    )
    z = dict(model.z.items())

    def product(i: int, j: int, k: int, p: int, q: int, r: int) -> Expression:
        facilities, locations = zip(*sorted([(i, p), (j, q), (k, r)]), strict=True)
        return z.get(facilities + locations, 0)

    @model.Constraint(model.pairs, model.facilities, doc="Given two placements, k is somewhere.")
    def place_third(m: Model, i: int, j: int, p: int, q: int, k: int) -> Expression:
        if k in (i, j):
            return pyo.Constraint.Skip
        return sum(product(i, j, k, p, q, r) for r in m.locations) == m.y[i, j, p, q]

    @model.Constraint(model.pairs, model.locations, doc="Given two placements, r holds a third.")
    def fill_third(m: Model, i: int, j: int, p: int, q: int, r: int) -> Expression:
        if r in (p, q):
            return pyo.Constraint.Skip
        return sum(product(i, j, k, p, q, r) for k in m.facilities) == m.y[i, j, p, q]

    return model


def nonzeros(problem: Subproblem) -> int:
    thirds = max(problem.size - 2, 0)
    return products(problem) * thirds * (thirds + 1) + adams_johnson.nonzeros(problem)

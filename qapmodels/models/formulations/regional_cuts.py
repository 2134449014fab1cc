"""Adams-Johnson with regional triangle cuts, which are those of the bound ``dnn-cuts``.

A region ``s`` is a set of locations, such as one side of a grid line. ``w[s,i,j]`` tells whether
its border lies between two facilities. A border crosses none of a triangle's sides, or two.

    minimize    the cost of adams-johnson
    subject to  the rows of adams-johnson
                w[s,i,j] == sum(y[i,j,p,q] for just one of p, q in s)   for every s and i < j
                w[s,i,j] <= w[s,i,k] + w[s,j,k]                         for every s, i < j and k
                w[s,i,j] + w[s,i,k] + w[s,j,k] <= 2                     for every s and i < j < k

The regions are fitted to the distances. If the flows are more like distances, facilities and
locations change roles. If neither is, or the costs have four indices, this is ``adams-johnson``.

Size: that of adams-johnson, and for each of up to 32 regions n (n-1) / 2 continuous variables and
about 2 n^3 / 3 rows.
Source: the cuts are from Brixius and Goux (2026), An extended doubly nonnegative bound for the
quadratic assignment problem.
"""

from itertools import combinations, permutations
from math import comb

import numpy as np
import pyomo.environ as pyo

from qapmodels.basics.arrays import true_cells
from qapmodels.models.expressions import Expression, Model
from qapmodels.models.formulations import adams_johnson
from qapmodels.problem.square.subproblem import Subproblem
from qapmodels.problem.structure.regions import regions_of


def build(problem: Subproblem) -> Model:
    transposed, regions = regions_of(problem)
    model, indices = adams_johnson.build(problem), range(problem.size)
    model.name, y = "regional_cuts", dict(model.y.items())
    borders = [true_cells(np.not_equal.outer(region, region)) for region in regions]
    model.regions = pyo.Set(initialize=range(len(regions)))
    model.sides = pyo.Set(initialize=list(combinations(indices, 2)), dimen=2)
    model.w = pyo.Var(
        model.regions,
        model.sides,
        domain=pyo.NonNegativeReals,
        doc="w[s,a,b] is 1 if the border of region s lies between a and b.",
    )

    def product(a: int, b: int, here: int, there: int) -> Expression:
        i, j, p, q = (here, there, a, b) if transposed else (a, b, here, there)
        return y.get((i, j, p, q) if i < j else (j, i, q, p), 0)

    def w(s: int, a: int, b: int) -> Expression:
        return model.w[s, min(a, b), max(a, b)]

    @model.Constraint(model.regions, model.sides, doc="The border lies between them.")
    def crossing(m: Model, s: int, i: int, j: int) -> Expression:
        return w(s, i, j) == sum(product(i, j, p, q) for p, q in borders[s])

    triples = list(permutations(indices, 3))
    model.detours = pyo.Set(initialize=[way for way in triples if way[0] < way[1]], dimen=3)
    model.triangles = pyo.Set(initialize=list(combinations(indices, 3)), dimen=3)

    @model.Constraint(model.regions, model.detours, doc="A detour crosses it too.")
    def detour(m: Model, s: int, i: int, j: int, k: int) -> Expression:
        return w(s, i, j) <= w(s, i, k) + w(s, j, k)

    @model.Constraint(model.regions, model.triangles, doc="It misses one side of a triangle.")
    def perimeter(m: Model, s: int, i: int, j: int, k: int) -> Expression:
        return w(s, i, j) + w(s, i, k) + w(s, j, k) <= 2

    return model


def nonzeros(problem: Subproblem) -> int:
    n, inside = problem.size, regions_of(problem)[1].sum(axis=1)
    per_region = comb(n, 2) * (2 * inside * (n - inside) + 1) + 12 * comb(n, 3)
    return adams_johnson.nonzeros(problem) + int(per_region.sum())

"""The Adams-Johnson linearization in gurobipy.

y[i,j,p,q] stands for the product x[i,p] x[j,q]. As y[j,i,q,p] is the same product, only i < j has
a variable.

    qapmodels validate --random 40 --milp examples/layers/adams_johnson_gurobipy.py:build
"""

from itertools import combinations, permutations

import gurobipy as gp
from gurobipy import GRB

import qapmodels as qm


def build(problem: qm.Subproblem) -> gp.Model:
    n = range(problem.size)
    pairs = [(i, j, p, q) for i, j in combinations(n, 2) for p, q in permutations(n, 2)]
    cost = problem.quadratic + problem.quadratic.transpose(1, 0, 3, 2)

    model = gp.Model("adams_johnson", env=gp.Env(params={"OutputFlag": 0}))
    x = model.addVars(n, n, vtype=GRB.BINARY, name="x")
    y = model.addVars(pairs, name="y")

    def both(i, j, p, q):
        return y[i, j, p, q] if i < j else y[j, i, q, p]

    model.addConstrs((x.sum(i, "*") == 1 for i in n), name="place")
    model.addConstrs((x.sum("*", p) == 1 for p in n), name="fill")
    model.addConstrs(
        (
            gp.quicksum(both(i, j, p, q) for q in n if q != p) == x[i, p]
            for i in n
            for p in n
            for j in n
            if j != i
        ),
        name="place_other",
    )
    model.addConstrs(
        (
            gp.quicksum(both(i, j, p, q) for j in n if j != i) == x[i, p]
            for i in n
            for p in n
            for q in n
            if q != p
        ),
        name="fill_other",
    )

    linear_cost = x.prod({cell: problem.linear[cell] for cell in x})
    model.setObjective(linear_cost + y.prod({pair: cost[pair] for pair in y}), GRB.MINIMIZE)
    model.update()
    return model

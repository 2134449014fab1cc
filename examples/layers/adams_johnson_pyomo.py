"""The Adams-Johnson linearization in Pyomo.

y[i,j,p,q] stands for the product x[i,p] x[j,q]. As y[j,i,q,p] is the same product, only i < j has
a variable.

    qapmodels validate --random 40 --milp examples/layers/adams_johnson_pyomo.py:build
"""

from itertools import combinations, permutations

import pyomo.environ as pyo

import qapmodels as qm


def build(problem: qm.Subproblem) -> pyo.ConcreteModel:
    n = range(problem.size)
    pairs = [(i, j, p, q) for i, j in combinations(n, 2) for p, q in permutations(n, 2)]
    cost = problem.quadratic + problem.quadratic.transpose(1, 0, 3, 2)

    m = pyo.ConcreteModel("adams_johnson")
    m.x = pyo.Var(n, n, domain=pyo.Binary)
    m.y = pyo.Var(pairs, domain=pyo.NonNegativeReals)

    def both(i, j, p, q):
        return m.y[i, j, p, q] if i < j else m.y[j, i, q, p]

    @m.Constraint(n)
    def place(m, i):
        return sum(m.x[i, p] for p in n) == 1

    @m.Constraint(n)
    def fill(m, p):
        return sum(m.x[i, p] for i in n) == 1

    @m.Constraint(n, n, n)
    def place_other(m, i, p, j):
        if j == i:
            return pyo.Constraint.Skip
        return sum(both(i, j, p, q) for q in n if q != p) == m.x[i, p]

    @m.Constraint(n, n, n)
    def fill_other(m, i, p, q):
        if q == p:
            return pyo.Constraint.Skip
        return sum(both(i, j, p, q) for j in n if j != i) == m.x[i, p]

    m.total_cost = pyo.Objective(
        expr=sum(float(problem.linear[cell]) * x for cell, x in m.x.items())
        + sum(float(cost[pair]) * y for pair, y in m.y.items())
    )
    return m

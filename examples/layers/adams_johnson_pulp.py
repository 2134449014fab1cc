"""The Adams-Johnson linearization in PuLP 3.3.1 or later.

y[i,j,p,q] stands for the product x[i,p] x[j,q]. As y[j,i,q,p] is the same product, only i < j has
a variable.

    qapmodels validate --random 40 --milp examples/layers/adams_johnson_pulp.py:build
"""

from itertools import combinations, permutations, product

import pulp

import qapmodels as qm


def build(problem: qm.Subproblem) -> pulp.LpProblem:
    n = range(problem.size)
    cells = list(product(n, n))
    pairs = [(i, j, p, q) for i, j in combinations(n, 2) for p, q in permutations(n, 2)]
    cost = problem.quadratic + problem.quadratic.transpose(1, 0, 3, 2)

    model = pulp.LpProblem("adams_johnson", pulp.LpMinimize)
    x = model.add_variable_dicts("x", cells, cat=pulp.LpBinary)
    y = model.add_variable_dicts("y", pairs, lowBound=0)

    def both(i, j, p, q):
        return y[i, j, p, q] if i < j else y[j, i, q, p]

    for i in n:
        model += pulp.lpSum(x[i, p] for p in n) == 1, f"place_{i}"
    for p in n:
        model += pulp.lpSum(x[i, p] for i in n) == 1, f"fill_{p}"
    for i, p, j in product(n, n, n):
        if j != i:
            somewhere = pulp.lpSum(both(i, j, p, q) for q in n if q != p)
            model += somewhere == x[i, p], f"place_other_{i}_{p}_{j}"
    for i, p, q in product(n, n, n):
        if q != p:
            someone = pulp.lpSum(both(i, j, p, q) for j in n if j != i)
            model += someone == x[i, p], f"fill_other_{i}_{p}_{q}"

    linear_cost = pulp.lpSum(float(problem.linear[cell]) * x[cell] for cell in cells)
    model += linear_cost + pulp.lpSum(float(cost[pair]) * y[pair] for pair in pairs)
    return model

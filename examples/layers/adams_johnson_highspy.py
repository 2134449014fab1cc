"""The Adams-Johnson linearization in highspy.

y[i,j,p,q] stands for the product x[i,p] x[j,q]. As y[j,i,q,p] is the same product, only i < j has
a variable.

    qapmodels validate --random 40 --milp examples/layers/adams_johnson_highspy.py:build
"""

from itertools import combinations, permutations, product

import highspy

import qapmodels as qm


def build(problem: qm.Subproblem) -> highspy.Highs:
    n = range(problem.size)
    pairs = [(i, j, p, q) for i, j in combinations(n, 2) for p, q in permutations(n, 2)]
    cost = problem.quadratic + problem.quadratic.transpose(1, 0, 3, 2)

    h = highspy.Highs()
    h.silent()
    x = h.addBinaries(n, n, obj=problem.linear.ravel().tolist(), name_prefix="x")
    y = h.addVariables(pairs, obj=[float(cost[pair]) for pair in pairs], name_prefix="y")

    def both(i, j, p, q):
        return y[i, j, p, q] if i < j else y[j, i, q, p]

    for i in n:
        h.addConstr(h.qsum(x[i, p] for p in n) == 1, name=f"place({i})")
    for p in n:
        h.addConstr(h.qsum(x[i, p] for i in n) == 1, name=f"fill({p})")
    for i, p, j in product(n, n, n):
        if j != i:
            somewhere = h.qsum(both(i, j, p, q) for q in n if q != p)
            h.addConstr(somewhere == x[i, p], name=f"place_other({i},{p},{j})")
    for i, p, q in product(n, n, n):
        if q != p:
            someone = h.qsum(both(i, j, p, q) for j in n if j != i)
            h.addConstr(someone == x[i, p], name=f"fill_other({i},{p},{q})")
    return h

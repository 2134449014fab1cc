"""Check a formulation of your own, and compare it with the reference ones.

From the command line:

    qapmodels validate data/clinic.json --milp examples/own_formulation.py:glover_woolsey
"""

from itertools import product

import pyomo.environ as pyo

import qapmodels as qm


def glover_woolsey(problem: qm.Subproblem) -> pyo.ConcreteModel:
    """The standard linearization: y <= x, y <= x' and y >= x + x' - 1 for each product."""
    n = range(problem.size)
    pairs = [(i, j, p, q) for i, j, p, q in product(n, repeat=4) if i < j and p != q]

    m = pyo.ConcreteModel()
    m.x = pyo.Var(n, n, domain=pyo.Binary)
    m.y = pyo.Var(pairs, domain=pyo.NonNegativeReals)
    m.fill = pyo.Constraint(n, rule=lambda m, p: sum(m.x[i, p] for i in n) == 1)
    m.place = pyo.Constraint(n, rule=lambda m, i: sum(m.x[i, p] for p in n) == 1)
    m.first = pyo.Constraint(pairs, rule=lambda m, i, j, p, q: m.y[i, j, p, q] <= m.x[i, p])
    m.second = pyo.Constraint(pairs, rule=lambda m, i, j, p, q: m.y[i, j, p, q] <= m.x[j, q])
    m.both = pyo.Constraint(
        pairs, rule=lambda m, i, j, p, q: m.y[i, j, p, q] >= m.x[i, p] + m.x[j, q] - 1
    )

    c = problem.quadratic
    m.cost = pyo.Objective(
        expr=sum(problem.linear[i, p] * m.x[i, p] for i in n for p in n)
        + sum((c[i, j, p, q] + c[j, i, q, p]) * m.y[i, j, p, q] for i, j, p, q in pairs)
    )
    return m


if __name__ == "__main__":
    problem = qm.generate("example")

    for check in qm.validate(problem, milp=glover_woolsey, bounds=["lap"]).checks:
        print(check.outcome, check.name)

    for row in qm.compare(problem, milps=[glover_woolsey, "adams-johnson"]).rows:
        print(row.method, row.rows, "rows, root bound", row.root_bound, row.status)

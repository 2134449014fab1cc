"""The Xia-Yuan linearization: Kaufman-Broeckx with the tightest constants.

``least[i,p]`` and ``most[i,p]`` are the least and the most that facility ``i`` at ``p`` can pay for
the others: two LAPs over ``C[i,j,p,q]``. The first is Gilmore and Lawler's, so the relaxation is at
least their bound. ``w[i,p]`` is what is paid beyond it.

    minimize    linear cost + sum(least[i,p] x[i,p] + w[i,p])
    subject to  x is an assignment
                w[i,p] >= sum(C[i,j,p,q] x[j,q] for j, q)
                          - least[i,p] x[i,p] - most[i,p] (1 - x[i,p])     for every i, p
                w >= 0

This needs ``C >= 0``, so negative costs are first shifted into the constant.

Size: n^2 binaries, n^2 continuous variables, n^2 + 2 n rows with up to n^4 non-zeros in all.
Source: Xia and Yuan (2006), A new linearization method for quadratic assignment problems.
"""

from functools import partial

import pyomo.environ as pyo

from qapmodels.models.assignment import assignment_model, extreme_interaction, interaction
from qapmodels.models.counting import assignment_entries, interactions
from qapmodels.models.expressions import Expression, Model
from qapmodels.problem.square.subproblem import Subproblem


def build(problem: Subproblem) -> Model:
    problem = problem.nonnegative()
    model = assignment_model(problem, "xia_yuan")

    extreme = partial(extreme_interaction, problem)
    model.least = pyo.Param(model.placements, rule=lambda _, i, p: extreme(i, p, maximize=False))
    model.most = pyo.Param(model.placements, rule=lambda _, i, p: extreme(i, p, maximize=True))
    model.w = pyo.Var(
        model.placements,
        domain=pyo.NonNegativeReals,
        doc="w[i,p] is what facility i at p pays for the others, beyond the least.",
    )

    @model.Constraint(model.placements, doc="A placed facility pays what exceeds its least cost.")
    def pay_excess(m: Model, i: int, p: int) -> Expression:
        allowance = m.least[i, p] * m.x[i, p] + m.most[i, p] * (1 - m.x[i, p])
        return m.w[i, p] >= interaction(m, problem, i, p) - allowance

    @model.Objective()
    def total_cost(m: Model) -> Expression:
        return m.linear_cost + sum(m.least[i, p] * m.x[i, p] + m.w[i, p] for i, p in m.placements)

    return model


def nonzeros(problem: Subproblem) -> int:
    return interactions(problem) + 2 * problem.size**2 + assignment_entries(problem)

"""The part that every MILP shares: the binary variables ``x`` and the assignment constraints."""

import numpy as np
import pyomo.environ as pyo
from scipy.optimize import linear_sum_assignment

from qapmodels.basics.arrays import true_cells
from qapmodels.models.expressions import Expression, Model
from qapmodels.models.rules import add_rules
from qapmodels.problem.square.subproblem import Subproblem


def assignment_model(problem: Subproblem, name: str) -> Model:
    """Return a model that still lacks its quadratic costs and its objective.

    It has the sets ``facilities``, ``locations`` and ``placements`` (the allowed pairs), the
    binary ``x[i,p]``, which is 1 if facility ``i`` takes location ``p``, the assignment
    constraints, the rules, and the expression ``linear_cost``, which includes the constant.
    """
    model = pyo.ConcreteModel(name)
    model.facilities = pyo.Set(initialize=range(problem.size))
    model.locations = pyo.Set(initialize=range(problem.size))
    model.placements = pyo.Set(initialize=true_cells(problem.allowed), dimen=2)
    model.x = pyo.Var(
        model.facilities,
        model.locations,
        domain=pyo.Binary,
        doc="x[i,p] is 1 if facility i takes location p.",
    )

    @model.Constraint(model.locations, doc="Every location holds one facility.")
    def fill_location(m: Model, p: int) -> Expression:
        return sum(m.x[i, p] for i in m.facilities) == 1

    @model.Constraint(model.facilities, doc="Every facility takes one location.")
    def place_facility(m: Model, i: int) -> Expression:
        return sum(m.x[i, p] for p in m.locations) == 1

    forbid_pairs(model, problem)
    add_rules(model, problem, dict(model.x.items()))

    @model.Expression(doc="The constant and the linear costs.")
    def linear_cost(m: Model) -> Expression:
        return problem.constant + sum(
            problem.linear.item(i, p) * m.x[i, p] for i, p in m.placements
        )

    return model


def forbid_pairs(model: Model, problem: Subproblem) -> None:
    """Keep ``x`` to the allowed pairs, by rows: some file readers reset a binary's bounds."""
    if not hasattr(model, "forbidden_pair"):
        model.forbidden_pair = pyo.Constraint(pyo.Any, doc="This pair is ruled out.")
    for pair in true_cells(~problem.allowed):
        if pair not in model.forbidden_pair:
            model.forbidden_pair[pair] = model.x[pair] == 0


def compatible_pairs(problem: Subproblem) -> list[tuple[int, int, int, int]]:
    """Return each ``(i, j, p, q)`` for which ``i`` can be at ``p`` while ``j`` is at ``q``."""
    placements = true_cells(problem.allowed)
    pairs = [(i, j, p, q) for i, p in placements for j, q in placements if i != j and p != q]
    clashing = problem.clashing()
    return [pair for pair in pairs if not clashing[pair]] if clashing.any() else pairs


def interaction(m: Model, problem: Subproblem, i: int, p: int) -> Expression:
    """Return ``sum(C[i,j,p,q] x[j,q])``: what facility ``i`` pays for the others, if at ``p``."""
    costs = problem.costs.outgoing(i, p) * problem.allowed
    return sum(costs.item(j, q) * m.x[j, q] for j, q in true_cells(costs != 0))


def extreme_interaction(problem: Subproblem, i: int, p: int, *, maximize: bool) -> float:
    """Return the least or the most that facility ``i`` at ``p`` can pay for the others: a LAP."""
    others = np.delete(np.delete(problem.costs.outgoing(i, p), i, axis=0), p, axis=1)
    return float(others[linear_sum_assignment(others, maximize)].sum())

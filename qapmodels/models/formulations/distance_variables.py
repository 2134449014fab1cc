"""Distance variables: the objective is linear in how far apart the facilities end up.

``D[i,j]`` is the distance from facility ``i`` to facility ``j``. If ``i`` is at ``p``, the first
row holds it at or above the true distance; the second then leaves no room above.

    minimize    linear cost + sum(f[i,j] D[i,j] for i != j)
    subject to  x is an assignment
                D[i,j] >= sum(d[p,q] x[j,q] for q) - sum(M[p,r] x[i,r] for r)   for every i != j, p
                sum(D[i,j] for j) == sum(d[p,q] x[i,p] for p, q)                for every i
                sum(f[i,j] D[i,j] for j) >= sum(least[i,p] x[i,p] for p)        for every i
                D[i,j] <= D[i,k] + D[k,j]                                       if d is a metric

Needs flows ``f`` and distances ``d``.

``M[p,r]`` is the most by which any location is further from ``p`` than from ``r``, and
``least[i,p]`` is Gilmore and Lawler's. With symmetric distances, ``D[j,i]`` is ``D[i,j]``. If only
``f`` is a metric, as in many QAPLIB files, facilities and locations change roles. The source is
about grids, and has cuts for them; ours takes any distances.

Size: n^2 binaries, up to n (n-1) continuous variables, and about 2 n^3 rows.
Source: after Gueye and Michelon (2015), A linear formulation with O(n^2) variables for quadratic
assignment problems with Manhattan distance matrices.
"""

from itertools import permutations

import numpy as np
import pyomo.environ as pyo

from qapmodels.basics.arrays import Floats, is_metric, off_diagonal, true_cells
from qapmodels.models.assignment import assignment_model, extreme_interaction
from qapmodels.models.counting import assignment_entries
from qapmodels.models.expressions import Expression, Model
from qapmodels.models.orientation import oriented
from qapmodels.problem.square.subproblem import Subproblem


def build(problem: Subproblem) -> Model:
    model, apart = assignment_model(problem, "distance_variables"), off_diagonal(problem.size)
    transpose = is_metric(problem.flow) and not is_metric(problem.distance)
    problem, x = oriented(model, problem, transpose=transpose)
    flow, distance = problem.flow, problem.distance
    is_symmetric = np.array_equal(distance, distance.T)
    model.pairs = pyo.Set(initialize=true_cells(np.triu(apart) if is_symmetric else apart), dimen=2)
    between = distance[apart] if problem.size > 1 else np.zeros(1)
    model.D = pyo.Var(
        model.pairs,
        bounds=(float(between.min()), float(between.max())),
        doc="D[i,j] is the distance from facility i to facility j.",
    )
    gap = {(j, i): variable for (i, j), variable in model.D.items()} | dict(model.D.items())
    others = [np.flatnonzero(row).tolist() for row in apart]
    big_m = (distance[:, None] - distance).max(axis=2, where=apart, initial=-np.inf)

    def at_location_of(i: int, values: Floats) -> Expression:
        return sum(value * x[i, p] for p, value in enumerate(values.tolist()) if value)

    @model.Constraint(model.x.index_set(), model.facilities, doc="Given i at p, j is that far.")
    def link(m: Model, i: int, p: int, j: int) -> Expression:
        if j == i:
            return pyo.Constraint.Skip
        return gap[i, j] >= at_location_of(j, distance[p]) - at_location_of(i, big_m[p])

    @model.Constraint(model.facilities, doc="Its distances add up to those of its location.")
    def add_up(m: Model, i: int) -> Expression:
        if not others[i]:
            return pyo.Constraint.Skip
        return sum(gap[i, j] for j in others[i]) == at_location_of(i, distance.sum(axis=1))

    def weighted(i: int, weights: Floats) -> Expression:
        return sum(weights.item(j) * gap[i, j] for j in others[i] if weights[j])

    @model.Constraint(model.facilities, doc="It pays at least what its location forces on it.")
    def pay_least(m: Model, i: int) -> Expression:
        if len(set(flow[i, others[i]])) < 2:
            return pyo.Constraint.Skip
        least = np.array([extreme_interaction(problem, i, p, maximize=False) for p in m.locations])
        # Without the flow that all its partners share, this row is not nearly parallel to add_up.
        shared = np.clip(0, flow[i, others[i]].min(), flow[i, others[i]].max())
        return weighted(i, flow[i] - shared) >= at_location_of(i, least - shared * distance.sum(1))

    detours = permutations(range(problem.size), 3) if is_metric(distance) else ()
    model.detours = pyo.Set(initialize=[way for way in detours if way[:2] in model.pairs], dimen=3)

    @model.Constraint(model.detours, doc="No detour is shorter.")
    def triangle(m: Model, i: int, j: int, k: int) -> Expression:
        return gap[i, j] <= gap[i, k] + gap[k, j]

    model.total_cost = pyo.Objective(
        expr=model.linear_cost + sum(weighted(i, flow[i]) for i in model.facilities)
    )
    return model


def nonzeros(problem: Subproblem) -> int:
    n = len(problem.distance)
    return 2 * n**3 * (n - 1) + 3 * n * (n - 1) * (n - 2) + 4 * n**2 + assignment_entries(problem)

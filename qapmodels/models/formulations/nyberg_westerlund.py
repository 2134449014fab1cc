"""The Nyberg-Westerlund discrete linear reformulation, for flows that take few values.

Facility ``i`` pays, for each location ``q``, its distance from ``q`` times its flow to whoever is
there. That flow is one of the values ``v`` in row ``i`` of ``f``. So ``z[i,q,v]`` is the distance
if the flow is ``v``, and 0 otherwise.

    minimize    linear cost + sum(v z[i,q,v])
    subject to  x is an assignment
                sum(z[i,q,v] for v) == sum(d[p,q] x[i,p] for p)            for every i, q
                z[i,q,v] <= far[q] sum(x[j,q] for j with f[i,j] == v)      for every i, q, v
                z[i,q,v] >= near[q] sum(x[j,q] for j with f[i,j] == v)     for every i, q, v

Needs flows ``f`` and distances ``d``.

``near[q]`` and ``far[q]`` are the least and the greatest distance to ``q``. The source has
``z >= 0`` for the last row; ours is tighter, and admits negative distances. In a model file, ``v``
is the rank of the value. The bound tends to be better with the more even matrix as ``f``. So if
``d`` has the lower coefficient of variation, facilities and locations change roles.

Size: n^2 binaries, and n continuous variables and 2 n rows per distinct value in a row of f.
Source: Nyberg and Westerlund (2012), A new exact discrete linear reformulation of the quadratic
assignment problem.
"""

import numpy as np
import pyomo.environ as pyo

from qapmodels.basics.arrays import Floats
from qapmodels.models.assignment import assignment_model
from qapmodels.models.counting import assignment_entries
from qapmodels.models.expressions import Expression, Model
from qapmodels.models.orientation import oriented, variation
from qapmodels.problem.square.subproblem import Subproblem


def build(problem: Subproblem) -> Model:
    model = assignment_model(problem, "nyberg_westerlund")
    problem, x = oriented(model, problem, transpose=_is_better_transposed(problem))
    flow, distance, values = problem.flow, problem.distance, _values(problem.flow)
    cases = [(i, q, v) for i, q in np.ndindex(flow.shape) for v in range(len(values[i]))]
    model.cases = pyo.Set(initialize=cases, dimen=3)
    model.z = pyo.Var(
        model.cases,
        doc="z[i,q,v] is the distance from facility i to location q, "
        "if the flow to the facility there has the rank v, and else 0.",
    )

    def is_the_case(m: Model, i: int, q: int, v: int) -> Expression:
        return sum(x[j, q] for j in m.facilities if j != i and flow[i, j] == values[i][v])

    @model.Constraint(model.facilities, model.locations, doc="The cases share i's distance to q.")
    def split_distance(m: Model, i: int, q: int) -> Expression:
        if not values[i]:
            return pyo.Constraint.Skip
        to_q = sum(distance.item(p, q) * x[i, p] for p in m.locations)
        return sum(m.z[i, q, v] for v in range(len(values[i]))) == to_q

    @model.Constraint(model.cases, doc="Only the case that holds has a share.")
    def at_most(m: Model, i: int, q: int, v: int) -> Expression:
        return m.z[i, q, v] <= float(np.delete(distance[:, q], q).max()) * is_the_case(m, i, q, v)

    @model.Constraint(model.cases, doc="It has at least the least distance.")
    def at_least(m: Model, i: int, q: int, v: int) -> Expression:
        return m.z[i, q, v] >= float(np.delete(distance[:, q], q).min()) * is_the_case(m, i, q, v)

    @model.Objective()
    def total_cost(m: Model) -> Expression:
        return m.linear_cost + sum(values[i][v] * m.z[i, q, v] for i, q, v in m.cases)

    return model


def _is_better_transposed(problem: Subproblem) -> bool:
    return variation(problem.distance) < variation(problem.flow)


def _values(flow: Floats) -> list[list[float]]:
    """Return the distinct flows from each facility to the others."""
    return [np.unique(np.delete(row, i)).tolist() for i, row in enumerate(flow)]


def nonzeros(problem: Subproblem) -> int:
    n = problem.size
    values = _values(problem.distance if _is_better_transposed(problem) else problem.flow)
    return 3 * n * sum(map(len, values)) + 3 * n**2 * (n - 1) + assignment_entries(problem)

"""The Erdogan-Tansel formulation: each facility ships its flows as one commodity.

``y[i,p,q]`` is the flow of facility ``i`` that is carried from ``p`` to ``q``. All of it leaves the
location of ``i``, and each location receives what the facility there is due.

    minimize    linear cost + sum(d[p,q] y[i,p,q] for p != q)
    subject to  x is an assignment
                sum(y[i,p,q] for q) == sum(f[i,j] for j) x[i,p]     for every i, p
                sum(y[i,p,q] for p) == sum(f[i,j] x[j,q] for j)     for every i, q
                y >= 0

Needs flows ``f`` and distances ``d``.

Ours has none of the source's cuts. A facility with a negative flow has all its flows raised, and
the linear costs take the difference. The bound tends to be better with the more uneven matrix as
``f``. So if ``d`` has the higher coefficient of variation, facilities and locations change roles.

Size: n^2 binaries, n^2 (n-1) continuous variables, 2 n^2 + 2 n rows.
Source: Erdogan and Tansel (2007), A branch-and-cut algorithm for quadratic assignment problems
based on linearizations.
"""

import numpy as np
import pyomo.environ as pyo

from qapmodels.basics.arrays import Floats, off_diagonal, true_cells
from qapmodels.models.assignment import assignment_model
from qapmodels.models.counting import assignment_entries, ties
from qapmodels.models.expressions import Expression, Model
from qapmodels.models.orientation import oriented, variation
from qapmodels.problem.square.subproblem import Subproblem


def build(problem: Subproblem) -> Model:
    model = assignment_model(problem, "erdogan_tansel")
    problem, x = oriented(model, problem, transpose=_is_better_transposed(problem))
    flow, distance = _raised(problem.flow), problem.distance
    # A flow that a facility sends to all others costs what its location decides.
    difference = np.outer(problem.flow.min(axis=1), distance.sum(axis=1))
    model.senders = pyo.Set(initialize=np.flatnonzero(flow.any(axis=1)).tolist())
    sources = [(i, p) for i, p in true_cells(problem.allowed) if i in model.senders]
    routes = [(i, p, q) for i, p in sources for q in model.locations if q != p]
    model.routes = pyo.Set(initialize=routes, dimen=3)
    model.y = pyo.Var(
        model.routes,
        domain=pyo.NonNegativeReals,
        doc="y[i,p,q] is the flow of facility i that is carried from p to q.",
    )
    y = dict(model.y.items())

    @model.Constraint(model.senders, model.locations, doc="The flow of i leaves where i is.")
    def send(m: Model, i: int, p: int) -> Expression:
        return sum(y.get((i, p, q), 0) for q in m.locations) == float(flow[i].sum()) * x[i, p]

    @model.Constraint(model.senders, model.locations, doc="The facility at q gets its share.")
    def receive(m: Model, i: int, q: int) -> Expression:
        due = sum(flow.item(i, j) * x[j, q] for j in m.facilities if flow[i, j])
        return sum(y.get((i, p, q), 0) for p in m.locations) == due

    @model.Objective()
    def total_cost(m: Model) -> Expression:
        carried = sum(distance.item(p, q) * y[i, p, q] for i, p, q in m.routes)
        lowered = sum(difference.item(i, p) * x[i, p] for i, p in true_cells(difference != 0))
        return m.linear_cost + carried + lowered

    return model


def _is_better_transposed(problem: Subproblem) -> bool:
    return variation(problem.distance) > variation(problem.flow)


def _raised(flow: Floats) -> Floats:
    """Return the flows, with each row raised until none is negative."""
    lowest = flow.min(axis=1)  # at most the diagonal's 0
    raised: Floats = flow - lowest[:, None] * off_diagonal(len(flow))
    return raised


def nonzeros(problem: Subproblem) -> int:
    flow = problem.distance if _is_better_transposed(problem) else problem.flow
    demands = int(np.count_nonzero(_raised(flow))) * problem.size
    return 2 * ties(problem) + demands + problem.size**2 + assignment_entries(problem)

"""The linear assignment problem (LAP) and its incomplete form (ILAP), as linear programs.

    minimize    sum(cost[i,p] x[i,p])
    subject to  sum(x[i,p] for i) == 1     for every location p
                sum(x[i,p] for p) == 1     for every facility i   (ILAP: <= 1)
                x >= 0

An ILAP has more facilities than locations, and leaves the surplus ones out. Both matrices are
totally unimodular, so a basic solution is an assignment.
"""

import math
from collections.abc import Sequence

import numpy as np
import pyomo.environ as pyo

from qapmodels.basics.arrays import Floats, Mask
from qapmodels.models.expressions import Expression, Model


def build_lap(facilities: Sequence[int], locations: Sequence[int]) -> Model:
    """Return one LAP or ILAP.

    Its mutable parameters are ``constant``, ``cost`` and ``capacity``: 0 forbids a pair.
    """
    model = pyo.ConcreteModel("lap")
    model.constant = pyo.Param(initialize=0.0, mutable=True)
    _add_assignment(model, facilities, locations)

    # No bound of 1: it would take over dual value from the assignment constraints.
    model.capacity = pyo.Param(model.facilities, model.locations, initialize=math.inf, mutable=True)
    for pair, x in model.x.items():
        x.setub(model.capacity[pair])

    model.total_cost = pyo.Objective(expr=model.constant + _assignment_cost(model))
    return model


def build_lap_batch(shapes: Sequence[tuple[int, int]]) -> Model:
    """Return independent LAPs and ILAPs as the blocks ``inner[k]`` of one block-diagonal LP.

    A solver call costs more than a small LAP does, and a phase network needs about n^3 of them.
    """
    model = pyo.ConcreteModel("inner_laps")

    @model.Block(range(len(shapes)))
    def inner(block: Model, k: int) -> None:
        facilities, locations = shapes[k]
        _add_assignment(block, range(facilities), range(locations))

    model.total_cost = pyo.Objective(expr=sum(map(_assignment_cost, model.inner.values())))
    return model


def set_costs(model: Model, costs: Floats, allowed: Mask | None = None) -> None:
    """Fill in the costs of a LAP or of one block of a batch, and a LAP's forbidden pairs."""
    if allowed is not None:
        _fill(model.capacity, np.where(allowed, math.inf, 0.0))
        costs = np.where(allowed, costs, 0.0)
    _fill(model.cost, costs)


def _fill(parameter: Model, matrix: Floats) -> None:
    for entry, value in zip(parameter.values(), matrix.ravel().tolist(), strict=True):
        entry.value = value


def _add_assignment(model: Model, facilities: Sequence[int], locations: Sequence[int]) -> None:
    model.facilities = pyo.Set(initialize=facilities)
    model.locations = pyo.Set(initialize=locations)
    model.cost = pyo.Param(model.facilities, model.locations, initialize=0.0, mutable=True)
    model.x = pyo.Var(
        model.facilities,
        model.locations,
        domain=pyo.NonNegativeReals,
        doc="x[i,p] is 1 if facility i takes location p.",
    )

    @model.Constraint(model.locations, doc="Every location holds one facility.")
    def fill_location(m: Model, p: int) -> Expression:
        return sum(m.x[i, p] for i in m.facilities) == 1

    @model.Constraint(model.facilities, doc="Every facility is placed once; at most, in an ILAP.")
    def place_facility(m: Model, i: int) -> Expression:
        if not m.locations:
            return pyo.Constraint.Skip
        uses = sum(m.x[i, p] for p in m.locations)
        return uses == 1 if len(m.facilities) == len(m.locations) else uses <= 1


def _assignment_cost(m: Model) -> Expression:
    return sum(m.cost[i, p] * m.x[i, p] for i in m.facilities for p in m.locations)

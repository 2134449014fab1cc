"""The models of the bounds, with the problem's rules and in its own sense."""

from collections import defaultdict

import networkx as nx

from qapmodels.basics.errors import InputError
from qapmodels.models import transforms
from qapmodels.models.expressions import Expression, Model
from qapmodels.models.rules import add_rules
from qapmodels.problem import Key, Problem
from qapmodels.problem.names import index_of
from qapmodels.problem.square.subproblem import Placement
from qapmodels.solvers.bounds.picard_queyranne import tdtsp_model
from qapmodels.solvers.bounds.picard_queyranne.assignment_model import build_lap, set_costs
from qapmodels.solvers.bounds.picard_queyranne.charging import Charging
from qapmodels.solvers.bounds.registry import BoundKind
from qapmodels.solvers.engines.loading import load_bound
from qapmodels.solvers.runtime.deadline import Deadline
from qapmodels.studies.building.penalties import facility_index
from qapmodels.studies.building.tables import engine_for_tables


def outer_lap(problem: Problem, bound: BoundKind) -> Model:
    root = problem.root
    model = load_bound(bound, engine_for_tables(root, bound)).model(root, Deadline())
    assert model is not None
    if root.rules:
        cells = ((root.position(placement), x) for placement, x in model.x.items())
        add_rules(model, root, {cell: x for cell, x in cells if root.allowed[cell]})
    return _in_own_sense(problem, model)


def tdtsp(
    problem: Problem, network: nx.DiGraph, penalties: dict[int, float] | None, *, relax: bool
) -> Model:
    if penalties is not None:
        model = tdtsp_model.build_shortest_path(network)
        model.penalty.store_values(penalties)
    elif relax:
        model = tdtsp_model.build_visit_lp(network)
    else:
        model = tdtsp_model.build_exact_tdtsp(network)
    if problem.root.rules:
        inflow: dict[Placement, Expression] = defaultdict(int)
        for arc, flow in model.flow.items():
            if isinstance(arc[-1], int):
                inflow[problem.root.position(arc[-2:])] += flow
        add_rules(model, problem.root, inflow)
    return _in_own_sense(problem, model)


def inner_lap(
    problem: Problem, charging: Charging, at: tuple[Key, Key], successor: Key | None
) -> Model:
    root, (facility, location) = problem.root, at
    is_there = problem.slots.location[root.locations] == index_of(
        "location", location, problem.locations
    )
    if not is_there.any():
        raise InputError(f"location {location!r} is taken by a fixed facility")
    i, p, j = _row_of(problem, facility), int(is_there.argmax()), None
    if successor is not None:
        j = _row_of(problem, successor)
        if j == i or p == root.size - 1:
            raise InputError("a successor is another facility, and needs a next location")

    inner = charging.inner_problem(root, i, p, j)
    model = build_lap(inner.facilities.tolist(), inner.locations.tolist())
    set_costs(model, inner.costs)
    model.constant = inner.constant
    return _in_own_sense(problem, model)


def _row_of(problem: Problem, key: Key) -> int:
    free, facility = problem.root.facilities.tolist(), facility_index(problem, key)
    if facility not in free:
        raise InputError(f"facility {key!r} is fixed, so this model does not have it")
    return int(free.index(facility))


def _in_own_sense(problem: Problem, model: Model) -> Model:
    if problem.maximize:
        transforms.negate_objective(model)
    return model

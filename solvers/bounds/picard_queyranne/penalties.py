"""Two ways to find penalties for the phase network: from an LP's duals, or step by step."""

import math
from collections import Counter

import networkx as nx

from qapmodels.solvers.backends.highs import Solver
from qapmodels.solvers.bounds.picard_queyranne.network import (
    ORIGIN,
    Path,
    Penalties,
    is_permutation,
)
from qapmodels.solvers.bounds.picard_queyranne.tdtsp_model import (
    build_shortest_path,
    build_visit_lp,
)
from qapmodels.solvers.bounds.protocol import PenaltyStep, Request
from qapmodels.solvers.runtime.deadline import Deadline

_OPTIONS = {"solver": "simplex", "presolve": "off"}

# A child starts from its parent's penalties, so it needs far fewer steps than the root.
_ROOT_STEPS, _ROOT_PATIENCE = 300, 8
_CHILD_STEPS, _CHILD_PATIENCE = 12, 2


def dual_penalties(network: nx.DiGraph, deadline: Deadline) -> list[PenaltyStep]:
    """Return the best penalties, in one step: the negated duals of one visit per facility."""
    options = _OPTIONS if len(network) < 200 else {"solver": "ipm"}
    solver = Solver(build_visit_lp(network), options, deadline)
    value = solver.optimum(deadline)
    duals = solver.duals(solver.model.visit_once.values())
    penalties = dict(zip(network.graph["facilities"], (0.0 - duals).tolist(), strict=True))
    # By complementary slackness, every path that carries flow is shortest at these penalties.
    return [PenaltyStep(penalties, flow_path(network, solver), value)]


def subgradient_penalties(
    network: nx.DiGraph, target: float, request: Request
) -> list[PenaltyStep]:
    """Return the steps of the subgradient method of Held, Wolfe and Crowder (1974).

    A facility's penalty moves by its surplus of visits, times a step that aims the bound at the
    target, an upper estimate. The step is halved whenever the bound stalls.
    """
    facilities = network.graph["facilities"]
    inherited = request.inherited or {}
    limit, patience = (
        (_CHILD_STEPS, _CHILD_PATIENCE) if inherited else (_ROOT_STEPS, _ROOT_PATIENCE)
    )
    target = target if request.cutoff is None else min(target, request.cutoff)
    solver = Solver(build_shortest_path(network), _OPTIONS)

    penalties: Penalties = {i: inherited.get(i, 0.0) for i in facilities}
    steps: list[PenaltyStep] = []
    best, stalled, factor = -math.inf, 0, 2.0 if inherited else 1.0
    for _ in range(limit):
        solver.model.penalty.store_values(penalties)
        value = solver.optimum(request.deadline)
        path = flow_path(network, solver)
        steps.append(PenaltyStep(penalties, path, value))
        if is_permutation(path) or value >= target:
            break

        best, stalled = (value, 0) if value > best else (best, stalled + 1)
        if stalled == patience:
            stalled, factor = 0, factor / 2
        visits = Counter(facility for facility, _ in path)
        size = factor * (target - value) / sum((visits[i] - 1) ** 2 for i in facilities)
        penalties = {i: penalties[i] + size * (visits[i] - 1) for i in facilities}
    return steps


def flow_path(network: nx.DiGraph, solver: Solver) -> Path:
    """Return the path that follows the largest flow out of each node."""
    flow = dict(zip(network.edges, solver.values(solver.model.flow.values()), strict=True))
    path, node = [], ORIGIN
    for _ in network.graph["locations"]:
        _, head = max(network.out_edges(node), key=flow.__getitem__)
        path.append(head)
        node = head
    return tuple(path)

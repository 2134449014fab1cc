"""Two ways to find penalties for the phase network: from an LP's duals, or step by step."""

import math
from collections import Counter

import networkx as nx

from qapmodels.solvers.bounds.picard_queyranne.network import Penalties, is_permutation
from qapmodels.solvers.bounds.picard_queyranne.tdtsp_solver import ShortestPathLp, solve_visit_lp
from qapmodels.solvers.bounds.protocol import PenaltyStep, Request
from qapmodels.solvers.runtime.deadline import Deadline

# A child starts from its parent's penalties, so it needs far fewer steps than the root.
_ROOT_STEPS, _ROOT_PATIENCE = 300, 8
_CHILD_STEPS, _CHILD_PATIENCE = 12, 2


def dual_penalties(network: nx.DiGraph, deadline: Deadline) -> list[PenaltyStep]:
    """Return the best penalties, in one step: the negated duals of one visit per facility."""
    value, path, duals = solve_visit_lp(network, deadline)
    penalties = dict(zip(network.graph["facilities"], (0.0 - duals).tolist(), strict=True))
    # By complementary slackness, every path that carries flow is shortest at these penalties.
    return [PenaltyStep(penalties, path, value)]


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
    lp = ShortestPathLp(network)

    penalties: Penalties = {i: inherited.get(i, 0.0) for i in facilities}
    steps: list[PenaltyStep] = []
    best, stalled, factor = -math.inf, 0, 2.0 if inherited else 1.0
    for _ in range(limit):
        value, path = lp.solve(penalties, request.deadline)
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

"""The bounds by the time-dependent TSP (section 3 of the report).

The arc from facility ``i`` at location ``t`` to ``j`` at ``t + 1`` is as long as the least that
``i`` can then be charged. The bound is the shortest path under penalties that discourage visiting
a facility twice.
"""

import math
from dataclasses import dataclass

import networkx as nx
import numpy as np

from qapmodels.models.expressions import Model
from qapmodels.problem.square.subproblem import Subproblem
from qapmodels.solvers.bounds.picard_queyranne.charging import Charging, CostTables
from qapmodels.solvers.bounds.picard_queyranne.network import (
    build_network,
    is_permutation,
    path_length,
    shortest_paths,
)
from qapmodels.solvers.bounds.picard_queyranne.penalties import (
    dual_penalties,
    subgradient_penalties,
)
from qapmodels.solvers.bounds.picard_queyranne.tdtsp_model import build_visit_lp
from qapmodels.solvers.bounds.protocol import Relaxation, Request
from qapmodels.solvers.runtime.deadline import Deadline


@dataclass(frozen=True)
class TdtspBound:
    charges: CostTables

    def network(self, subproblem: Subproblem, deadline: Deadline) -> nx.DiGraph:
        """Return the phase network of a subproblem."""
        return build_network(subproblem, *self.charges.arcs(subproblem, deadline))

    def model(self, subproblem: Subproblem, deadline: Deadline) -> Model:
        return build_visit_lp(self.network(subproblem, deadline))

    def relax(self, subproblem: Subproblem, request: Request) -> Relaxation:
        network = self.network(subproblem, request.deadline)
        if request.penalties == "duals":
            steps = dual_penalties(network, request.deadline)
        else:
            steps = subgradient_penalties(network, _any_length(subproblem, network), request)
        best = max(steps, key=lambda step: step.value)

        # The labels hold at any penalties, so no solver's tolerance enters the bound.
        reverse = self.charges.charging is Charging.TRIANGULAR
        labelled = shortest_paths(network, best.penalties, reverse=reverse)
        p = self.charges.charging.branching_column(subproblem.size)
        rows = np.flatnonzero(subproblem.allowed[:, p]).tolist()
        children = (subproblem.placement(i, p) for i in rows)
        implicit = {node: labelled[node][0] if node in labelled else math.inf for node in children}

        paths = [*(step.path for step in steps), *(path for _, path in labelled.values())]
        candidates = list(filter(is_permutation, dict.fromkeys(paths)))
        return Relaxation(min(implicit.values()), implicit, candidates, steps)


def _any_length(subproblem: Subproblem, network: nx.DiGraph) -> float:
    """Return the length of some permutation, which no penalties can exceed."""
    assert subproblem.any_permutation is not None
    placements = subproblem.placements(subproblem.any_permutation)
    path = sorted(placements, key=lambda node: network.nodes[node]["phase"])
    return path_length(network, tuple(path))

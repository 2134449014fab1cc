"""Whether a node is worth the DNN bound, or the kernel's own search below it is quicker."""

from dataclasses import replace

import numpy as np

from qapmodels.solvers.bounds.dnn.lifting import count_cells
from qapmodels.solvers.bounds.dnn.rounds import DnnRounds
from qapmodels.solvers.engines.compiled.diver import Diver
from qapmodels.solvers.parameters import parameters
from qapmodels.solvers.search.engine import Exploration
from qapmodels.solvers.search.nodes import Node
from qapmodels.solvers.search.plan import SearchPlan


def iteration_work(cells: int) -> float:
    """Return the work of one DNN iteration."""
    cubic, square, constant = parameters().dnn_nodes.iteration_work
    return cubic * cells**3 + square * cells**2 + constant


class CostModel:
    """Learns what both ways cost, in the course of one search."""

    def __init__(self, plan: SearchPlan) -> None:
        root, self._tuning = plan.root, parameters().dnn_nodes
        self._advantage = (
            self._tuning.advantage_in_a_proof if plan.proof else self._tuning.advantage
        )
        self._magnitude = root.magnitude() or 1.0
        self._cells_per_placement = count_cells(root) / root.size**2
        self._work_per_difficulty = 0.0
        # By size: the iterations so far, and how many nodes they have closed.
        self._record = np.zeros((root.size + 1, 2))

    def note(self, rounds: DnnRounds, cutoff: float) -> None:
        size = rounds.lifting.subproblem.size
        self._record[size] += rounds.admm.iterations, rounds.value >= cutoff

    def by_kernel(
        self, diver: Diver, node: Node, incumbent: float, gap: float, budget: int
    ) -> Exploration | None:
        """Return the start of the kernel's own search below a node, if that is the quicker way.

        A probing dive shows how long it would take. A node that is like one which proved far too
        hard for the kernel is spared the dive.
        """
        assert node.allowed is not None
        tuning, size = self._tuning, len(node.allowed)
        iteration = iteration_work(int(self._cells_per_placement * node.allowed.sum()))
        spent, closed = self._record[size]
        per_closed_node = (spent + tuning.warm_iterations) / (closed + 1)
        typical = iteration * (per_closed_node if node.warm else tuning.cold_iterations)
        affordable = typical * self._advantage
        difficulty = (gap / self._magnitude) ** tuning.growth * size**4
        if self._work_per_difficulty * difficulty > tuning.surely_too_hard * affordable:
            return None

        probe_work = int(tuning.probe_share * tuning.warm_iterations * iteration)
        probe, expected = diver.probe(node, incumbent, probe_work, tuning.probe_candidates)
        if probe.open and difficulty:
            self._work_per_difficulty = expected / difficulty
        if expected > affordable:
            return None
        if probe.nodes > budget or expected >= tuning.probes_worth_redoing * probe_work:
            probe = diver.explore(node, incumbent, 1, 0)
        return with_work_budget(probe, node, tuning.work_budget * affordable)


def with_work_budget(exploration: Exploration, node: Node, work: float) -> Exploration:
    """Share the work that a node has left among the nodes that its dive has left open."""
    total = sum(left.share for left in exploration.open) or 1.0
    shared = [
        replace(left, warm=node.warm, work_budget=work * (left.share / total + 1e-12))
        for left in exploration.open
    ]
    return replace(exploration, open=shared)

"""Whether a node is worth the DNN bound, or the kernel's own search below it is quicker."""

from dataclasses import replace

import numpy as np

from qapmodels.solvers.bounds.dnn.lifting import count_cells
from qapmodels.solvers.bounds.dnn.rounds import DnnRounds
from qapmodels.solvers.compiled.diver import Diver
from qapmodels.solvers.parameters import parameters
from qapmodels.solvers.search.engine import Exploration, Setup
from qapmodels.solvers.search.nodes import Node

_TYPICAL_ITERATIONS, _COLD_ITERATIONS = 20, 200
_PROBE = 0.3  # of a typical warm DNN node
# The kernel's work grows as this power of the gap, times the fourth of the size.
_GROWTH, _SURELY = 6, 4.0
_ADVANTAGE_OF_CARE = 6  # a subtree that takes more probes than this is worth a better branching
_OVERDRAFT = 2  # a short dive can be far off, so a subtree past this is looked at again


def iteration_work(cells: int) -> float:
    """Return the work of one iteration, in about nanoseconds."""
    return 0.035 * cells**3 + 28 * cells**2 + 6e5


class Economy:
    """Learns what both ways cost in one search. ``merging`` is the cells per placement."""

    def __init__(self, setup: Setup) -> None:
        root = setup.root
        auto = parameters().auto
        self._advantage = auto.dnn_advantage_in_a_proof if setup.proving else auto.dnn_advantage
        self._hardness, self._magnitude = 0.0, root.magnitude() or 1.0
        # By size: the iterations so far, and how many nodes they have closed.
        self._record = np.zeros((root.size + 1, 2))
        self.merging = count_cells(root) / root.size**2

    def note(self, rounds: DnnRounds, cutoff: float) -> None:
        size = rounds.lifting.subproblem.size
        self._record[size] += rounds.admm.iterations, rounds.value >= cutoff

    def by_kernel(
        self, diver: Diver, node: Node, incumbent: float, gap: float, budget: int
    ) -> Exploration | None:
        """Return the start of the kernel's own search below a node, if that is the quicker way.

        A short dive shows how long it would take. Nodes like one that proved far too hard for the
        kernel are spared the dive.
        """
        assert node.allowed is not None
        iteration = iteration_work(int(self.merging * node.allowed.sum()))
        spent, closed = self._record[len(node.allowed)]
        per_closing = (spent + _TYPICAL_ITERATIONS) / (closed + 1)
        typical = iteration * (per_closing if node.warm else _COLD_ITERATIONS)
        affordable = typical * self._advantage
        difficulty = (gap / self._magnitude) ** _GROWTH * len(node.allowed) ** 4
        if self._hardness * difficulty > _SURELY * affordable:
            return None
        trial = int(_PROBE * _TYPICAL_ITERATIONS * iteration)
        probe, expected = diver.probe(node, incumbent, trial)
        if probe.open and difficulty:
            self._hardness = expected / difficulty
        if expected > affordable:
            return None
        is_worth_keeping = probe.nodes <= budget and expected < _ADVANTAGE_OF_CARE * trial
        start = probe if is_worth_keeping else diver.explore(node, incumbent, 1, 0)
        return on_credit(start, node, _OVERDRAFT * affordable)


def on_credit(exploration: Exploration, node: Node, credit: float) -> Exploration:
    """Share what a node has left among the nodes that a dive has left open."""
    total = sum(left.share for left in exploration.open) or 1.0
    shared = [
        replace(left, warm=node.warm, credit=credit * (left.share / total + 1e-12))
        for left in exploration.open
    ]
    return replace(exploration, open=shared)

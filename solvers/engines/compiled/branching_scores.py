"""Branching scores from a node's DNN bound, and what its children inherit from that bound."""

from dataclasses import replace

import numpy as np

from qapmodels.basics.arrays import Floats
from qapmodels.solvers.bounds.dnn.reformulation import BoundResult
from qapmodels.solvers.bounds.dnn.rounds import DnnRounds
from qapmodels.solvers.bounds.dnn.warm_start import WarmStart
from qapmodels.solvers.parameters import parameters
from qapmodels.solvers.search.engine import Exploration
from qapmodels.solvers.search.nodes import Node


def work_below(rounds: DnnRounds, *, by_weight: bool) -> Floats:
    """Return the work that is expected below each child, in any unit.

    A child's bound rises with the surprise of its placement, and with that placement's multiplier.
    In a group it rises more, since each child also rules out its earlier siblings for all members.
    Where most members merge, ties blur both signs, and so the weight of its costs counts too.
    """
    lifting, marginals = rounds.lifting, rounds.admm.marginals()

    def relative(by_row: Floats) -> Floats:
        values = by_row[lifting.index]
        usual = (values * marginals).sum() / (marginals[values > 0].sum() or 1.0)
        ratios: Floats = values / (usual or 1.0)
        return ratios

    members = np.concatenate([[1], lifting.sizes[lifting.group]])[lifting.index]
    rise = np.maximum(-np.log(marginals / members**2 + 0.1 / len(marginals)), 0) + 0.1
    rise *= relative(np.square(rounds.best.factor).sum(axis=0)) ** 0.35
    if by_weight:
        rise *= relative(np.abs(rounds.best.costs[:, 1:]) @ lifting.even())
    tuning = parameters().dnn_nodes
    work: Floats = np.exp(-tuning.score_decay * rise) + tuning.least_score
    return work


def equipped(
    node: Node, branched: Exploration, rounds: DnnRounds, reading: BoundResult, work: Floats
) -> list[Node]:
    """Give the kernel's children what the DNN bound has learned."""
    assert node.allowed is not None
    warm, children = WarmStart(rounds.admm.state()), []
    cells = [rounds.lifting.subproblem.position(child.placed[-1]) for child in branched.open]
    for child, (row, column) in zip(branched.open, cells, strict=True):
        children.append(
            replace(
                child,
                bound=max(child.bound, reading.value, float(reading.implicit[row, column])),
                share=node.share * work[row, column] / sum(work[cell] for cell in cells),
                allowed=np.delete(np.delete(node.allowed, row, axis=0), column, axis=1),
                warm=warm,
            )
        )
    return sorted(children, key=lambda child: -child.share)

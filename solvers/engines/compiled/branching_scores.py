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

    The work falls as the child's bound rises. That rise is larger if the relaxation gives the
    placement a small ``x``, and if its multiplier is large. It is also larger in a group of
    identical facilities, since each child then rules out its earlier siblings for the whole group.
    If most facilities are in groups, ties make ``x`` and the multipliers poor guides. ``by_weight``
    then adds a third guide: the size of the placement's quadratic costs.
    """
    lifting, marginals, tuning = rounds.lifting, rounds.admm.marginals(), parameters().dnn_nodes

    def relative(by_row: Floats) -> Floats:
        values = by_row[lifting.index]
        usual = (values * marginals).sum() / (marginals[values > 0].sum() or 1.0)
        ratios: Floats = values / (usual or 1.0)
        return ratios

    members = np.concatenate([[1], lifting.sizes[lifting.group]])[lifting.index]
    likelihood = marginals / members**2 + tuning.least_marginal / len(marginals)
    rise = np.maximum(-np.log(likelihood), 0) + tuning.least_rise
    rise *= relative(np.square(rounds.best.factor).sum(axis=0)) ** tuning.multiplier_exponent
    if by_weight:
        rise *= relative(np.abs(rounds.best.costs[:, 1:]) @ lifting.even())
    work: Floats = np.exp(-tuning.score_decay * rise) + tuning.least_score
    return work


def warm_children(
    node: Node, branched: Exploration, rounds: DnnRounds, bound: BoundResult, work: Floats
) -> list[Node]:
    """Return the kernel's children with the DNN bounds, mask and warm start, the hardest first."""
    assert node.allowed is not None
    warm, children = WarmStart(rounds.admm.state()), []
    cells = [rounds.lifting.subproblem.position(child.placed[-1]) for child in branched.open]
    for child, (row, column) in zip(branched.open, cells, strict=True):
        children.append(
            replace(
                child,
                bound=max(child.bound, bound.value, float(bound.implicit[row, column])),
                share=node.share * work[row, column] / sum(work[cell] for cell in cells),
                allowed=np.delete(np.delete(node.allowed, row, axis=0), column, axis=1),
                warm=warm,
            )
        )
    return sorted(children, key=lambda child: -child.share)

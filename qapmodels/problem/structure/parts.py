"""Split sparse flows into parts that share no pair of facilities.

The parts' optima add up to a bound. With many spare locations they hardly get in each other's way,
so that bound is often the optimum.
"""

import numpy as np

from qapmodels.basics.errors import InputError
from qapmodels.problem import Problem
from qapmodels.problem.square.costs import KoopmansBeckmann
from qapmodels.problem.square.magnitude import deferring_the_check
from qapmodels.problem.square.subproblem import Subproblem

_LEAST_SPARE = 0.5  # of the locations


def split_flows(root: Subproblem) -> tuple[float, list[Problem]]:
    """Return a constant, and problems whose optima with it bound a subproblem; or none.

    The parts are the blocks of the flows' graph: they stay connected without any one facility.
    """
    if not isinstance(root.costs, KoopmansBeckmann):
        return 0.0, []
    sides = zip(
        root.costs.linked(), (root.flow, root.distance), (root.distance, root.flow), strict=True
    )
    links, flow, distance = min(sides, key=lambda side: side[0].any(axis=1).sum())
    if links.any(axis=1).mean() > 1 - _LEAST_SPARE:
        return 0.0, []
    import networkx as nx

    blocks = [sorted(block) for block in nx.biconnected_components(nx.from_numpy_array(links))]
    if len(blocks) < 2:
        return 0.0, []
    constant = root.constant + float(np.where(root.allowed, root.linear, np.inf).min(axis=1).sum())
    parts = []
    for block in sorted(blocks, key=len):
        with deferring_the_check():
            part = Problem.from_matrices(flow[np.ix_(block, block)], distance)
        try:
            parts.append(part.checked())
        except InputError:  # Its costs are out of a solver's range, though the whole's are not.
            constant += part.square.floor()
    return constant, parts

"""How many layouts a limit on moves leaves."""

import math

from qapmodels.problem.definition import Problem
from qapmodels.problem.square.subproblem import Subproblem


def count_layouts(problem: Problem, node: Subproblem) -> int:
    """Return about how many layouts below a node keep to the limit on moves."""
    assert node.rules is not None
    count = int((node.facilities < len(problem.facilities)).sum())
    moves, forced = min(node.rules.spare_moves, count), int(node.rules.moves.all(axis=1).sum())
    if forced > moves:
        return 0
    destinations = min(math.perm(moves + node.size - count, moves), len(problem.locations) ** moves)
    return int(math.comb(count - forced, moves - forced) * destinations)

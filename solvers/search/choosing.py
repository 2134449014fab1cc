"""What `auto` makes of a problem before the search. The DNN bound's use is settled node by node."""

import math

from qapmodels.problem import Problem
from qapmodels.problem.costs import KoopmansBeckmann
from qapmodels.problem.parts import split_flows
from qapmodels.problem.subproblem import Subproblem
from qapmodels.solvers.bounds import BOUNDS, BoundKind
from qapmodels.solvers.bounds.dnn.lifting import count_cells
from qapmodels.solvers.bounds.spectral.linearization import by_ranking
from qapmodels.solvers.parameters import parameters
from qapmodels.solvers.search.dominance import Shape, find_structure

# Past this size the ascent's n^4 costs leave the processor's cache. Only a problem whose LAP bound
# is this close to the mean cost, and so to the optimum, then has a proof in reach.
_LARGEST_FOR_RLT1, _NARROW = 40, 0.05

_LARGEST_MERGED = 128

_MOST_LISTED = 2e10  # layouts within a limit on moves: some minutes' work

MOSTLY_MERGED = 0.5
"""Up to so many cells per placement, a problem is a sparse one with many spare locations."""


def choose_bound(root: Subproblem, engine: str) -> BoundKind:
    """Return the bound that every node gets."""
    if (
        root.costs.count_nonzero()
        and root.size <= BOUNDS["tdtsp"].largest
        and find_structure(root).shape in (Shape.CHAIN, Shape.RING)
    ):
        return BOUNDS["tdtsp"]  # its network is exact
    partners = min(int(links.sum()) for links in root.costs.linked()) / root.size
    if engine == "pyomo" or partners <= parameters().auto.most_partners_for_lap:
        return BOUNDS["lap"]
    fits = root.size <= BOUNDS["rlt1"].largest
    return BOUNDS["rlt1" if root.size <= _LARGEST_FOR_RLT1 or (fits and is_narrow(root)) else "lap"]


def is_narrow(root: Subproblem) -> bool:
    """Tell whether the `lap` bound is close to the mean cost, and so to the optimum."""
    if not (isinstance(root.costs, KoopmansBeckmann) and root.feasible):
        return False
    size = root.size
    mean = root.linear.sum() / size + root.flow.sum() * root.distance.sum() / (size * (size - 1))
    return bool(root.constant + mean - by_ranking(root).value <= _NARROW * abs(mean))


def fits_dnn(root: Subproblem, bound: BoundKind) -> bool:
    """Tell whether the DNN bound can be added to another. An exact network leaves it no gain."""
    if bound.name == "tdtsp":
        return False
    if root.size <= (largest := BOUNDS["dnn"].largest):
        return True
    may_merge = root.size <= _LARGEST_MERGED and isinstance(root.costs, KoopmansBeckmann)
    return may_merge and count_cells(root) <= largest**2


def choose_parts(root: Subproblem) -> tuple[float, list[Problem]]:
    """Return what `split_flows` does, at the sizes where it pays.

    In a smaller problem, a search of the whole is about as quick as one of its largest part.
    """
    is_worth_it = parameters().auto.largest_unsplit < root.size <= _LARGEST_MERGED and root.feasible
    return split_flows(root) if is_worth_it else (0.0, [])


def gains_by_dnn(root: Subproblem, bound: BoundKind, *, is_proving: bool) -> bool:
    """Tell whether it is worth trying in the search, and not only for the gap at a time limit.

    Flows that seem sparse only for their many spare locations are not like a tree's.
    """
    is_large = root.size >= parameters().auto.least_size_for_dnn - is_proving
    return is_large and (bound.name == "rlt1" or count_cells(root) <= MOSTLY_MERGED * root.size**2)


def has_few_layouts(problem: Problem) -> bool:
    """Tell whether to try all that a limit on moves leaves. No bound prunes much of that."""
    rules, root = problem.root.rules, problem.root
    is_tight = rules is not None and rules.moves.any() and 2 * rules.spare_moves <= root.size
    return bool(is_tight and count_layouts(problem, root) <= _MOST_LISTED)


def count_layouts(problem: Problem, node: Subproblem) -> int:
    """Return about how many layouts below a node keep to the limit on moves."""
    assert node.rules is not None
    count = int((node.facilities < len(problem.facilities)).sum())
    moves, forced = min(node.rules.spare_moves, count), int(node.rules.moves.all(axis=1).sum())
    if forced > moves:
        return 0
    destinations = min(math.perm(moves + node.size - count, moves), len(problem.locations) ** moves)
    return int(math.comb(count - forced, moves - forced) * destinations)

"""An assignment for a run that was stopped before it had found one."""

from qapmodels.basics.arrays import Indices, swaps_of
from qapmodels.problem.square.subproblem import Subproblem
from qapmodels.solvers.parameters import parameters
from qapmodels.solvers.runtime.deadline import Deadline


def quick_assignment(root: Subproblem) -> Indices:
    """Return a complete assignment of a feasible problem, after a moment's improving swaps."""
    assert root.any_permutation is not None
    at, clock, improved = root.any_permutation.copy(), Deadline(), True
    cost = root.cost(at)
    while improved:
        improved = False
        for swapped in swaps_of(at):
            if clock.elapsed > parameters().heuristic.quick_seconds:
                break
            if root.admits(swapped) and (new := root.cost(swapped)) < cost:
                at[:], cost, improved = swapped, new, True
    return root.complete(root.placements(at))

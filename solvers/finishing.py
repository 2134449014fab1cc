"""The last touches to the assignment of a run."""

from dataclasses import replace

import numpy as np

from qapmodels.basics.arrays import Indices
from qapmodels.problem import Problem
from qapmodels.problem.mirrors import nearest_image
from qapmodels.solvers.heuristics.local_search import quick_assignment
from qapmodels.solvers.result import Standing
from qapmodels.solvers.runtime.limits import Limits

_LARGEST_MIRRORED = 300


def with_an_assignment(problem: Problem, standing: Standing, limits: Limits) -> Standing:
    """A run that has had some time should not end empty-handed."""
    cut_short = standing.stop_reason in ("interrupted", "time_limit") and limits.time != 0
    if cut_short and standing.assignment is None and problem.root.feasible:
        return replace(standing, assignment=quick_assignment(problem.root))
    return standing


def with_few_moves(problem: Problem, standing: Standing) -> Standing:
    if standing.assignment is None:
        return standing
    return replace(standing, assignment=fewest_moves(problem, standing.assignment))


def fewest_moves(problem: Problem, assignment: Indices) -> Indices:
    """Of mirror images, which all cost the same, prefer one that is near the current layout."""
    root = problem.root
    if problem.current is None or root.size > _LARGEST_MIRRORED:
        return assignment
    if (at := root.permutation_in(assignment)) is None:
        return assignment
    moves = problem.moved_slots()[np.ix_(root.facilities, root.locations)]
    return root.complete(root.placements(nearest_image(root, at, moves)))

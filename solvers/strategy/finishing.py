"""The last touches to the assignment of a run."""

from dataclasses import replace

import numpy as np

from qapmodels.basics.arrays import Indices
from qapmodels.problem import Problem
from qapmodels.problem.structure.symmetric_solutions import nearest_symmetric_solution
from qapmodels.solvers.heuristics.local_search import quick_assignment
from qapmodels.solvers.parameters import parameters
from qapmodels.solvers.results.status import SearchStatus
from qapmodels.solvers.runtime.limits import Limits


def with_an_assignment(problem: Problem, status: SearchStatus, limits: Limits) -> SearchStatus:
    """A run that has had some time should not end empty-handed."""
    cut_short = status.stop_reason in ("interrupted", "time_limit") and limits.time != 0
    if cut_short and status.assignment is None and problem.root.feasible:
        return replace(status, assignment=quick_assignment(problem.root))
    return status


def with_few_moves(problem: Problem, status: SearchStatus) -> SearchStatus:
    """Symmetric solutions all cost the same, so each assignment becomes one with few moves."""
    if status.assignment is not None:
        status = replace(status, assignment=_fewest_moves(problem, status.assignment))
    if status.pool is not None:
        pool = [(cost, _fewest_moves(problem, assignment)) for cost, assignment in status.pool]
        status = replace(status, pool=pool)
    return status


def _fewest_moves(problem: Problem, assignment: Indices) -> Indices:
    """Return a symmetric solution that is near the current layout."""
    root = problem.root
    if problem.current is None or root.size > parameters().auto.largest_for_fewest_moves:
        return assignment
    if (at := root.permutation_in(assignment)) is None:
        return assignment
    moves = problem.moved_slots()[np.ix_(root.facilities, root.locations)]
    return root.complete(root.placements(nearest_symmetric_solution(root, at, moves)))

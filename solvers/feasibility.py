"""Decide within a time limit whether a problem's rules admit any assignment."""

from qapmodels.problem import Problem
from qapmodels.solvers.runtime.deadline import Deadline, TimeUpError, abandonable


def decide_feasibility(problem: Problem, deadline: Deadline) -> bool:
    """Tell whether it was decided in time. If so, ``feasible`` answers at once from then on.

    Pair rules can make this take exponential time. So whatever has a time limit calls it before
    anything else reads ``problem.root`` or ``problem.square.feasible``.
    """
    if not problem.rules:
        return True
    try:
        with abandonable(deadline):
            if problem.square.feasible:
                _ = problem.root.feasible
    except TimeUpError:
        return False
    return True

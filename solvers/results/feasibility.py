"""Whether the rules admit an assignment, and if not then why, within a time limit.

Pair rules can make both take exponential time. So whatever has a time limit asks here, before
anything else reads ``problem.root`` or a subproblem's ``feasible``.
"""

from contextlib import suppress
from dataclasses import replace

from qapmodels.problem import Problem
from qapmodels.problem.assessment.evaluation import broken_rules
from qapmodels.problem.assessment.infeasibility import ever_better_explanations
from qapmodels.problem.inputs.assignments import Assignment
from qapmodels.problem.square.subproblem import Subproblem
from qapmodels.solvers.runtime.deadline import Deadline, TimeUpError, abandonable, interruptible

# An explanation gets what is left of the time limit, but neither less nor more than this.
_LEAST_SECONDS, _MOST_SECONDS = 0.5, 5.0


def is_feasible(subproblem: Subproblem, deadline: Deadline) -> bool | None:
    """Return None if time is up. Once it is decided, ``feasible`` answers at once."""
    if subproblem.rules is None:
        return subproblem.feasible
    try:
        with abandonable(deadline):
            return subproblem.feasible
    except TimeUpError:
        return None


def decide_feasibility(problem: Problem, deadline: Deadline) -> bool:
    """Tell whether it could be decided in time, for the whole problem and for its root."""
    if is_feasible(problem.square, deadline) is None:
        return False
    return is_feasible(problem.root, deadline) is not None


def knowing(problem: Problem, start: Assignment | None) -> Problem:
    """Return the problem, with a start that keeps its rules as the proof that they can hold."""
    if start is None or not problem.rules or broken_rules(problem, start):
        return problem
    return replace(problem, _example=tuple(problem.locations_in(start).tolist()))


def explain_infeasibility(problem: Problem, seconds: float = _MOST_SECONDS) -> str | None:
    """Return the shortest cause that is found in time, or None if there is an assignment.

    Ctrl-C ends the search for a shorter one, and no more than that.
    """
    explanations = ever_better_explanations(problem)
    best = next(explanations, None)
    deadline = Deadline(min(max(seconds, _LEAST_SECONDS), _MOST_SECONDS))
    with interruptible(), suppress(TimeUpError), abandonable(deadline):
        for better in explanations:
            best = better
    return best

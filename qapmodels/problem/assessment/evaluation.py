"""Check and cost an assignment."""

from collections.abc import Iterator

import numpy as np

from qapmodels.basics.arrays import Indices
from qapmodels.basics.digits import shown
from qapmodels.basics.errors import InputError
from qapmodels.problem.definition import Problem
from qapmodels.problem.inputs.assignments import Assignment
from qapmodels.problem.rules import MoveLimit, Only, PairRule, Rule
from qapmodels.problem.square.costs import KoopmansBeckmann


def evaluate(problem: Problem, assignment: Assignment) -> float:
    """Return the cost of an assignment, from the problem's data as the user gave it.

    It may break the other rules: see `broken_rules`.

    Raises
    ------
    InputError
        If it is no assignment, or breaks a fixed or forbidden pair.
    """
    locations = problem.locations_in(assignment)
    if breach := next(_broken_pairs(problem, locations), None):
        raise InputError(breach)
    return total_cost(problem, locations)


def total_cost(problem: Problem, locations: Indices) -> float:
    """Return the cost of an assignment, whether or not its pairs are allowed."""
    pairs = problem.costs.paid(locations)
    # A facility's own two terms may be huge and cancel, so they meet before any other is added.
    own = problem.linear[np.arange(len(locations)), locations] + pairs.diagonal()
    np.fill_diagonal(pairs, 0.0)
    return float(own.sum() + pairs.sum())


def cost_with_pairs_once(problem: Problem, locations: Indices) -> float | None:
    """For symmetric flows, return the cost with each pair counted once, as in some textbooks."""
    costs = problem.costs
    if problem.kind != "qap" or not isinstance(costs, KoopmansBeckmann):
        return None
    if not (np.triu(costs.flow, 1).any() and np.array_equal(costs.flow, costs.flow.T)):
        return None
    pairs = costs.paid(locations)
    np.fill_diagonal(pairs, 0.0)
    return total_cost(problem, locations) - float(pairs.sum()) / 2


def broken_rules(problem: Problem, assignment: Assignment) -> list[str]:
    """Return, in words, each rule that an assignment breaks."""
    at = problem.locations_in(assignment)
    breaches = ((rule, breach_of(rule, problem, at)) for rule in problem.rules)
    loads = np.bincount(at, minlength=len(problem.locations))
    return [
        *_broken_pairs(problem, at),
        *(f"{rule}, but here {breach}" for rule, breach in breaches if breach),
        *(
            f"{problem.locations[p]!r} holds at most {most}, but here it has {loads[p]}"
            for p, most in enumerate(problem.capacity or ())
            if loads[p] > most
        ),
    ]


def breach_of(rule: Rule, problem: Problem, at: Indices) -> str | None:
    """Return how an assignment breaks a rule, if it does."""
    match rule:
        case PairRule():
            assert isinstance(problem.costs, KoopmansBeckmann)
            ends = at[[problem.facilities.index(name) for name in (rule.first, rule.second)]]
            distance = problem.costs.distance[np.ix_(ends, ends)]
            worst = rule.worse_direction(distance)[0, 1]
            return f"they are {shown(worst)} apart" if rule.clashes(distance)[0, 1] else None
        case Only():
            location = problem.locations[at[problem.facilities.index(rule.facility)]]
            return None if location in rule.locations else f"it is at {location!r}"
        case MoveLimit():
            moved = int((at != problem.current).sum())
            return f"that number is {moved}" if moved > rule.most else None


def _broken_pairs(problem: Problem, at: Indices) -> Iterator[str]:
    facilities, locations = problem.facilities, problem.locations
    for i, p in problem.fixed:
        if at[i] != p:
            yield (
                f"{facilities[i]!r} is fixed to {locations[p]!r}, "
                f"but the assignment puts it at {locations[at[i]]!r}"
            )
    for i in np.flatnonzero(problem.forbidden_mask[np.arange(len(at)), at]).tolist():
        yield f"the assignment puts {facilities[i]!r} at {locations[at[i]]!r}, which is forbidden"

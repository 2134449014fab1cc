"""Why there is no assignment, in the user's names."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby

import numpy as np

from qapmodels.problem.definition import Problem
from qapmodels.problem.evaluation import breach_of
from qapmodels.problem.matching import crowded_rows
from qapmodels.problem.names import listing
from qapmodels.problem.rules import Only, Rule


def explain_infeasibility(problem: Problem) -> str | None:
    """Return the cause, or None if there is an assignment."""
    if problem.square.feasible:
        return None
    if (room := problem.slots.usable) < (count := len(problem.facilities)):
        return f"the locations hold {room} facilities together, and there are {count}"
    if not (problem.rules or problem.capacity):
        return _crowded_group(problem)
    *others, last = _smallest_clash(problem)
    given = ", given the capacities" * bool(problem.capacity)
    if not others:
        return f"this cannot hold{given}: {last}"
    return f"these {len(others) + 1} rules cannot all hold{given}: {'; '.join(others)}; {last}"


def _smallest_clash(problem: Problem) -> list[str]:
    """Return as few rules as admit no assignment.

    Any clash has one of the rules that an assignment breaks. So the fewest rules that meet all such
    sets either clash, or give another assignment, and one more set.
    """
    words, rules = zip(*_conditions(problem), strict=True)
    unruled, every = replace(problem, fixed=(), forbidden=()), range(len(rules))
    clashes = [set(every)]

    def kept_beside(chosen: set[int]) -> set[int] | None:
        if any(clash <= chosen for clash in clashes):
            return None
        at = replace(unruled, rules=tuple(rules[k] for k in sorted(chosen))).square.any_permutation
        if at is None:
            clashes.append(chosen)
            return None
        layout = problem.from_square(at)
        return {k for k in every if not breach_of(rules[k], problem, layout)}

    broken: list[list[bool]] = []
    chosen: set[int] = set()
    while (kept := kept_beside(chosen)) is not None:
        for k in every:  # the fewer it breaks, the more that tells
            kept = kept if k in kept else kept_beside(kept | {k}) or kept
        broken.append([k not in kept for k in every])
        chosen = _fewest_that_meet(broken)
    return [words[k] for k in sorted(chosen)]


def _conditions(problem: Problem) -> Iterator[tuple[str, Rule]]:
    """Yield the rules in words, with the fixed pairs and each facility's forbidden ones."""
    facilities, locations = problem.facilities, problem.locations
    yield from ((str(rule), rule) for rule in problem.rules)
    for i, p in problem.fixed:
        yield (
            f"{facilities[i]!r} is fixed to {locations[p]!r}",
            Only(facilities[i], (locations[p],)),
        )
    for i, pairs in groupby(problem.forbidden, key=lambda pair: pair[0]):
        barred = [locations[p] for _, p in pairs]
        others = tuple(location for location in locations if location not in barred)
        yield f"{facilities[i]!r} is forbidden from {listing(barred)}", Only(facilities[i], others)


def _fewest_that_meet(sets: list[list[bool]]) -> set[int]:
    from scipy.optimize import LinearConstraint, milp

    ones = np.ones(len(sets[0]))
    found = milp(ones, integrality=ones, constraints=LinearConstraint(np.array(sets) * 1.0, lb=1))
    return set(np.flatnonzero(found.x > 0.5).tolist())


def _crowded_group(problem: Problem) -> str:
    """Name a group of facilities that has too few locations (Hall's condition)."""
    facilities, locations = problem.facilities, problem.locations
    for i, p in sorted(set(problem.fixed) & set(problem.forbidden)):
        return f"{facilities[i]!r} is both fixed to and forbidden from {locations[p]!r}"

    # Here a fixed facility does not block its location, so that it shows up in the group.
    allowed = problem.allowed_locations()
    group = crowded_rows(allowed)
    usable = np.flatnonzero(allowed[group].any(axis=0))
    who = listing([facilities[i] for i in np.flatnonzero(group)])
    if not len(usable):
        return f"{who} is forbidden from every location"
    where = listing([locations[p] for p in usable])
    return f"the {group.sum()} facilities {who} can only take {where}"

"""Why there is no assignment, in the user's names."""

from collections.abc import Iterator
from itertools import groupby

import numpy as np

from qapmodels.problem.assessment.clashes import ClashSearch
from qapmodels.problem.definition import Problem
from qapmodels.problem.names import listing
from qapmodels.problem.rules import Only, Rule
from qapmodels.problem.square.matching import crowded_rows

_MOST_LISTED = 30


def ever_better_explanations(problem: Problem) -> Iterator[str]:
    """Yield the cause at once, and then causes with ever fewer rules; or none if there is none."""
    if problem.square.feasible:
        return
    if (room := problem.slots.usable) < (count := len(problem.facilities)):
        yield f"the locations hold {room} facilities together, and there are {count}"
    elif not (problem.rules or problem.capacity):
        yield _crowded_group(problem)
    else:
        words, rules = zip(*_conditions(problem), strict=True)
        for clash, is_last in ClashSearch(problem, rules).ever_smaller():
            sentence = _in_words(problem, [words[k] for k in sorted(clash)])
            yield sentence if is_last else f"{sentence} (there was no time to look for fewer)"


def _in_words(problem: Problem, clash: list[str]) -> str:
    given = ", given the capacities" if problem.capacity else ""
    if len(clash) == 1:
        return f"this cannot hold{given}: {clash[0]}"
    listed = "; ".join(clash[:_MOST_LISTED])
    more = f"; and {len(clash) - _MOST_LISTED} more" if len(clash) > _MOST_LISTED else ""
    return f"these {len(clash)} rules cannot all hold{given}: {listed}{more}"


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


def _crowded_group(problem: Problem) -> str:
    """Name a group of facilities that has too few locations (Hall's condition)."""
    facilities, locations = problem.facilities, problem.locations
    if both := set(problem.fixed) & set(problem.forbidden):
        i, p = min(both)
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

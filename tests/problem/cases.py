"""Cases for sweeps, with ids that say what each one runs."""

from itertools import product

import pytest

from tests.support import clustered_problem, ruled_problem, symmetric_problem


def crossed(first, second, quick):
    """Return all pairs as parameters. Only `make soak` goes past `quick`.

    The pairs come diagonal by diagonal, so the first few have every value of both lists.
    """
    first, second = list(first), list(second)
    pairs = list(product(range(len(first)), range(len(second))))
    pairs.sort(key=lambda pair: (pair[0] - pair[1]) % min(len(first), len(second)))
    return [
        pytest.param(first[i], second[j], marks=[] if index < quick else [pytest.mark.soak])
        for index, (i, j) in enumerate(pairs)
    ]


def in_turn(choices, number):
    """Return the choice that falls to a number, when the choices take turns."""
    choices = list(choices)
    return choices[number % len(choices)]


def traits_of(problem):
    """Return a problem's shape and what it has beyond flows and distances, for a test's id."""
    traits = {
        "fractional": not problem.precision.step,
        "four-index": not hasattr(problem.costs, "flow"),
        "linear": problem.linear.any(),
        "maximize": problem.maximize,
        "fixed": problem.fixed,
        "forbidden": problem.forbidden,
        "capacity": problem.capacity,
        "pair-rules": any(hasattr(rule, "is_within") for rule in problem.rules),
        "only": any(hasattr(rule, "locations") for rule in problem.rules),
        "max-moves": any(hasattr(rule, "most") for rule in problem.rules),
    }
    m, n = problem.linear.shape
    return " ".join([f"{m}x{n}", *(name for name, is_there in traits.items() if is_there)])


def symmetric_id(seed):
    floor = in_turn(["grid", "ring", "cube"], seed)
    return f"{floor} {traits_of(symmetric_problem(seed))} seed={seed}"


def clustered_id(seed):
    order = in_turn(["flows-first", "distances-first"], seed)
    return f"{order} {traits_of(clustered_problem(7, seed))} seed={seed}"


def ruled_id(seed, size=6):
    return f"{traits_of(ruled_problem(seed, size))} seed={seed}"

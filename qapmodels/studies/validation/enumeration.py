"""The optimum by trying every assignment. It shares no code with the solvers."""

import math
from fractions import Fraction
from functools import cache
from itertools import permutations

import numpy as np
from numpy.typing import NDArray

from qapmodels.basics.arrays import Floats, Indices, Mask
from qapmodels.problem import Problem
from qapmodels.problem.rules import MoveLimit, Only, Rule
from qapmodels.problem.square.costs import KoopmansBeckmann
from qapmodels.problem.square.subproblem import Subproblem

MAX_ASSIGNMENTS = math.factorial(8)
_MAX_COSTS = 200_000  # each becomes a fraction


def is_enumerable(problem: Problem) -> bool:
    """Tell whether there are few enough assignments."""
    m, n = problem.costs.shape
    places = problem.slots.usable if problem.capacity else n
    is_small = m**2 * n**2 <= _MAX_COSTS
    return is_small and bool(min(n**m, math.perm(max(places, m), m)) <= MAX_ASSIGNMENTS)


def enumerated_optimum(problem: Problem) -> float | None:
    """Return the optimum in the problem's own sense, or None if it has no assignment."""
    _, totals = enumerated(problem)
    return float(totals.max() if problem.maximize else totals.min()) if len(totals) else None


def enumerated(problem: Problem) -> tuple[Indices, Floats]:
    """Return every allowed assignment, and its cost."""
    at = _within_capacities(problem)
    for rule in problem.rules:
        at = at[_keeping(rule, problem, at)]
    for i, p in problem.fixed:
        at = at[at[:, i] == p]
    for i, p in problem.forbidden:
        at = at[at[:, i] != p]

    return at, _exact_totals(problem, at)


def _within_capacities(problem: Problem) -> Indices:
    """Extend every partial assignment by one facility at a time, wherever there is room."""
    capacity = np.array(problem.capacity or [1] * len(problem.locations))
    at = np.zeros((1, 0), dtype=np.int64)
    for _ in problem.facilities:
        loads = (at[:, :, None] == np.arange(len(capacity))).sum(axis=1)
        partial, location = np.nonzero(loads < capacity)
        at = np.column_stack([at[partial], location])
    return at


def _exact_totals(problem: Problem, at: Indices) -> Floats:
    """Add the costs as integers, so that each total is rounded once, however they cancel."""
    costs, facilities = problem.costs, range(len(problem.facilities))
    if isinstance(costs, KoopmansBeckmann):
        quadratic = np.multiply.outer(_as_fractions(costs.flow), _as_fractions(costs.distance))
    else:
        quadratic = _as_fractions(costs.quadratic)
    linear = _as_fractions(problem.linear)
    # Every denominator is a power of two, so the largest is a multiple of all.
    unit = max(cost.denominator for cost in (*quadratic.flat, *linear.flat))
    quadratic, linear = (np.frompyfunc(int, 1, 1)(array * unit) for array in (quadratic, linear))
    totals = np.zeros(len(at), dtype=object)
    for i in facilities:
        totals += linear[i, at[:, i]]
        for j in facilities:
            totals += quadratic[i, j, at[:, i], at[:, j]]
    return np.array([total / unit for total in totals], dtype=np.float64)


def _as_fractions(values: Floats) -> NDArray[np.object_]:
    return np.array([Fraction(value) for value in values.flat]).reshape(values.shape)


def _keeping(rule: Rule, problem: Problem, at: Indices) -> Mask:
    if isinstance(rule, MoveLimit):
        return np.asarray((at != problem.current).sum(axis=1) <= rule.most)
    where = dict(zip(problem.facilities, at.T, strict=True))
    if isinstance(rule, Only):
        return np.isin(where[rule.facility], list(map(problem.locations.index, rule.locations)))
    assert isinstance(problem.costs, KoopmansBeckmann)
    return np.asarray(~rule.clashes(problem.costs.distance)[where[rule.first], where[rule.second]])


@cache
def _permutations(size: int) -> Indices:
    return np.array(list(permutations(range(size))))


def enumerated_minimum(subproblem: Subproblem) -> float:
    """Return the least cost of a small subproblem: infinite if it has no assignment."""
    at, i = _permutations(subproblem.size), np.arange(subproblem.size)
    at = at[subproblem.allowed[i, at].all(axis=1)]
    if rules := subproblem.rules:
        clashing = rules.clashes[rules.kinds, at[:, :, None], at[:, None, :]].any(axis=(1, 2))
        at = at[~clashing & (rules.moves[i, at].sum(axis=1) <= rules.spare_moves)]
    pairs = subproblem.quadratic[i[:, None], i, at[:, :, None], at[:, None, :]]
    totals = subproblem.linear[i, at].sum(axis=1) + pairs.sum(axis=(1, 2))
    return subproblem.constant + float(totals.min(initial=math.inf))

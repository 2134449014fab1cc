"""The optimum by trying every assignment. It shares no code with the solvers."""

import math
from itertools import permutations, product

import numpy as np

from qapmodels.basics.arrays import Floats, Indices, Mask
from qapmodels.problem import Problem
from qapmodels.problem.costs import KoopmansBeckmann
from qapmodels.problem.rules import MoveLimit, Only, Rule
from qapmodels.problem.subproblem import Subproblem

MAX_ASSIGNMENTS = math.factorial(8)


def is_enumerable(problem: Problem) -> bool:
    """Tell whether there are few enough assignments."""
    m, n = problem.costs.shape
    return (n**m if problem.capacity else math.perm(n, m)) <= MAX_ASSIGNMENTS


def enumerated_optimum(problem: Problem) -> float | None:
    """Return the optimum in the problem's own sense, or None if it has no assignment."""
    _, totals = enumerated(problem)
    return float(totals.max() if problem.maximize else totals.min()) if len(totals) else None


def enumerated(problem: Problem) -> tuple[Indices, Floats]:
    """Return every allowed assignment, and its cost."""
    facilities, costs = range(len(problem.facilities)), problem.costs
    places, count = range(len(problem.locations)), len(facilities)
    every = product(places, repeat=count) if problem.capacity else permutations(places, count)
    at = np.array(list(every))
    for p, most in enumerate(problem.capacity or ()):
        at = at[(at == p).sum(axis=1) <= most]
    for rule in problem.rules:
        at = at[_keeping(rule, problem, at)]
    for i, p in problem.fixed:
        at = at[at[:, i] == p]
    for i, p in problem.forbidden:
        at = at[at[:, i] != p]

    totals = np.zeros(len(at))
    for i in facilities:
        totals += problem.linear[i, at[:, i]]
        for j in facilities:
            if isinstance(costs, KoopmansBeckmann):
                totals += costs.flow[i, j] * costs.distance[at[:, i], at[:, j]]
            else:
                totals += costs.quadratic[i, j, at[:, i], at[:, j]]
    return at, totals


def _keeping(rule: Rule, problem: Problem, at: Indices) -> Mask:
    if isinstance(rule, MoveLimit):
        return np.asarray((at != problem.current).sum(axis=1) <= rule.most)
    where = dict(zip(problem.facilities, at.T, strict=True))
    if isinstance(rule, Only):
        return np.isin(where[rule.facility], list(map(problem.locations.index, rule.locations)))
    assert isinstance(problem.costs, KoopmansBeckmann)
    return np.asarray(~rule.clashes(problem.costs.distance)[where[rule.first], where[rule.second]])


def enumerated_minimum(subproblem: Subproblem) -> float:
    """Return the least cost of a small subproblem: infinite if it has no assignment."""
    at, i = np.array(list(permutations(range(subproblem.size)))), np.arange(subproblem.size)
    at = at[subproblem.allowed[i, at].all(axis=1)]
    if rules := subproblem.rules:
        clashing = rules.clashes[rules.kinds, at[:, :, None], at[:, None, :]].any(axis=(1, 2))
        at = at[~clashing & (rules.moves[i, at].sum(axis=1) <= rules.spare_moves)]
    pairs = subproblem.quadratic[i[:, None], i, at[:, :, None], at[:, None, :]]
    totals = subproblem.linear[i, at].sum(axis=1) + pairs.sum(axis=(1, 2))
    return subproblem.constant + float(totals.min(initial=math.inf))

"""Counts from which each model estimates its non-zeros, from above, before it is built."""

import numpy as np

from qapmodels.problem.square.subproblem import Subproblem

MAX_NONZEROS = 10_000_000
"""Pyomo builds and writes a model of this size within 8 GB."""


def assignment_entries(problem: Subproblem) -> int:
    """Count the non-zeros of the assignment constraints, the forbidden pairs and the rules."""
    rules, cells = problem.rules, problem.size**2
    of_rules = cells * (np.count_nonzero(rules.kinds) + 1) if rules else 0
    return 3 * cells - int(problem.allowed.sum()) + int(of_rules)


def products(problem: Subproblem) -> int:
    """Count the ordered pairs of allowed placements that share no row and no column."""
    rows, columns = problem.allowed.sum(axis=1), problem.allowed.sum(axis=0)
    placements = int(rows.sum())
    return placements**2 - int(rows @ rows) - int(columns @ columns) + placements


def ties(problem: Subproblem) -> int:
    """Count the rows of a family that has one per placement and other facility."""
    return int(problem.allowed.sum()) * (problem.size - 1)


def interactions(problem: Subproblem) -> int:
    """Count the costs that are not 0, once the shift of negative ones has filled in zeros."""
    negative = (problem.costs.pair_ranges()[0] < 0).any()
    return products(problem) if negative else min(problem.costs.count_nonzero(), products(problem))

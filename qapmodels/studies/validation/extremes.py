"""Costs that strain floating point: huge, tiny, nearly tied, or cancelling."""

from collections.abc import Callable

import numpy as np

from qapmodels.basics.arrays import Floats, off_diagonal
from qapmodels.problem import Problem
from qapmodels.problem.square.costs import KoopmansBeckmann
from qapmodels.studies.validation.restrictions import arrays_of, with_arrays

Random = np.random.Generator


def with_extreme_costs(problem: Problem, random: Random) -> Problem:
    """Return the problem with one kind of extreme cost."""
    strain = _STRAINS[random.integers(len(_STRAINS))]
    return with_arrays(problem, strain(problem, random))


def _unpaid_diagonal(problem: Problem, random: Random) -> list[Floats]:
    """Planners write a huge distance from a room to itself, which no layout pays."""
    if not isinstance(problem.costs, KoopmansBeckmann) or problem.capacity:
        return _huge_where_forbidden(problem, random)
    flow, distance, linear = arrays_of(problem)
    distance = np.where(off_diagonal(len(distance)), distance, 1e17)
    return [flow * off_diagonal(len(flow)), distance, linear]


def _huge_where_forbidden(problem: Problem, _: Random) -> list[Floats]:
    *quadratic, linear = arrays_of(problem)
    return [*quadratic, np.where(problem.allowed_locations(), linear, 1e18)]


def _wide_span(problem: Problem, random: Random) -> list[Floats]:
    """One placement costs 1e8 times the others, and a good layout avoids it."""
    first, *others, linear = arrays_of(problem)
    unit = float(random.choice([1.0, 1e-7]))
    linear = linear * unit
    linear.flat[random.integers(linear.size)] = problem.sign * 1e9 * unit
    return [first * unit, *others, linear]


def _nearly_tied(problem: Problem, _: Random) -> list[Floats]:
    first, *others = arrays_of(problem)
    return [first + 1e9, *others]


def _tiny(problem: Problem, _: Random) -> list[Floats]:
    first, *others, linear = arrays_of(problem)
    return [first * 1e-12, *others, linear * 1e-12]


def _cancelling(problem: Problem, random: Random) -> list[Floats]:
    """A huge product of the diagonals, and a linear cost that takes nearly all of it back."""
    if not isinstance(problem.costs, KoopmansBeckmann):
        return _nearly_tied(problem, random)
    flow, distance, linear = (array.copy() for array in arrays_of(problem))
    np.fill_diagonal(distance, 3)
    flow[0, 0] = 1e12 + (0.0 if problem.precision.step else 0.1)
    linear[0] -= 3e12
    return [flow, distance, linear]


_STRAINS: tuple[Callable[[Problem, Random], list[Floats]], ...] = (
    _unpaid_diagonal,
    _huge_where_forbidden,
    _wide_span,
    _nearly_tied,
    _tiny,
    _cancelling,
)

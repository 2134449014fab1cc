"""Kinds of problem that a model or a bound may be restricted to."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

import numpy as np

from qapmodels.basics.arrays import Floats, off_diagonal
from qapmodels.basics.errors import require_choice
from qapmodels.problem import Problem
from qapmodels.problem.rules import MoveLimit
from qapmodels.problem.square.costs import FourIndex, KoopmansBeckmann

_MODERATE = 1000.0


@dataclass(frozen=True)
class Restriction:
    """``impose`` returns the nearest problem of the kind, which is the same if it is one."""

    words: str
    impose: Callable[[Problem], Problem]

    def holds(self, problem: Problem) -> bool:
        return is_same(problem, self.impose(problem))


def arrays_of(problem: Problem) -> list[Floats]:
    """Return the quadratic costs, as one array or as two, and then the linear ones."""
    costs = problem.costs
    if isinstance(costs, KoopmansBeckmann):
        return [costs.flow, costs.distance, problem.linear]
    return [costs.quadratic, problem.linear]


def with_arrays(problem: Problem, arrays: Iterable[Floats]) -> Problem:
    *quadratic, linear = (array + 0.0 for array in arrays)
    costs = KoopmansBeckmann(*quadratic) if len(quadratic) == 2 else FourIndex(*quadratic)
    return replace(problem, costs=costs, linear=linear, kind="qap", coordinates=None)


def is_same(one: Problem, other: Problem) -> bool:
    traits = [
        (p.maximize, p.fixed, p.forbidden, p.rules, p.capacity, p.current, len(arrays_of(p)))
        for p in (one, other)
    ]
    return traits[0] == traits[1] and all(map(np.array_equal, arrays_of(one), arrays_of(other)))


def _product(problem: Problem) -> Problem:
    if isinstance(problem.costs, KoopmansBeckmann):
        return problem
    tensor = problem.costs.quadratic
    flow, distance = (np.abs(tensor).max(axis=axes) for axes in ((2, 3), (0, 1)))
    return with_arrays(problem, [flow, np.minimum(distance, _MODERATE), problem.linear])


def _symmetric(problem: Problem) -> Problem:
    def mirrored(array: Floats, axis: int) -> Floats:
        other = array.swapaxes(axis, axis + 1)
        larger = (abs(other) > abs(array)) | ((abs(other) == abs(array)) & (other > array))
        return np.where(larger, other, array)

    *quadratic, linear = arrays_of(problem)
    both = (
        mirrored(array, 0) if array.ndim == 2 else mirrored(mirrored(array, 0), 2)
        for array in quadratic
    )
    return with_arrays(problem, [*both, linear])


def _without_linear_costs(problem: Problem) -> Problem:
    *quadratic, linear = arrays_of(problem)
    apart = [off_diagonal(size) for size in problem.costs.shape]
    masks = apart if len(quadratic) == 2 else [np.multiply.outer(*apart)]
    return with_arrays(problem, [*map(np.multiply, quadratic, masks), 0 * linear])


def without_capacities(problem: Problem) -> Problem:
    """The current layout and the fixed pairs go too, since they may share locations."""
    if problem.capacity is None:
        return problem
    return replace(without_current_layout(problem), capacity=None, fixed=())


def without_current_layout(problem: Problem) -> Problem:
    rules = tuple(rule for rule in problem.rules if not isinstance(rule, MoveLimit))
    return replace(problem, current=None, rules=rules)


def _square(problem: Problem) -> Problem:
    if problem.square.size == len(problem.facilities):
        return problem
    every = np.arange(min(problem.costs.shape))
    return without_capacities(problem).selected(every, every)


def _moderate(problem: Problem) -> Problem:
    def clipped(array: Floats) -> Floats:
        return np.sign(array) * np.clip(abs(array), 1 / _MODERATE, _MODERATE)

    return with_arrays(problem, map(clipped, arrays_of(problem)))


RESTRICTIONS = {
    "product": Restriction("the costs are flows times distances", _product),
    "square": Restriction("there is no spare location", _square),
    "moderate": Restriction("every cost is 0, or from 0.001 to 1000 in size", _moderate),
    "symmetric": Restriction("the costs are symmetric", _symmetric),
    # A maximization reaches a model with its costs negated.
    "nonnegative": Restriction(
        "no cost is negative",
        lambda p: replace(with_arrays(p, map(np.abs, arrays_of(p))), maximize=False),
    ),
    "integer": Restriction(
        "every cost is whole",
        lambda p: with_arrays(p, (np.sign(a) * np.ceil(abs(a)) for a in arrays_of(p))),
    ),
    "no-linear": Restriction("there are no linear or diagonal costs", _without_linear_costs),
    "unconstrained": Restriction(
        "no pair is fixed or forbidden, and there are no rules",
        lambda p: replace(p, fixed=(), forbidden=(), rules=()),
    ),
}


def find_restrictions(names: str | Iterable[str]) -> list[Restriction]:
    """Return them in an order in which none undoes an earlier one."""
    chosen = [names] if isinstance(names, str) else list(names)
    for name in chosen:
        require_choice("restriction", name, RESTRICTIONS)
    return [restriction for name, restriction in RESTRICTIONS.items() if name in chosen]


def restricted(problem: Problem, restrictions: Iterable[Restriction]) -> Problem:
    for restriction in restrictions:
        problem = restriction.impose(problem)
    return problem

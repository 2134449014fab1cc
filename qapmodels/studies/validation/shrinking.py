"""Shrink a failure: to the fewest facilities, then the most zeros, then the smallest integers."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from qapmodels.basics.arrays import Floats
from qapmodels.problem import Problem
from qapmodels.problem.square.magnitude import EXACT_LIMIT
from qapmodels.solvers.runtime.deadline import Deadline
from qapmodels.studies.validation.awkward import awkward_problem
from qapmodels.studies.validation.checks import NOT_BUILT, Check
from qapmodels.studies.validation.restrictions import (
    RESTRICTIONS,
    Restriction,
    arrays_of,
    restricted,
    with_arrays,
    without_capacities,
    without_current_layout,
)

_LARGE = 5
_SAMPLED_PARTS = 3
# A restriction is named only if this many more problems pass under it.
_CONFIRMATIONS = 7


class Shrinker:
    """``failure_on`` runs the failed checks again on another problem."""

    def __init__(
        self,
        failure_on: Callable[[Problem], Check | None],
        assumed: Sequence[Restriction],
        deadline: Deadline,
    ) -> None:
        self._failure_on, self._assumed, self._deadline = failure_on, assumed, deadline

    def shrunk(self, check: Check, problem: Problem) -> Check:
        """Return a failed check with the simplest problem that was found to fail too."""
        smallest, failure, moves = (
            problem,
            check,
            (_smaller, _plainer, _with_zeros, _with_small_integers),
        )
        before = None
        while before is not smallest:
            before = smallest
            for move in moves:
                while found := self._first_failing(move(smallest), smallest, check):
                    smallest, failure = found
        return replace(
            check,
            reproducer=smallest,
            counterexample=f"{failure.name}: {failure.detail}",
            passes_when=tuple(self._needs(problem, smallest)),
        )

    def _first_failing(
        self, candidates: Iterator[Problem], current: Problem, original: Check
    ) -> tuple[Problem, Check] | None:
        for candidate in candidates:
            if not self._deadline.remaining:
                return None
            candidate = restricted(candidate, self._assumed)
            is_simpler = _weight(candidate) < _weight(current) and _is_usable(candidate)
            failure = self._failure_on(candidate) if is_simpler else None
            # A builder that refers to its third facility fails on two for another reason.
            if failure and (failure.name != NOT_BUILT or original.name == NOT_BUILT):
                return candidate, failure
        return None

    def _needs(self, original: Problem, smallest: Problem) -> Iterator[str]:
        """A shrunk problem is lopsided, and could pass by luck. So others must pass as well."""
        trials = [smallest, *[original] * (len(original.locations) <= _LARGE)]
        trials += (awkward_problem(index, seed=0) for index in range(_CONFIRMATIONS))
        for name, restriction in RESTRICTIONS.items():
            if not restriction.holds(smallest) and all(
                self._deadline.remaining
                and not self._failure_on(restricted(trial, [restriction, *self._assumed]))
                for trial in trials
            ):
                yield name


def _is_usable(problem: Problem) -> bool:
    """Without its rule, a huge cost that was never paid can be too large."""
    return problem.magnitude < EXACT_LIMIT


def _weight(problem: Problem) -> tuple[Any, ...]:
    """Every step lowers this, so shrinking ends."""
    values = np.concatenate([array.ravel() for array in arrays_of(problem)])
    return (
        *problem.costs.shape,
        sum(map(len, (problem.fixed, problem.forbidden, problem.rules)))
        + sum(map(bool, (problem.maximize, problem.current, problem.capacity)))
        + 2 * (problem.kind != "qap")
        - len(arrays_of(problem)),
        np.count_nonzero(values),
        np.count_nonzero(values % 1),
        abs(values).sum(),
        (values < 0).sum(),
    )


def _smaller(problem: Problem) -> Iterator[Problem]:
    count, size = problem.costs.shape
    random = np.random.default_rng(0)
    for few in range(2, min(count, _LARGE + 1)) if size > _LARGE else ():
        for _ in range(_SAMPLED_PARTS):  # a large problem's checks are slow, so leap
            yield problem.selected(*(np.sort(random.permutation(k)[:few]) for k in (count, size)))
    rows, columns = np.arange(count), np.arange(size)
    for shift in range(size if size <= _LARGE else 1):
        for i in range(count if min(count, size) > 1 else 0):
            yield problem.selected(np.delete(rows, i), np.delete(columns, (i + shift) % size))
    for i in range(count if count > 1 else 0):
        yield problem.selected(np.delete(rows, i), columns)
    for p in range(size if size > (1 if problem.capacity else count) else 0):
        yield problem.selected(rows, np.delete(columns, p))


def _plainer(problem: Problem) -> Iterator[Problem]:
    yield RESTRICTIONS["unconstrained"].impose(problem)
    yield RESTRICTIONS["product"].impose(problem)
    if problem.kind != "qap":  # a tour's root has its first city placed
        yield replace(with_arrays(problem, arrays_of(problem)), fixed=problem.root.placed)
    if problem.capacity and len(problem.facilities) <= len(problem.locations):
        yield without_capacities(problem)
    yield without_current_layout(problem)
    if problem.maximize:
        first, *others, linear = arrays_of(problem)
        yield replace(with_arrays(problem, [-first, *others, -linear]), maximize=False)
    for field in ("fixed", "forbidden", "rules"):
        pairs = getattr(problem, field)
        for k in range(len(pairs)):
            yield replace(problem, **{field: pairs[:k] + pairs[k + 1 :]})


def _with_zeros(problem: Problem) -> Iterator[Problem]:
    """Clear a whole array, then a half of its entries, then a quarter, and so on."""
    for k, array in reversed(list(enumerate(arrays_of(problem)))):
        entries, parts = np.flatnonzero(array), 1
        while parts < 2 * len(entries):
            for part in np.array_split(entries, min(parts, len(entries))):
                cleared = array.copy()
                cleared.flat[part] = 0
                yield _with_array(problem, k, cleared)
                if RESTRICTIONS["symmetric"].holds(problem) and k < 2 == arrays_of(problem)[0].ndim:
                    yield _with_array(
                        problem, k, cleared * (cleared.T == array.T)
                    )  # and its mirror
            parts *= 2


def _with_small_integers(problem: Problem) -> Iterator[Problem]:
    for k, array in enumerate(arrays_of(problem)):
        yield _with_array(problem, k, np.sign(array))
        for value in np.unique(array[array != 0]).tolist():
            nearer = (
                1,
                np.sign(value),
                np.trunc(value / 2),
                np.trunc(value),
                value - np.sign(value),
            )
            for other in dict.fromkeys(nearer):
                yield _with_array(problem, k, np.where(array == value, other, array))


def _with_array(problem: Problem, k: int, array: Floats) -> Problem:
    arrays = arrays_of(problem)
    return with_arrays(problem, [*arrays[:k], array, *arrays[k + 1 :]])

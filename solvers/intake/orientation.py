"""Choose among the readings of a model's variables, by pricing a few assignments."""

import math
from collections.abc import Sequence
from functools import cache

import numpy as np

from qapmodels.basics.arguments import spelled
from qapmodels.basics.arrays import Floats, Indices
from qapmodels.basics.errors import InputError
from qapmodels.io.symbols import Reading
from qapmodels.problem.square.subproblem import Subproblem
from qapmodels.solvers.intake.matrix_model import MatrixModel
from qapmodels.solvers.intake.pricing import PRICE_TOLERANCE, Pricer
from qapmodels.solvers.runtime.deadline import Deadline

_SAMPLES = 5
# Few assignments of a small problem may tell the readings apart, and most of a large one do.
_SMALL_SIZE, _DRAWS_IF_SMALL, _DRAWS_IF_LARGE = 8, 200, 20
# Each price of a larger model takes a noticeable time, and one is enough if it is right.
_LARGE_NONZEROS = 100_000


def choose_reading(model: MatrixModel, readings: Sequence[Reading], problem: Subproblem) -> Reading:
    """Return the reading that best explains a model's prices.

    The model may be wrong, or may have rows that cut off some assignments on purpose. So the
    first reading, which is the usual one, stands unless the prices speak against it.
    """
    if len(readings) == 1 or not problem.feasible:
        return readings[0]
    tolerance = PRICE_TOLERANCE * problem.magnitude()
    samples = _telling_assignments(problem, tolerance)
    costs = np.array([problem.cost(at) for at in samples])
    is_telling = bool(_tells(problem, samples[0], tolerance))

    @cache
    def pricer(columns: tuple[int, ...]) -> Pricer:
        return Pricer(model, np.array(columns), Deadline())

    @cache
    def price(number: int, sample: int) -> float:
        placements, at = readings[number].placements, samples[sample]
        columns = tuple(sorted(placements))
        setting = [at[placements[column][0]] == placements[column][1] for column in columns]
        return pricer(columns).prices([np.array(setting, dtype=float)])[0]

    numbers, every = range(len(readings)), range(len(samples))
    first_few = every[:1] if model.rows.matrix.nnz > _LARGE_NONZEROS else every

    def is_right(number: int, sample: int) -> bool:
        return bool(abs(price(number, sample) - costs[sample]) <= tolerance)

    def is_excused(sample: int) -> bool:
        """Read the wrong way round, a model's own mask would cut off the sample too."""
        return price(0, sample) == math.inf and problem.admits(np.argsort(samples[sample]))

    if all(is_right(0, sample) for sample in first_few):
        return readings[0]
    for number in numbers[1:]:
        if all(is_right(number, sample) for sample in first_few):
            is_side_row = not is_telling and all(is_right(0, k) or is_excused(k) for k in every)
            return readings[0 if is_side_row else number]

    for number in numbers:
        if 2 * sum(is_right(number, sample) for sample in every) > len(every):
            return readings[number]
    for number in numbers:
        if _are_on_a_line(costs, np.array([price(number, sample) for sample in every]), tolerance):
            return readings[number]
    _require_one_family(readings)
    return readings[0]


def _telling_assignments(problem: Subproblem, tolerance: float) -> list[Indices]:
    """Return a few assignments. Those that tell the two ways round apart come first."""
    random = np.random.default_rng(0)
    drawn: dict[tuple[int, ...], int] = {}
    for _ in range(_DRAWS_IF_SMALL if problem.size <= _SMALL_SIZE else _DRAWS_IF_LARGE):
        at = problem.random_permutation(random)
        drawn[tuple(at.tolist())] = 2 * _tells(problem, at, tolerance) + (
            not problem.admits(np.argsort(at))
        )
        if sum(score >= 2 for score in drawn.values()) == _SAMPLES:
            break
    return [np.array(at) for at in sorted(drawn, key=drawn.__getitem__, reverse=True)[:_SAMPLES]]


def _tells(problem: Subproblem, at: Indices, tolerance: float) -> bool:
    """Read the wrong way round, an assignment is its inverse."""
    return abs(problem.cost(at) - problem.cost(np.argsort(at))) > 2 * tolerance


def _are_on_a_line(costs: Floats, prices: Floats, tolerance: float) -> bool:
    """Tell whether the prices are the costs but for a factor and a constant."""
    if len(np.unique(costs)) < 3 or not np.isfinite(prices).all() or np.ptp(prices) <= tolerance:
        return False
    line = np.polynomial.Polynomial.fit(costs, prices, 1)
    return bool(np.abs(line(costs) - prices).max() <= tolerance)


def _require_one_family(readings: Sequence[Reading]) -> None:
    families = {frozenset(reading.placements): reading for reading in reversed(readings)}
    if len(families) > 1:
        options = "; or ".join(reading.description for reading in reversed(families.values()))
        raise InputError(
            f"the assignment variables may be {options}. None of these gives an assignment its "
            f"cost, so say which it is by {spelled('x')}"
        )

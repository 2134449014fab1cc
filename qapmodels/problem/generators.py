"""Seeded instances, and the report's example."""

import json
import math
from collections.abc import Callable
from importlib.resources import files

import numpy as np
from numpy.random import Generator

from qapmodels.basics.arrays import Floats, off_diagonal
from qapmodels.basics.caps import MAX_FOUR_INDEX_SIZE, MAX_SIZE
from qapmodels.basics.errors import InputError, require_choice
from qapmodels.problem.definition import Problem


def _symmetric(values: Floats) -> Floats:
    upper = np.triu(values, k=1)
    return upper + upper.T


def _integers(random: Generator, least: int, greatest: int, *shape: int) -> Floats:
    return random.integers(least, greatest, shape, endpoint=True).astype(np.float64)


def _grid_distances(size: int) -> Floats:
    rows, columns = np.divmod(np.arange(size, dtype=np.float64), math.ceil(math.sqrt(size)))
    distances: Floats = abs(rows[:, None] - rows) + abs(columns[:, None] - columns)
    return distances


def _grid(size: int, random: Generator) -> Problem:
    """Flows from 0 to 9, and Manhattan distances on a nearly square grid."""
    flow = _symmetric(_integers(random, 0, 9, size, size))
    return Problem.from_matrices(flow, _grid_distances(size))


def _uniform(size: int, random: Generator) -> Problem:
    """Symmetric flows and distances from 0 to 99."""
    flow, distance = map(_symmetric, _integers(random, 0, 99, 2, size, size))
    return Problem.from_matrices(flow, distance)


def _sparse(size: int, random: Generator) -> Problem:
    """Flows from 1 to 99, with three partners per facility on average, on a grid."""
    linked = random.random((size, size)) * (size - 1) < 3
    flow = _symmetric(_integers(random, 1, 99, size, size) * linked)
    return Problem.from_matrices(flow, _grid_distances(size))


def _general(size: int, random: Generator) -> Problem:
    """Four-index and linear costs from 0 to 9."""
    possible = np.multiply.outer(off_diagonal(size), off_diagonal(size))
    quadratic = _integers(random, 0, 9, size, size, size, size) * possible
    return Problem.from_tensor(quadratic, _integers(random, 0, 9, size, size))


_RANDOM_KINDS: dict[str, Callable[[int, Generator], Problem]] = {
    "grid": _grid,
    "uniform": _uniform,
    "sparse": _sparse,
    "general": _general,
}
KINDS = (*_RANDOM_KINDS, "example")


def generate(kind: str, size: int | None = None, seed: int = 0) -> Problem:
    """Make a random instance, or the report's example. The same arguments give the same instance.

    Parameters
    ----------
    kind
        - "grid": symmetric flows from 0 to 9, and Manhattan distances on a nearly square grid.
        - "uniform": symmetric flows and distances from 0 to 99.
        - "sparse": about three partners per facility, with flows from 1 to 99, on a grid.
        - "general": four-index costs and linear costs from 0 to 9.
        - "example": Table I of the report, which has four facilities.
    size
        The number of facilities, and of locations. The example needs none.
    seed
        The seed of the random numbers.

    Returns
    -------
    Problem
        A minimization without rules.

    Examples
    --------
    >>> import qapmodels as qm
    >>> qm.generate("grid", 12, seed=1)
    <Problem: minimize, 12 facilities, 12 locations>
    >>> qm.solve(qm.generate("example")).objective
    17.0
    """
    require_choice("kind of instance", kind, KINDS)
    if kind == "example":
        if size not in (None, 4):
            raise InputError(f"the report's example has size 4, not {size}")
        example = files("qapmodels.data").joinpath("report_example.json").read_text()
        return Problem.from_tensor(**json.loads(example))
    largest = MAX_FOUR_INDEX_SIZE if kind == "general" else MAX_SIZE
    if size is None or not 1 <= size <= largest:
        raise InputError(f"a {kind} instance needs a size from 1 to {largest}")
    if seed < 0:
        raise InputError(f"the seed must be 0 or more, not {seed}")
    return _RANDOM_KINDS[kind](size, np.random.default_rng(seed))

"""Problems that the QAP generalizes. Each is a `Problem`, whose locations are positions."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from qapmodels.basics.arrays import Floats, as_costs, off_diagonal
from qapmodels.basics.caps import MAX_FOUR_INDEX_SIZE, check_size
from qapmodels.basics.errors import InputError
from qapmodels.basics.notices import notices
from qapmodels.problem.definition import Capacity, Problem
from qapmodels.problem.inputs.containers import GivenNames
from qapmodels.problem.inputs.graphs import Absent, is_graph
from qapmodels.problem.inputs.matrices import Matrix, distances, flows, linear_names


def linear_assignment(
    linear: Matrix,
    *,
    facilities: GivenNames = None,
    locations: GivenNames = None,
    capacity: Capacity | None = None,
) -> Problem:
    """Return the problem with only the costs ``linear[i,p]``."""
    facilities, locations = linear_names(linear, facilities, locations)
    flow, distance = (np.zeros((len(names),) * 2) for names in (facilities, locations))
    return Problem.from_matrices(
        flow, distance, linear, facilities=facilities, locations=locations, capacity=capacity
    )


def tsp(
    distance: Matrix,
    *,
    facilities: GivenNames = None,
    locations: GivenNames = None,
    absent: Absent | None = None,
) -> Problem:
    """Return the travelling salesman problem, symmetric or not. The facilities are the cities.

    For a graph that is not complete, see ``absent`` in `Problem.from_matrices`. Along shortest
    paths, a tour may pass through a city again.
    """
    distance, cities = distances(distance, facilities, absent)
    size = len(distance)
    successor = np.roll(np.eye(size), 1, axis=1)
    legs = distance * off_diagonal(size)
    return replace(
        Problem.from_matrices(legs, successor, facilities=cities, locations=locations), kind="tsp"
    )


def tdtsp(
    first: ArrayLike,
    transition: ArrayLike,
    last: ArrayLike,
    *,
    facilities: GivenNames = None,
    locations: GivenNames = None,
) -> Problem:
    """Return the time-dependent TSP: the cheapest sequence of n items.

    Parameters
    ----------
    first, last
        What each item costs at the start, and at the end.
    transition
        ``transition[t][i][j]``, for the n - 1 steps: the cost of ``i`` in position ``t``, followed
        by ``j``. The diagonals are not used.
    """
    first, last = as_costs("first", first, 1), as_costs("last", last, 1)
    size = len(first)
    check_size("a TDTSP", size, MAX_FOUR_INDEX_SIZE)
    if len(last) != size:
        raise InputError(f"first has {size} costs, but last has {len(last)}")
    linear, quadratic = np.zeros((size, size)), np.zeros((size,) * 4)
    linear[:, 0] += first
    linear[:, -1] += last
    for t, step in enumerate(_transitions(transition, size)):
        quadratic[:, :, t, t + 1] = step
    return replace(
        Problem.from_tensor(quadratic, linear, facilities=facilities, locations=locations),
        kind="tdtsp",
    )


def _transitions(given: ArrayLike, size: int) -> Floats:
    shape, cells = (size - 1, size, size), np.array(given, dtype=object)
    if size == 1 and cells.size == 0:
        return np.zeros(shape)
    if cells.shape != shape:
        raise InputError(
            f"transition must have the shape {shape} for {size} items, not {cells.shape}"
        )
    return as_costs("transition", np.where(off_diagonal(size), cells, 0), 3)


def linear_ordering(
    flow: Matrix,
    positions: ArrayLike | None = None,
    *,
    facilities: GivenNames = None,
    locations: GivenNames = None,
) -> Problem:
    """Return the problem of placing facilities on a line, for the least flow times distance.

    The sum is over ordered pairs. An undirected graph's edge counts once. The positions are 0, 1,
    2, ... by default, and there may be spare ones.

    Others call this linear arrangement. For the linear ordering problem of LOLIB, which seeks the
    greatest sum above the diagonal, see `ranking`.
    """
    notices.info(
        "linear-ordering seeks the least flow times distance on a line (linear arrangement); "
        "for LOLIB's greatest sum above the diagonal, use the kind 'ranking'"
    )
    flow, names = flows(flow, facilities, symmetric_distances=True)
    points = as_costs("positions", np.arange(len(flow)) if positions is None else positions, 1)
    with np.errstate(over="ignore"):
        distance = abs(points[:, None] - points)
    problem = Problem.from_matrices(flow, distance, facilities=names, locations=locations)
    return replace(problem, kind="linear-ordering", coordinates=points[:, None])


def ranking(
    matrix: Matrix, *, facilities: GivenNames = None, locations: GivenNames = None
) -> Problem:
    """Return the problem of ordering rows and columns for the greatest sum above the diagonal.

    ``matrix[i,j]`` is gained if ``i`` comes anywhere before ``j``, and the diagonal does not count.
    This is the linear ordering problem of LOLIB. The result's ``sequence`` is the ranking.
    """
    if is_graph(matrix) and not matrix.is_directed():
        raise InputError("a ranking needs a directed graph: an undirected edge prefers no order")
    gains, names = flows(matrix, facilities, symmetric_distances=False)
    size = len(gains)
    before = np.triu(np.ones((size, size)), k=1)
    problem = Problem.from_matrices(
        gains * off_diagonal(size), before, facilities=names, locations=locations, maximize=True
    )
    return replace(problem, kind="ranking")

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
    """Make a linear assignment problem (LAP): a QAP without quadratic costs.

    Parameters
    ----------
    linear
        ``linear[i,p]`` is the cost of facility ``i`` at location ``p``.
    facilities, locations
        The names. They default to the matrix's labels, or else to "1", "2", ...
    capacity
        How many facilities a location holds: one number for all, or a dict for some.

    Returns
    -------
    Problem
        A problem whose flows and distances are 0.

    Examples
    --------
    >>> import qapmodels as qm
    >>> problem = qm.linear_assignment([[4, 1], [2, 3]], facilities=["Ann", "Bob"])
    >>> qm.solve(problem).named_assignment
    {'Ann': '2', 'Bob': '1'}
    """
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
    """Make a travelling salesman problem (TSP), symmetric or not.

    Parameters
    ----------
    distance
        The distance from each city to each other, in any form that `Problem.from_matrices` takes.
    facilities
        The names of the cities.
    locations
        The names of the positions in the tour.
    absent
        What a missing edge of a graph means: "zero" or "shortest-path". Along shortest paths, a
        tour may pass through a city again.

    Returns
    -------
    Problem
        A problem that assigns cities to positions. The ``sequence`` of its result is the tour.

    Examples
    --------
    >>> import qapmodels as qm
    >>> distance = [[0, 1, 9], [9, 0, 1], [1, 9, 0]]
    >>> result = qm.solve(qm.tsp(distance, facilities=["Home", "Mill", "Port"]))
    >>> result.sequence, result.objective
    (['Home', 'Mill', 'Port'], 3.0)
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
    """Make a time-dependent TSP (TDTSP): find the cheapest sequence of n items.

    Parameters
    ----------
    first, last
        What each item costs in the first position, and in the last.
    transition
        ``transition[t][i][j]`` is the cost of item ``i`` in position ``t``, followed by item
        ``j``. There are n - 1 such matrices. Their diagonals are not used.
    facilities
        The names of the items.
    locations
        The names of the positions.

    Returns
    -------
    Problem
        A problem that assigns items to positions. Its result has the ``sequence``.

    Examples
    --------
    >>> import qapmodels as qm
    >>> problem = qm.tdtsp([1, 4], [[[0, 9], [2, 0]]], [0, 0], facilities=["Red", "White"])
    >>> result = qm.solve(problem)
    >>> result.sequence, result.objective
    (['White', 'Red'], 6.0)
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
    """Make the problem of placing facilities on a line, for the least flow times distance.

    The name is the report's. Others call this the linear arrangement problem. For the linear
    ordering problem of LOLIB, which seeks the greatest sum above the diagonal, see `ranking`.

    Parameters
    ----------
    flow
        The flow from each facility to each other, in any form that `Problem.from_matrices` takes.
        The cost is a sum over ordered pairs. An edge of an undirected graph counts once.
    positions
        The coordinates of the locations on the line. The default is 0, 1, 2, ... There may be
        more positions than facilities.
    facilities, locations
        The names. They default to the matrix's labels, or else to "1", "2", ...

    Returns
    -------
    Problem
        A problem whose result has the ``sequence`` along the line.

    Examples
    --------
    >>> import qapmodels as qm
    >>> problem = qm.linear_ordering([[0, 1, 5], [0, 0, 4], [0, 0, 0]], facilities=["A", "B", "C"])
    >>> result = qm.solve(problem)
    >>> result.sequence[1], result.objective
    ('C', 11.0)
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
    """Make the problem of ordering rows and columns for the greatest sum above the diagonal.

    This is the linear ordering problem of LOLIB.

    Parameters
    ----------
    matrix
        ``matrix[i,j]`` is gained if item ``i`` comes anywhere before item ``j``. The diagonal
        does not count. A graph must be directed.
    facilities
        The names of the items.
    locations
        The names of the ranks.

    Returns
    -------
    Problem
        A maximization. The ``sequence`` of its result is the ranking.

    Examples
    --------
    >>> import qapmodels as qm
    >>> wins = [[0, 1, 2], [3, 0, 4], [1, 0, 0]]
    >>> qm.solve(qm.ranking(wins, facilities=["Ann", "Bob", "Cy"])).sequence
    ['Bob', 'Ann', 'Cy']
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

"""Distances and flows as planners state them. `Problem.from_matrices` takes the results."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from fnmatch import fnmatchcase
from itertools import pairwise
from typing import TypeAlias

import numpy as np

from qapmodels.basics.arrays import Floats, as_cost
from qapmodels.basics.caps import check_size
from qapmodels.basics.errors import InputError, require_choice
from qapmodels.problem.inputs.graphs import shortest_paths
from qapmodels.problem.inputs.labelled import Labelled, from_edges
from qapmodels.problem.names import NameKey, name_key, suggestion
from qapmodels.problem.rules import as_count

NORMS = {"manhattan": 1, "euclidean": 2}

Stretch: TypeAlias = tuple[object, object, float] | tuple[object, object, float, bool]
"""A corridor's two ends, its length, and perhaps whether it is one-way."""


def grid(rows: int, columns: int, metric: str = "manhattan") -> Labelled:
    """Return the distances between the cells of a grid.

    Parameters
    ----------
    rows, columns
        The size of the grid. Neighbouring cells are 1 apart.
    metric
        "manhattan" or "euclidean".

    Returns
    -------
    Labelled
        A matrix of distances for `Problem.from_matrices`. Its numbers are in ``values``, and its
        names in ``rows``: "R1C1", "R1C2", ..., row by row.

    Examples
    --------
    >>> import qapmodels as qm
    >>> problem = qm.Problem.from_matrices([[0, 5], [0, 0]], qm.grid(2, 2))
    >>> problem.locations
    ('R1C1', 'R1C2', 'R2C1', 'R2C2')
    >>> problem.distance[0]
    array([0., 1., 1., 2.])
    """
    points = grid_points(rows, columns)
    names = tuple(f"R{1 - y:.0f}C{x + 1:.0f}" for x, y in points)
    return Labelled(distances_between(points, metric), names, names)


def grid_points(rows: int, columns: int) -> Floats:
    """Return the coordinates of a grid's cells, with the first row on top."""
    rows, columns = as_count("a grid's rows", rows), as_count("a grid's columns", columns)
    if not rows * columns:
        raise InputError("a grid needs at least one row and one column")
    check_size("the grid", rows * columns)
    return np.array([(x, -y) for y, x in np.ndindex(rows, columns)], dtype=np.float64)


def distances_between(points: Floats, metric: str) -> Floats:
    require_choice("metric", metric, NORMS)
    with np.errstate(over="ignore"):
        distances: Floats = np.linalg.norm(points[:, None] - points, NORMS[metric], axis=2)
    return distances


def corridors(
    stretches: Iterable[Stretch],
    junctions: Iterable[object] = (),
    *,
    key: NameKey = name_key,
) -> Labelled:
    """Return the distances between locations, as shortest paths along corridors.

    Parameters
    ----------
    stretches
        For each corridor, its two ends and its length. It leads both ways, unless a fourth entry
        is True, or the way back is listed with a length of its own.
    junctions
        The ends that are not locations: names, or patterns such as "J*".
    key
        A function of a name. Two spellings for which it returns the same text are one name. By
        default, letter case and extra spaces do not matter.

    Returns
    -------
    Labelled
        A matrix of distances for `Problem.from_matrices`. Its numbers are in ``values``, and its
        names in ``rows``.

    Examples
    --------
    >>> import qapmodels as qm
    >>> distance = qm.corridors([("East", "Hall", 4), ("Hall", "West", 6)], junctions=["Hall"])
    >>> distance.rows, distance.values.tolist()
    (('East', 'West'), [[0.0, 10.0], [10.0, 0.0]])
    """
    stretches = list(stretches)
    table = from_edges(((str(tail), str(head), 0.0) for tail, head, *_ in stretches), key)
    index = {key(name): k for k, name in enumerate(table.rows or ())}
    two_way, one_way = np.full((2, *table.values.shape), np.inf)
    for tail, head, given, *is_one_way in stretches:
        if (length := as_cost((tail, head), given)) < 0:
            raise InputError(f"the corridor from {tail!r} to {head!r} has a negative length")
        listed, ends = (
            one_way if any(is_one_way) else two_way,
            (index[key(str(tail))], index[key(str(head))]),
        )
        listed[ends] = min(listed[ends], length)
    lengths = np.minimum(np.where(np.isinf(two_way), two_way.T, two_way), one_way)
    names, ways = _without(table.rows or (), junctions, key), shortest_paths(lengths)
    inside_a_location = np.nan_to_num(lengths.diagonal(), posinf=0)
    np.fill_diagonal(ways, inside_a_location)
    ways, places = ways[np.ix_(list(names), list(names))], tuple(names.values())
    for start, end in np.argwhere(np.isinf(ways))[:1]:
        raise InputError(f"no corridors lead from {places[start]!r} to {places[end]!r}")
    return replace(table, values=ways, rows=places, columns=places)


def _without(ends: Sequence[str], junctions: Iterable[object], key: NameKey) -> dict[int, str]:
    kept = dict(enumerate(ends))
    for pattern in map(str, [junctions] if isinstance(junctions, str) else junctions):
        found = [k for k, end in enumerate(ends) if key(end) == key(pattern)]
        found = found or [k for k, end in enumerate(ends) if fnmatchcase(key(end), key(pattern))]
        if not found:
            raise InputError(
                f"unknown junction {pattern!r}: {suggestion(pattern, ends or ['none'])}"
            )
        kept = {k: end for k, end in kept.items() if k not in found}
    if not kept:
        raise InputError("the corridors lead to no location")
    return kept


def routings(
    products: Iterable[tuple[Iterable[object], float]], *, key: NameKey = name_key
) -> Labelled:
    """Return the flows between facilities, from the routes that products take.

    Parameters
    ----------
    products
        For each product, the facilities that it visits in order, and its volume. Two steps in a
        row at one facility cause no flow.
    key
        A function of a name. Two spellings for which it returns the same text are one name. By
        default, letter case and extra spaces do not matter.

    Returns
    -------
    Labelled
        A matrix of flows for `Problem.from_matrices`. Its numbers are in ``values``, and its names
        in ``rows``.

    Examples
    --------
    >>> import qapmodels as qm
    >>> flow = qm.routings([(["Saw", "Drill", "Paint"], 10), (["Saw", "Paint"], 3)])
    >>> flow.rows, flow.values[0].tolist()
    (('Saw', 'Drill', 'Paint'), [0.0, 10.0, 3.0])
    """
    visited: dict[str, None] = {}
    totals: dict[tuple[str, str], float] = defaultdict(float)
    for route, given in products:
        if isinstance(route, str):
            raise InputError(f"a routing is a list of facilities, and not the text {route!r:.40}")
        steps = list(map(str, route))
        if (volume := as_cost(steps, given)) < 0:
            raise InputError(f"the routing {steps} has a negative volume")
        visited |= dict.fromkeys(steps)
        for pair in pairwise(steps):
            totals[pair] += volume
    moves = [(a, b, volume) for (a, b), volume in totals.items() if key(a) != key(b)]
    if not moves:
        raise InputError("no routing leads from one facility to another")
    flows = from_edges([*((step, step, 0.0) for step in visited), *moves], key)
    return replace(flows, values=np.nan_to_num(flows.values))

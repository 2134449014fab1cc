"""Distances and flows as planners state them. `Problem.from_matrices` takes the results."""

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
    """Return the distances between the cells "R1C1", "R1C2", ... of a grid, row by row."""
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
    """Return the shortest ways along corridors, each given by its two ends and its length.

    A corridor leads both ways, unless a fourth entry says that it is one-way, or the way back is
    listed with a length of its own. Every end is a location, but for the ``junctions``: names, or
    patterns such as "J*". Two spellings with the same ``key`` are one name.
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
    """Return the flows of products, each given by its facilities in order, and its volume.

    Two steps in a row at one facility move nothing. For ``key``, see `corridors`.
    """
    edges = []
    for route, given in products:
        if isinstance(route, str):
            raise InputError(f"a routing is a list of facilities, and not the text {route!r:.40}")
        steps = list(map(str, route))
        if (volume := as_cost(steps, given)) < 0:
            raise InputError(f"the routing {steps} has a negative volume")
        edges += [(step, step, 0.0) for step in steps]
        edges += [(a, b, volume) for a, b in pairwise(steps) if key(a) != key(b)]
    if not any(key(tail) != key(head) for tail, head, _ in edges):
        raise InputError("no routing leads from one facility to another")
    flows = from_edges(edges, key)
    return replace(flows, values=np.nan_to_num(flows.values))

"""networkx graphs as matrices. An edge has its ``weight``, or else 1."""

from collections.abc import Iterator
from dataclasses import replace
from numbers import Real
from typing import Any, Literal, TypeAlias

import numpy as np

from qapmodels.basics.arrays import Floats, as_cost, off_diagonal
from qapmodels.basics.caps import check_size
from qapmodels.basics.errors import InputError
from qapmodels.basics.notices import warn
from qapmodels.problem.inputs.containers import key_names, with_labels
from qapmodels.problem.inputs.labelled import Labelled

Graph: TypeAlias = Any

Absent: TypeAlias = Literal["zero", "shortest-path"]
"""What a graph of distances means where it has no edge."""


def is_graph(data: object) -> bool:
    """Tell a networkx graph, without importing networkx."""
    return hasattr(data, "is_directed") and hasattr(data, "edges")


def graph_flows(graph: Graph) -> Labelled:
    """Return the flows. Parallel edges add up, and an undirected edge is entered one way only."""
    flows = _blank(graph, 0.0)
    for tail, head, weight in _edges(graph):
        flows.values[tail, head] += weight
    return flows


def graph_distances(graph: Graph, absent: Absent | None) -> Labelled:
    """Return the distances. Of parallel edges the shortest counts, and an arc leads one way."""
    table = _blank(graph, np.inf)
    lengths, nodes = table.values, list(graph)
    for tail, head, weight in _edges(graph):
        if absent == "zero" and np.isfinite(lengths[tail, head]):
            raise InputError(
                f"{nodes[tail]!r} has parallel edges to {nodes[head]!r}, which may or may not add "
                "up: merge them into one"
            )
        if absent == "shortest-path" and weight < 0:
            raise InputError(
                f"the edge from {nodes[tail]!r} to {nodes[head]!r} has the length {weight:g}, "
                "but a path's edges cannot be negative"
            )
        lengths[tail, head] = min(lengths[tail, head], weight)
    if not graph.is_directed():
        lengths = np.minimum(lengths, lengths.T)
    if absent == "shortest-path":
        lengths = shortest_paths(lengths)

    gaps = np.isinf(lengths) & off_diagonal(len(nodes))
    if gaps.any() and absent != "zero":
        start, end = (nodes[k] for k in np.argwhere(gaps)[0])
        raise InputError(
            f"no path leads from {start!r} to {end!r}"
            if absent
            else f"no edge leads from {start!r} to {end!r}: say absent='zero' if that means 0, as "
            "in graph matching, or absent='shortest-path' if the way leads along other edges"
        )
    return replace(table, values=np.where(np.isinf(lengths), 0.0, lengths))


def shortest_paths(lengths: Floats) -> Floats:
    from scipy.sparse.csgraph import csgraph_from_dense, shortest_path

    # SciPy would take an edge of length 0 for no edge.
    paths: Floats = shortest_path(csgraph_from_dense(lengths, null_value=np.inf))
    # A path's two directions are summed in opposite orders, and may round differently.
    return np.minimum(paths, paths.T) if np.array_equal(lengths, lengths.T) else paths


def _blank(graph: Graph, value: float) -> Labelled:
    if len(graph) == 0:
        raise InputError("the graph has no nodes")
    check_size("the graph", len(graph))
    names = key_names(graph)
    return with_labels(np.full((len(names), len(names)), value), names, names)


def _edges(graph: Graph) -> Iterator[tuple[int, int, float]]:
    """Yield the index of each edge's tail and head, and its weight."""
    index = {node: k for k, node in enumerate(graph)}
    unused: dict[object, None] = {}
    for tail, head, attributes in graph.edges(data=True):
        if "weight" not in attributes:
            unused |= {key: None for key, value in attributes.items() if isinstance(value, Real)}
        yield index[tail], index[head], as_cost((tail, head), attributes.get("weight", 1))
    if unused:
        warn(f"an edge without a 'weight' counts as 1: its {next(iter(unused))!r} is not used")

"""The multipartite phase network of the time-dependent TSP (section 3 of the report).

Phase ``t`` stands for the ``t``-th location, and its nodes are the placements there. A path from
the origin to the end picks one facility per location. It is an assignment if none repeats.
"""

from collections.abc import Mapping
from itertools import pairwise, product
from typing import TypeAlias

import networkx as nx
import numpy as np

from qapmodels.basics.arrays import Floats, Mask
from qapmodels.problem.square.subproblem import Placement, Subproblem

ORIGIN = "origin"
END = "end"

Vertex: TypeAlias = Placement | str
Path: TypeAlias = tuple[Placement, ...]
"""The placements between the origin and the end."""

Penalties: TypeAlias = Mapping[int, float]
"""For each facility, what a path pays at each visit. It is refunded one visit of each."""


def build_network(subproblem: Subproblem, arcs: Floats, last: Floats) -> nx.DiGraph:
    """Return the network of a subproblem's allowed placements.

    Parameters
    ----------
    arcs
        ``arcs[t,i,j]`` is the length from row ``i`` in phase ``t`` to row ``j`` in the next.
    last
        The length from each row in the last phase to the end.

    Notes
    -----
    Nodes have a ``phase`` and arcs a ``length``. Arcs out of the origin carry the subproblem's
    constant, which is 0 at the root, so that the length of a path bounds a whole cost.
    """
    facilities, locations = subproblem.facilities.tolist(), subproblem.locations.tolist()
    return _network(facilities, locations, subproblem.allowed, subproblem.constant, arcs, last)


def complete_network(size: int) -> nx.DiGraph:
    """Return the network without forbidden placements, in which every arc has the length 1."""
    labels, allowed = list(range(size)), np.ones((size, size), dtype=np.bool_)
    return _network(labels, labels, allowed, 1.0, np.ones((size - 1, size, size)), np.ones(size))


def _network(
    facilities: list[int],
    locations: list[int],
    allowed: Mask,
    constant: float,
    arcs: Floats,
    last: Floats,
) -> nx.DiGraph:
    network = nx.DiGraph(facilities=facilities, locations=locations)
    phases = [
        {i: (facilities[i], location) for i in np.flatnonzero(allowed[:, t]).tolist()}
        for t, location in enumerate(locations)
    ]
    network.add_node(ORIGIN, phase=-1)
    for t, phase in enumerate(phases):
        network.add_nodes_from(phase.values(), phase=t)
    network.add_node(END, phase=len(phases))

    for head in phases[0].values():
        network.add_edge(ORIGIN, head, length=constant)
    for t, (tails, heads) in enumerate(pairwise(phases)):
        lengths = arcs[t].tolist()
        for (i, tail), (j, head) in product(tails.items(), heads.items()):
            if i != j:
                network.add_edge(tail, head, length=lengths[i][j])
    for i, tail in phases[-1].items():
        network.add_edge(tail, END, length=float(last[i]))
    return network


def path_length(network: nx.DiGraph, path: Path) -> float:
    """Return a path's length without penalties."""
    return float(nx.path_weight(network, (ORIGIN, *path, END), "length"))


def is_permutation(path: Path) -> bool:
    """Tell whether a path visits every facility once."""
    return len({facility for facility, _ in path}) == len(path)


def shortest_paths(
    network: nx.DiGraph, penalties: Penalties, *, reverse: bool = False
) -> dict[Placement, tuple[float, Path]]:
    """Return the shortest penalized path through each node of the last phase, and its length.

    In reverse, the sweep starts at the end, and labels the nodes of the first phase.
    """

    def penalized(tail: Vertex, head: Vertex, arc: Mapping[str, float]) -> float:
        return arc["length"] + (0.0 if isinstance(head, str) else penalties[head[0]])

    graph, source, sink = (
        (network.reverse(copy=False), END, ORIGIN) if reverse else (network, ORIGIN, END)
    )
    # Penalized arcs can be negative, which rules out Dijkstra's algorithm.
    labels, paths = nx.single_source_bellman_ford(graph, source, weight=penalized)
    refund = sum(penalties[facility] for facility in network.graph["facilities"])
    return {
        node: (
            labels[node] + graph.edges[node, sink]["length"] - refund,
            tuple(paths[node][:0:-1] if reverse else paths[node][1:]),
        )
        for node in graph.predecessors(sink)
        if node in labels
    }

"""The phase network as GraphML."""

import re
from pathlib import Path

import networkx as nx

from qapmodels.basics.files import replacing
from qapmodels.problem import Problem
from qapmodels.solvers.bounds.picard_queyranne.network import Vertex

_NOT_IN_XML = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")


def write_graphml(network: nx.DiGraph, problem: Problem, path: Path) -> list[Path]:
    """Write nodes with their ``phase`` and names, and arcs with their ``length``."""
    graph = nx.DiGraph()
    for node, phase in network.nodes(data="phase"):
        graph.add_node(_identifier(node), phase=phase, **_names(node, problem))
    for tail, head, length in network.edges(data="length"):
        graph.add_edge(_identifier(tail), _identifier(head), length=length)
    with replacing(path) as draft:
        nx.write_graphml_xml(graph, draft)  # the lxml writer, where present, gives other bytes
    return [path]


def _identifier(node: Vertex) -> str:
    return node if isinstance(node, str) else f"{node[0]}_{node[1]}"


def _names(node: Vertex, problem: Problem) -> dict[str, str]:
    if isinstance(node, str):
        return {}
    names = {
        "facility": problem.padded_facilities[node[0]],
        "location": problem.padded_locations[node[1]],
    }
    return {key: _NOT_IN_XML.sub(lambda m: repr(m[0])[1:-1], name) for key, name in names.items()}

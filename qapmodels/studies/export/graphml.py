"""The phase network as GraphML."""

import re
from pathlib import Path

import networkx as nx

from qapmodels.basics.files import replacing
from qapmodels.solvers.bounds.picard_queyranne.network import Vertex

_NOT_IN_XML = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")


def write_graphml(network: nx.DiGraph, path: Path) -> list[Path]:
    """Write nodes with their ``phase`` and names, and arcs with their ``length``."""
    graph = nx.DiGraph()
    for node, attributes in network.nodes(data=True):
        graph.add_node(_identifier(node), **{key: _for_xml(v) for key, v in attributes.items()})
    for tail, head, length in network.edges(data="length"):
        graph.add_edge(_identifier(tail), _identifier(head), length=length)
    with replacing(path) as draft:
        nx.write_graphml_xml(graph, draft)  # the lxml writer, where present, gives other bytes
    return [path]


def _identifier(node: Vertex) -> str:
    return node if isinstance(node, str) else f"{node[0]}_{node[1]}"


def _for_xml(value: int | str) -> int | str:
    """Spell out the characters of a name that XML cannot hold."""
    if isinstance(value, int):
        return value
    return _NOT_IN_XML.sub(lambda match: repr(match[0])[1:-1], value)

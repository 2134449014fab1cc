"""The nodes of a validation as tables: for people, and as CSV."""

import csv
import io
import json
import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence

from rich.console import Group
from rich.text import Text

from qapmodels.basics.digits import LAST_DIGITS, brief, brief_bound, plain, rounded_outward, shown
from qapmodels.io.spreadsheet_text import as_text_cell
from qapmodels.problem.square.subproblem import Placement
from qapmodels.studies.validation.checked_node import NODE_COLUMNS, CheckedNode
from qapmodels.views.terminal import table
from qapmodels.views.text import printable

NUMERIC_HEADERS = ("Bound", "Optimum", "Slack")
# One more than the slack gets, so that the two seem to add up to the optimum.
_BOUND_DIGITS = 6


def by_search(nodes: Iterable[CheckedNode]) -> list[list[CheckedNode]]:
    """Return the nodes of each search."""
    searches = defaultdict(list)
    for node in nodes:
        searches[node.engine, node.method].append(node)
    return list(searches.values())


def node_caption(search: Sequence[CheckedNode]) -> str:
    """Name a search, and say where its optima come from."""
    count = "1 bounded node" if len(search) == 1 else f"{len(search):,} bounded nodes"
    caption = f"{search[0].method} on the {search[0].engine} engine: {count}"
    usual = _usual_source(search)
    if usual is None:
        return caption
    is_mixed = any(node.source not in (usual, None) for node in search)
    return f"{caption}, with optima by {_source(usual)}{' unless noted' if is_mixed else ''}"


def node_table(
    search: Sequence[CheckedNode], *, as_tree: bool = False
) -> tuple[list[str], list[list[str]]]:
    """Return the headers and the rows of one search's nodes, each node below its parent.

    As a tree, a node whose parent is listed is indented, and shows only its last placement.
    """
    usual, rows = _usual_source(search), []
    for node, indent in _walk(search):
        placed = [f"{facility} at {location}" for facility, location in node.placed.items()]
        name = "  " * indent + placed[-1] if as_tree and indent else ", ".join(placed) or "(root)"
        numbers = [bound_text(node), optimum_text(node), _slack_text(node)]
        rows.append([name, *numbers, node.fate.value, "; ".join(_notes(node, usual))])
    headers = ["Node", *NUMERIC_HEADERS, "Fate", "Note"]
    if any(row[-1] for row in rows):
        return headers, rows
    return headers[:-1], [row[:-1] for row in rows]


def nodes_view(search: Sequence[CheckedNode]) -> Group:
    """Return one search's nodes for a terminal."""
    caption = Text(printable(node_caption(search)), style="bold")
    return Group(caption, table(*node_table(search, as_tree=True), right=NUMERIC_HEADERS), "")


def legend(nodes: Sequence[CheckedNode]) -> Iterator[str]:
    """Yield what a reader of the terminal's tables needs to be told."""
    if any(node.placed for node in nodes):
        yield "An indented node adds one placement to those of its parent."
    if any(node.ruled_out for node in nodes):
        yield "Where placements were ruled out, both the bound and the optimum leave them out."


def bound_text(node: CheckedNode) -> str:
    """Return a node's bound, rounded outward."""
    maximize, noise = node.maximize, _noise(node.bound)
    if abs(node.bound) >= 10**_BOUND_DIGITS:
        return brief_bound(node.bound, maximize=maximize, noise=noise)
    return shown(rounded_outward(node.bound, _BOUND_DIGITS, maximize=maximize, noise=noise))


def optimum_text(node: CheckedNode) -> str:
    if node.optimum is None:
        return "?"
    return "infeasible" if math.isinf(node.optimum) else shown(node.optimum)


def _slack_text(node: CheckedNode) -> str:
    return "?" if node.slack is None else brief(node.slack, _noise(node.bound))


def _noise(bound: float) -> float:
    return LAST_DIGITS * abs(bound) if math.isfinite(bound) else 0.0


def _walk(search: Sequence[CheckedNode]) -> Iterator[tuple[CheckedNode, int]]:
    """Yield the nodes depth first, each with the number of its ancestors in an unbroken line."""
    listed = {node.placements for node in search}
    children: dict[tuple[Placement, ...], list[CheckedNode]] = defaultdict(list)
    stack = []
    for node in reversed(search):
        if node.placements and node.placements[:-1] in listed:
            children[node.placements[:-1]].append(node)
        else:
            stack.append((node, 0))
    while stack:
        node, indent = stack.pop()
        yield node, indent
        stack.extend((child, indent + 1) for child in children[node.placements])


def _usual_source(search: Sequence[CheckedNode]) -> str | None:
    sources = Counter(node.source for node in search if node.source)
    return max(sources, key=sources.__getitem__, default=None)


def _source(source: str) -> str:
    return {"enumeration": source, "proof": "a verified proof"}.get(source, f"the MILP {source}")


def _notes(node: CheckedNode, usual_source: str | None) -> Iterator[str]:
    if node.outcome == "failed":
        yield "FAILED"
    if node.source not in (usual_source, None):
        yield f"by {node.source}"
    if node.ruled_out:
        yield f"{len(node.ruled_out)} ruled out"


def nodes_csv(rows: Iterable[Mapping[str, object]]) -> str:
    """Return rows of `CheckedNode.to_dict`, each with its ``instance``, as CSV."""
    columns, text = ("instance", *NODE_COLUMNS), io.StringIO()
    # With this line end, a name that holds either character is quoted.
    writer = csv.writer(text, lineterminator="\r\n")
    writer.writerow(columns)
    writer.writerows([_csv_cell(row[column]) for column in columns] for row in rows)
    return text.getvalue()


def _csv_cell(value: object) -> object:
    if isinstance(value, dict):
        value = ", ".join(f"{facility} at {location}" for facility, location in value.items())
    if isinstance(value, str):
        return as_text_cell(value)
    if isinstance(value, tuple):
        return json.dumps(value)
    return plain(value) if isinstance(value, float) else value

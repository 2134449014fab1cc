"""A search's reports as a tree, in words."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import count
from statistics import fmean

from qapmodels.problem.square.subproblem import Placement
from qapmodels.solvers.search.nodes import Fate, NodeReport

REASONS = {
    Fate.BRANCHED: "Its bound is below the best cost, so the search branches.",
    Fate.EXACT: "An assignment here costs just what the bound says, so none is better.",
    Fate.PRUNED: "Its bound leaves no room below the best cost.",
    Fate.IMPLICIT: "Its parent's solution already shows that this choice costs too much.",
    Fate.INFEASIBLE: "No allowed assignment is left.",
    Fate.SYMMETRIC: "A symmetry turns it into a sibling, so both have the same costs.",
    Fate.DOMINATED: "A cheaper sequence has the same future.",
}
VERDICTS = {
    Fate.BRANCHED: "branched",
    Fate.EXACT: "exact",
    Fate.PRUNED: "pruned",
    Fate.IMPLICIT: "ruled out by its parent",
    Fate.INFEASIBLE: "infeasible",
    Fate.SYMMETRIC: "symmetric to a sibling",
    Fate.DOMINATED: "dominated",
}


@dataclass
class Branch:
    """A node. ``turn`` counts the bounded nodes in the order of the search."""

    report: NodeReport
    turn: int | None
    children: list["Branch"] = field(default_factory=list)

    def walk(self) -> Iterator["Branch"]:
        """Yield this node, and all below it."""
        yield self
        for child in self.children:
            yield from child.walk()


def grow_tree(reports: Iterable[NodeReport]) -> Branch | None:
    """Return the root, with the children in the order in which they were explored."""
    nodes: dict[tuple[Placement, ...], Branch] = {}
    turns = 0
    for report in reports:
        if report.bounded:
            turns += 1
        nodes[report.placed] = node = Branch(report, turns if report.bounded else None)
        if report.placed:
            nodes[report.placed[:-1]].children.append(node)
    for node in nodes.values():
        node.children.sort(key=lambda child: (child.turn or math.inf, child.report.placed))
    return nodes.get(())


def spread(root: Branch) -> dict[tuple[Placement, ...], float]:
    """Place the leaves side by side at 0, 1, 2, ..., and each parent amid its children."""
    places: dict[tuple[Placement, ...], float] = {}
    leaves = count()

    def place(node: Branch) -> float:
        if node.children:
            places[node.report.placed] = fmean([place(child) for child in node.children])
        else:
            places[node.report.placed] = float(next(leaves))
        return places[node.report.placed]

    place(root)
    return places

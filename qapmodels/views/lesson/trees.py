"""A solver's search tree, as the lesson lists it."""

import math
from dataclasses import dataclass, field

from qapmodels.problem.square.subproblem import Placement
from qapmodels.solvers.search.nodes import NodeReport
from qapmodels.studies.lesson.numbers import Lesson, TreePart


@dataclass
class TreeNode:
    """``step`` counts all nodes in the order of the search.

    ``find`` is "optimal" or "improves" if the node met a new best assignment, and else empty.
    """

    report: NodeReport
    step: int
    find: str
    children: list["TreeNode"] = field(default_factory=list)


def tree_nodes(lesson: Lesson, part: TreePart) -> list[TreeNode]:
    """Return the nodes in the order of the search, which starts with the root."""
    tolerance = lesson.problem.precision.tolerance
    nodes: dict[tuple[Placement, ...], TreeNode] = {}
    incumbent = math.inf
    for step, report in enumerate(part.reports):
        find = ""
        if report.incumbent < incumbent - tolerance:
            incumbent = report.incumbent
            find = "optimal" if incumbent <= lesson.optimum + tolerance else "improves"
        nodes[report.placed] = node = TreeNode(report, step, find)
        if report.placed:
            nodes[report.placed[:-1]].children.append(node)
    return list(nodes.values())

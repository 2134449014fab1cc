"""Where everything goes in a lesson's pictures."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.ticker import MaxNLocator

from qapmodels.problem import Problem
from qapmodels.solvers.bounds.picard_queyranne.network import END, ORIGIN, Vertex
from qapmodels.studies.lesson.numbers import Lesson, NetworkPart, TreePart
from qapmodels.views.lesson.bounds import bound_writer
from qapmodels.views.tree import grow_tree, spread

# The network's picture, in its own pixels.
_LEFT, _TOP, _WIDTH, _ROW = 150, 64, 580, 58
# A tree's: the height of a leaf, and about the width of a letter.
_LEAF, _LETTER = 38, 9.5


@dataclass(frozen=True)
class Axis:
    """A linear scale with round ticks."""

    ticks: list[float]
    start: float
    end: float

    @classmethod
    def over(cls, values: Iterable[float], start: float, end: float) -> "Axis":
        low, high = min(values := list(values)), max(values)
        if high - low <= 1e-7 * abs(high):
            low, high = low - (abs(low) / 10 or 1), high + (abs(high) / 10 or 1)
        return cls(list(MaxNLocator(5, steps=[1, 2, 5, 10]).tick_values(low, high)), start, end)

    def __call__(self, value: float) -> float:
        return round(
            float(np.interp(value, [self.ticks[0], self.ticks[-1]], [self.start, self.end])), 1
        )


def network_picture(lesson: Lesson, part: NetworkPart) -> dict[str, Any]:
    """Lay the graph out by its phases, and trace each step's path through it."""
    network, size = part.network, lesson.problem.root.size
    facilities = network.graph["facilities"]

    def point(node: Vertex) -> tuple[float, float]:
        row = (size - 1) / 2 if isinstance(node, str) else facilities.index(node[0])
        return round(
            _LEFT + _WIDTH * (network.nodes[node]["phase"] + 1) / (size + 1), 1
        ), _TOP + _ROW * row

    steps = []
    for step in part.steps:
        visits = Counter(facility for facility, _ in step.path)
        stops: list[Vertex] = [ORIGIN, *step.path, END]
        arcs = list(pairwise(stops))
        steps.append(
            {
                "value": step.value,
                "length": sum(network.edges[arc]["length"] for arc in arcs),
                "rows": [facilities.index(facility) for facility, _ in step.path],
                "visits": [visits[facility] for facility in facilities],
                "penalties": [step.penalties[facility] for facility in facilities],
                "stops": [(*point(node), visits[node[0]] > 1) for node in step.path],
                "arcs": [
                    (*point(arc[0]), *point(arc[1]), lesson.number(network.edges[arc]["length"]))
                    for arc in arcs
                ],
            }
        )
    return {
        "height": _TOP + _ROW * size - 20,
        "rows": [_TOP + _ROW * row for row in range(size)],
        "columns": sorted({point(node)[0] for node in network if node not in (ORIGIN, END)}),
        "ends": {name: point(name) for name in (ORIGIN, END)},
        "nodes": [point(node) for node in network],
        "arcs": [(*point(tail), *point(head)) for tail, head in network.edges],
        "steps": steps,
        "across": np.linspace(80, 345, len(steps)).round(1).tolist(),
        "up": Axis.over([*(step.value for step in part.steps), lesson.optimum], 215, 25),
    }


def tree_picture(lesson: Lesson, problem: Problem, part: TreePart) -> dict[str, Any]:
    """Lay a tree out from left to right, so that names have room along the branches."""
    root = grow_tree(part.reports)
    assert root is not None
    places, names = spread(root), (problem.padded_facilities, problem.padded_locations)
    box = _LETTER * max(len(bound_writer(lesson)(report.bound)) for report in part.reports) + 20
    branch = _LETTER * (sum(max(map(len, side)) for side in names) + 4) + 45
    points = {
        placed: (5 + len(placed) * (box + branch), round(_LEAF * (place + 0.8), 1))
        for placed, place in places.items()
    }
    return {
        "box": box,
        "width": max(x for x, _ in points.values()) + box + 200,
        "height": max(y for _, y in points.values()) + 0.6 * _LEAF,
        "nodes": [(r, points[r.placed], points[r.placed[:-1]]) for r in part.reports],
    }


def strength_picture(lesson: Lesson) -> dict[str, Any]:
    """Set each relaxation's value against its non-zeros. The names stand in a column beside."""
    parts = sorted(lesson.milps.items(), key=lambda m: (-round(m[1].value, 6), -m[1].size.nonzeros))
    sizes = np.log10([part.size.nonzeros for _, part in parts])
    decades = list(map(float, range(int(sizes.min()), int(sizes.max()) + 2)))
    across = Axis(decades, 90, 660)
    up = Axis.over([*(part.value for _, part in parts), lesson.optimum], 370, 30)
    beside = np.linspace(30, 370, len(parts)).round(1)
    return {
        "across": across,
        "up": up,
        "points": [
            (name, across(size), up(part.value), label)
            for (name, part), size, label in zip(parts, sizes, beside, strict=True)
        ],
    }

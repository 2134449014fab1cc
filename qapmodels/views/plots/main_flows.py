"""The largest flows, drawn across a floor plan."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import FancyArrowPatch

from qapmodels.basics.arrays import Floats, Indices
from qapmodels.basics.digits import brief
from qapmodels.problem import Problem
from qapmodels.problem.square.costs import KoopmansBeckmann

_FEWEST, _MOST = 4, 15
_THINNEST, _WIDEST = 0.008, 0.075  # of a cell's width
_BEND, _DEEPEST_BEND = 0.16, 0.45  # as a share of the length, and in cells' widths
_COLOUR = "#1f66ad"


@dataclass(frozen=True)
class MainFlows:
    """The pairs of facilities with the most traffic, in both directions together."""

    problem: Problem
    pairs: list[tuple[int, int]]
    amounts: Floats
    share: float

    @classmethod
    def of(cls, problem: Problem) -> Self | None:
        """Return about one pair per facility, or None if the problem has no flows."""
        if not isinstance(problem.costs, KoopmansBeckmann):
            return None
        traffic = np.triu(abs(problem.flow) + abs(problem.flow).T, k=1)
        rows, columns = np.nonzero(traffic)
        if not len(rows):
            return None
        count = min(max(problem.size, _FEWEST), _MOST)
        largest = np.argsort(-traffic[rows, columns], kind="stable")[:count]
        rows, columns = rows[largest], columns[largest]
        pairs, amounts = (
            list(zip(rows.tolist(), columns.tolist(), strict=True)),
            traffic[rows, columns],
        )
        return cls(problem, pairs, amounts, amounts.sum() / traffic.sum())

    def caption(self, layouts: list[Indices]) -> str:
        """Say what the lines are, and what they cost in each layout: today's, then the new one."""
        totals = [brief(self._total(layout)) for layout in layouts]
        paid = (
            totals[0] if len(totals) == 1 else f"{totals[0]} today, {totals[1]} in the new layout"
        )
        lines = (
            "the largest flow" if len(self.pairs) == 1 else f"the {len(self.pairs)} largest flows"
        )
        return (
            f"Lines: {lines} ({self.share:.0%} of all), wider for more.\n"
            f"Flow times distance along them: {paid}."
        )

    def _total(self, at: Indices) -> float:
        costs = self.problem.flow * self.problem.distance[np.ix_(at, at)]
        return float(sum(costs[i, j] + costs[j, i] for i, j in self.pairs))

    def draw(self, points: Floats, cell: float, axes: Axes) -> None:
        """Join the facilities' points. ``cell`` is the width of a cell, in printer's points."""
        for (i, j), amount in zip(self.pairs, self.amounts, strict=True):
            start, end = sorted((tuple(points[i]), tuple(points[j])))
            length = float(np.linalg.norm(points[i] - points[j]))
            # A bend keeps a long flow from hiding the short ones in line with it.
            bend = min(_BEND, _DEEPEST_BEND / length)
            axes.add_patch(
                FancyArrowPatch(
                    start,
                    end,
                    arrowstyle="-",
                    connectionstyle=f"arc3,rad={-bend}",
                    shrinkA=0,
                    shrinkB=0,
                    linewidth=cell * max(_THINNEST, _WIDEST * amount / self.amounts[0]),
                    color=_COLOUR,
                    alpha=0.55,
                    zorder=2,
                )
            )
        ends = points[np.unique(self.pairs)]
        axes.plot(ends[:, 0], ends[:, 1], "o", color=_COLOUR, ms=cell * _WIDEST, zorder=2)

"""The report's two ways to charge a pair's cost, and the inner problems that they give."""

from dataclasses import dataclass, replace
from enum import Enum
from typing import Protocol

import numpy as np

from qapmodels.basics.arrays import Floats, Indices, both_ways, off_diagonal
from qapmodels.problem.square.costs import FourIndex, KoopmansBeckmann
from qapmodels.problem.square.subproblem import Subproblem
from qapmodels.solvers.runtime.deadline import Deadline


@dataclass(frozen=True, eq=False)
class InnerProblem:
    """The LAP or ILAP behind one table entry, which is ``constant`` plus its optimum."""

    constant: float
    costs: Floats
    facilities: Indices
    locations: Indices


class Charging(Enum):
    """How the cost of two placements is shared between them.

    FULL charges ``C[i,j,p,q]`` to facility ``i`` at ``p``. TRIANGULAR charges both directions,
    ``d[i,j,p,q] = C[i,j,p,q] + C[j,i,q,p]``, to the placement whose location comes first.
    """

    FULL = "full"
    TRIANGULAR = "triangular"

    def branching_column(self, size: int) -> int:
        """Return the location to branch on: the one that its bounds know most about."""
        return size - 1 if self is Charging.FULL else 0

    def charged_columns(self, p: int, size: int) -> list[int]:
        """Return the locations whose pair costs are charged to location ``p``."""
        first = 0 if self is Charging.FULL else p + 1
        return [q for q in range(first, size) if q != p]

    def charges(self, subproblem: Subproblem, i: int, p: int) -> Floats:
        """Return what ``i`` at ``p`` pays for ``j`` at a charged location ``q``, as a matrix."""
        costs = subproblem.costs
        if self is Charging.FULL:
            return costs.outgoing(i, p)
        return costs.outgoing(i, p) + costs.incoming(i, p)

    def restate(self, subproblem: Subproblem) -> Subproblem:
        """Return the same total costs, with each pair's cost wholly where it is charged."""
        if self is Charging.FULL:
            return subproblem
        costs, later = subproblem.costs, np.triu(off_diagonal(subproblem.size))
        if isinstance(costs, KoopmansBeckmann):
            flow, distance = costs.flow, costs.distance
            if np.array_equal(distance, distance.T):
                return replace(subproblem, costs=KoopmansBeckmann(flow + flow.T, distance * later))
            if np.array_equal(flow, flow.T):
                onward = (distance + distance.T) * later
                return replace(subproblem, costs=KoopmansBeckmann(flow, onward))
        joint = both_ways(subproblem.quadratic)
        return replace(subproblem, costs=FourIndex(joint * later))

    def inner_problem(
        self, subproblem: Subproblem, i: int, p: int, successor: int | None = None
    ) -> InnerProblem:
        """Return the problem of the least that facility ``i`` can be charged at location ``p``.

        With a successor, that facility takes location ``p + 1``, as on an arc of the network.
        Forbidden pairs are left to the outer problem, so an inner one is always feasible.
        """
        charges = self.charges(subproblem, i, p)
        constant = subproblem.linear[i, p]
        rows = [k for k in range(subproblem.size) if k not in (i, successor)]
        columns = self.charged_columns(p, subproblem.size)
        if successor is not None:
            constant += charges[successor, p + 1]
            columns.remove(p + 1)
        return InnerProblem(
            float(constant),
            charges[np.ix_(rows, columns)],
            subproblem.facilities[rows],
            subproblem.locations[columns],
        )


class CostTables(Protocol):
    """The tables of one charging. An entry at a forbidden pair means nothing."""

    @property
    def charging(self) -> Charging: ...

    def placements(self, subproblem: Subproblem, deadline: Deadline) -> Floats:
        """Return ``b``: the report's Table IV, or Table VI for triangular costs."""

    def arcs(self, subproblem: Subproblem, deadline: Deadline) -> tuple[Floats, Floats]:
        """Return ``arcs[t,i,j]`` and the last arcs: the report's Table VIII, or Table X."""

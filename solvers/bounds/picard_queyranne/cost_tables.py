"""The tables of the report's bounds, each entry by its own LAP or ILAP model.

`Charging.inner_problem` defines the problem behind one entry. Here many are set up at once.
"""

from dataclasses import dataclass

import numpy as np

from qapmodels.basics.arrays import Floats, Indices, off_diagonal
from qapmodels.problem.square.costs import KoopmansBeckmann, QuadraticCosts
from qapmodels.problem.square.subproblem import Subproblem
from qapmodels.solvers.bounds.picard_queyranne.assignment_solver import solve_batch
from qapmodels.solvers.bounds.picard_queyranne.charging import Charging
from qapmodels.solvers.parameters import parameters
from qapmodels.solvers.runtime.deadline import Deadline


@dataclass(frozen=True)
class ModelCostTables:
    charging: Charging

    def placements(self, subproblem: Subproblem, deadline: Deadline) -> Floats:
        size = subproblem.size
        p, i = np.divmod(np.arange(size * size), size)
        optima = self._inner_optima(subproblem, i[:, None], p, deadline)
        return subproblem.linear + optima.reshape(size, size).T

    def arcs(self, subproblem: Subproblem, deadline: Deadline) -> tuple[Floats, Floats]:
        size = subproblem.size
        arcs = np.full((size - 1, size, size), np.inf)
        t, i, j = np.nonzero(np.broadcast_to(off_diagonal(size), arcs.shape))
        constants = subproblem.linear[i, t] + self._charges(subproblem, i, j, t, t + 1)
        optima = self._inner_optima(subproblem, np.column_stack([i, j]), t, deadline)
        arcs[t, i, j] = constants + optima

        i, t = np.arange(size), np.full(size, size - 1)
        last = subproblem.linear[i, t] + self._inner_optima(subproblem, i[:, None], t, deadline)
        return arcs, last

    def _inner_optima(
        self, subproblem: Subproblem, placed: Indices, p: Indices, deadline: Deadline
    ) -> Floats:
        """Return the optimum of each entry's inner problem.

        In entry ``k``, the facilities ``placed[k]`` take the locations from ``p[k]`` on, and the
        first of them is charged.
        """
        size, (entries, taken) = subproblem.size, placed.shape
        optima, free = np.zeros(entries), size - taken
        if free < 1:
            return optima
        step = max(parameters().pyomo.batch_variables // free**2, 1)
        for first in range(0, entries, step):
            deadline.check()
            batch = slice(first, first + step)
            costs, widths = self._inner_costs(subproblem, placed[batch], p[batch])
            optima[batch] = solve_batch(costs, widths, deadline)
        return optima

    def _inner_costs(
        self, subproblem: Subproblem, placed: Indices, p: Indices
    ) -> tuple[Floats, Indices]:
        """Return square matrices, and how many of the first columns of each are charged."""
        size, (entries, taken) = subproblem.size, placed.shape
        is_free = np.ones((entries, size), dtype=np.bool_)
        is_free[np.arange(entries)[:, None], placed] = False
        rows = np.nonzero(is_free)[1].reshape(entries, -1)
        # The later locations come first, since the triangular costs charge only those.
        columns = (p[:, None] + np.arange(taken, size)) % size
        i, j = placed[:, :1, None], rows[:, :, None]
        costs = self._charges(subproblem, i, j, p[:, None, None], columns[:, None, :])
        if self.charging is Charging.FULL:
            return costs, np.full(entries, size - taken)
        return costs, size - taken - p

    def _charges(
        self, subproblem: Subproblem, i: Indices, j: Indices, p: Indices, q: Indices
    ) -> Floats:
        """Return what ``i`` at ``p`` pays for ``j`` at ``q``, for indices that broadcast."""
        outgoing = _entries(subproblem.costs, i, j, p, q)
        if self.charging is Charging.FULL:
            return outgoing
        return outgoing + _entries(subproblem.costs, j, i, q, p)


def _entries(costs: QuadraticCosts, i: Indices, j: Indices, p: Indices, q: Indices) -> Floats:
    if isinstance(costs, KoopmansBeckmann):
        return costs.flow[i, j] * costs.distance[p, q]
    return costs.quadratic[i, j, p, q]

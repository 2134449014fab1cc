"""The tables of the report's bounds, each entry by its own LAP or ILAP model.

`Charging.inner_problem` defines the problem behind one entry. Here many are set up at once.
"""

from collections.abc import Iterator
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
        table = subproblem.linear.copy()
        for batch in _batches(size * size, size, deadline):
            p, i = np.divmod(batch, size)
            table[i, p] += solve_batch(*self._inner_costs(subproblem, i[:, None], p), deadline)
        return table

    def arcs(self, subproblem: Subproblem, deadline: Deadline) -> tuple[Floats, Floats]:
        size, linear = subproblem.size, subproblem.linear
        pairs = np.argwhere(off_diagonal(size))
        arcs = np.full((size - 1, size, size), np.inf)
        for batch in _batches((size - 1) * len(pairs), size, deadline):
            t, pair = np.divmod(batch, len(pairs))
            i, j = pairs[pair].T
            optima = solve_batch(*self._inner_costs(subproblem, pairs[pair], t), deadline)
            arcs[t, i, j] = linear[i, t] + self._charges(subproblem, i, j, t, t + 1) + optima

        last = linear[:, -1].copy()
        for i in _batches(size, size, deadline):
            t = np.full_like(i, size - 1)
            last[i] += solve_batch(*self._inner_costs(subproblem, i[:, None], t), deadline)
        return arcs, last

    def _inner_costs(
        self, subproblem: Subproblem, placed: Indices, p: Indices
    ) -> tuple[Floats, Indices]:
        """Return a square matrix for each entry, and how many of its first columns are charged.

        In entry ``k``, the facilities ``placed[k]`` take the locations from ``p[k]`` on, and the
        first of them is charged.
        """
        size, (entries, taken) = subproblem.size, placed.shape
        is_free = np.ones((entries, size), dtype=np.bool_)
        is_free[np.arange(entries)[:, None], placed] = False
        rows = np.nonzero(is_free)[1].reshape(entries, size - taken)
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


def _batches(entries: int, size: int, deadline: Deadline) -> Iterator[Indices]:
    """Yield the numbers of a table's entries, as many at a time as make one LP."""
    step = max(parameters().pyomo.batch_variables // size**2, 1)
    for first in range(0, entries, step):
        deadline.check()
        yield np.arange(first, min(first + step, entries))


def _entries(costs: QuadraticCosts, i: Indices, j: Indices, p: Indices, q: Indices) -> Floats:
    if isinstance(costs, KoopmansBeckmann):
        return costs.flow[i, j] * costs.distance[p, q]
    return costs.quadratic[i, j, p, q]

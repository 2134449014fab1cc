"""Linear costs below a subproblem's own, and their LAP."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from qapmodels.basics.arrays import Floats, Indices, Mask, off_diagonal
from qapmodels.problem.square.subproblem import Subproblem
from qapmodels.solvers.parameters import parameters


@dataclass(frozen=True, eq=False)
class Linearization:
    """No allowed assignment costs less than ``constant`` plus its entries of ``table``."""

    constant: float
    table: Floats
    allowed: Mask

    @cached_property
    def permutation(self) -> Indices | None:
        """The LAP's solution, unless it is too large for one."""
        if len(self.table) > parameters().spectral.largest_exact_lap:
            return None
        from scipy.optimize import linear_sum_assignment

        columns: Indices = linear_sum_assignment(np.where(self.allowed, self.table, np.inf))[1]
        return columns

    @cached_property
    def value(self) -> float:
        """The LAP's optimum. A large LAP is bounded by duals, which are optimal at rank 1."""
        costs = np.where(self.allowed, self.table, np.inf)
        if self.permutation is not None:
            return self.constant + float(costs[np.arange(len(costs)), self.permutation].sum())
        rows, columns = np.argsort(self.table.mean(axis=1)), np.argsort(self.table.mean(axis=0))
        totals = []
        for order in (columns, columns[::-1]):
            guess = np.empty(len(costs))
            guess[order] = diagonal_duals(self.table[np.ix_(rows, order)])
            totals.append(_dual_value(costs, guess))
        return self.constant + max(*totals, _dual_value(costs, np.zeros(len(costs))))


def diagonal_duals(table: Floats) -> Floats:
    """Return the columns' duals of a LAP that its diagonal solves, as in a sorted outer product."""
    steps = table.diagonal(1) - table.diagonal()[:-1] + table.diagonal()[1:] - table.diagonal(-1)
    return np.concatenate([[0.0], steps.cumsum() / 2])


def _dual_value(costs: Floats, column_duals: Floats) -> float:
    row_duals = (costs - column_duals).min(axis=1)
    return float(row_duals.sum() + (costs - row_duals[:, None]).min(axis=0).sum())


def by_ranking(subproblem: Subproblem) -> Linearization:
    """Return the Gilmore-Lawler bound of flows and distances, by one matrix product."""
    size, others = subproblem.size, off_diagonal(subproblem.size)
    flows, distances = (
        np.sort(matrix[others].reshape(size, -1))
        for matrix in (subproblem.flow, subproblem.distance)
    )
    used = flows.any(axis=0)
    table = subproblem.linear + flows[:, used] @ distances[:, ::-1][:, used].T
    return Linearization(subproblem.constant, table, subproblem.allowed)

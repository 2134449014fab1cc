"""The tables of the report's bounds, each entry by its own LAP or ILAP model."""

from dataclasses import dataclass
from itertools import chain, permutations, product

import numpy as np

from qapmodels.basics.arrays import Floats, off_diagonal
from qapmodels.problem.square.subproblem import Subproblem
from qapmodels.solvers.bounds.picard_queyranne.assignment_solver import solve_inner
from qapmodels.solvers.bounds.picard_queyranne.charging import Charging
from qapmodels.solvers.runtime.deadline import Deadline


@dataclass(frozen=True)
class ModelCostTables:
    charging: Charging

    def placements(self, subproblem: Subproblem, deadline: Deadline) -> Floats:
        size = subproblem.size
        cells = product(range(size), repeat=2)
        inner = (self.charging.inner_problem(subproblem, i, p) for i, p in cells)
        return solve_inner(inner, deadline).reshape(size, size)

    def arcs(self, subproblem: Subproblem, deadline: Deadline) -> tuple[Floats, Floats]:
        size, inner_problem = subproblem.size, self.charging.inner_problem
        between = (
            inner_problem(subproblem, i, t, successor=j)
            for t in range(size - 1)
            for i, j in permutations(range(size), 2)
        )
        to_end = (inner_problem(subproblem, i, size - 1) for i in range(size))
        lengths = solve_inner(chain(between, to_end), deadline)

        arcs = np.full((size - 1, size, size), np.inf)
        arcs[:, off_diagonal(size)] = lengths[:-size].reshape(size - 1, size * (size - 1))
        return arcs, lengths[-size:]

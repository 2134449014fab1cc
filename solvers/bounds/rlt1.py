"""The bound of the Adams-Johnson LP: the best of all ways to share each pair's cost.

The LP's duals move cost from the pairs to the placements. The bound is read from that
reformulation by the ordinary LAP, so it is valid whatever the solver's tolerances.
"""

from dataclasses import dataclass

import numpy as np

from qapmodels.basics.arrays import both_ways, off_diagonal
from qapmodels.models.catalogue import MILPS
from qapmodels.models.expressions import Model
from qapmodels.models.rules import RULE_ROWS
from qapmodels.models.transforms import relax
from qapmodels.problem.square.subproblem import Subproblem
from qapmodels.solvers.backends.highs import Solver
from qapmodels.solvers.bounds.picard_queyranne.assignment_bound import outer_relaxation
from qapmodels.solvers.bounds.picard_queyranne.charging import CostTables
from qapmodels.solvers.bounds.protocol import Relaxation, Request
from qapmodels.solvers.runtime.deadline import Deadline, abandonable


@dataclass(frozen=True)
class Rlt1Bound:
    tables: CostTables

    def model(self, subproblem: Subproblem, deadline: Deadline) -> Model:
        with abandonable(deadline):
            model = MILPS["adams-johnson"].build(subproblem)
            relax(model)
        # The missing products already imply the pair rules. The bound ignores a limit on moves.
        for rows in RULE_ROWS:
            model.del_component(rows)
        return model

    def relax(self, subproblem: Subproblem, request: Request) -> Relaxation:
        size, model = subproblem.size, self.model(subproblem, request.deadline)
        solver = Solver(model, {"solver": "ipm"}, request.deadline)
        solver.optimum(request.deadline)

        # u[i,p,j] and v[i,p,q] are what placement (i,p) takes from its pairs with j, and at q.
        u, v = np.zeros((2, size, size, size))
        for duals, rows in ((u, model.place_other), (v, model.fill_other)):
            for index, dual in zip(rows, solver.duals(rows.values()), strict=True):
                # Pyomo writes a row without any product as x == 0, which changes its dual's sign.
                duals[index] = -dual if rows[index].body.is_variable_type() else dual
        taken = u.transpose(0, 2, 1)[..., None] + v[:, None]
        left = both_ways(subproblem.quadratic - taken)

        # At an exact optimum no pair's reduced cost is negative. The solver's tolerances may leave
        # some that are, and each placement pays for half of its worst ones.
        possible = (
            np.multiply.outer(off_diagonal(size), off_diagonal(size)) & subproblem.allowed[:, None]
        )
        possible &= ~subproblem.clashing()
        shortfall = left.min(axis=3, where=possible, initial=0.0).sum(axis=1) / 2
        table = subproblem.linear + u.sum(axis=2) + v.sum(axis=2) + shortfall
        return outer_relaxation(subproblem, table, size - 1, request.deadline)

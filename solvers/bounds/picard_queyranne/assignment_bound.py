"""The bounds by linear assignment (section 2 of the report).

``b[i,p]`` is the least that facility ``i`` can be charged at location ``p``, and the bound is the
LAP over ``b``. With full costs this is the Gilmore-Lawler bound.
"""

from dataclasses import dataclass

import numpy as np

from qapmodels.basics.arrays import Floats
from qapmodels.models.expressions import Model
from qapmodels.problem.square.subproblem import Subproblem
from qapmodels.solvers.bounds.picard_queyranne.assignment_model import build_lap, set_costs
from qapmodels.solvers.bounds.picard_queyranne.assignment_solver import solve_lap
from qapmodels.solvers.bounds.picard_queyranne.charging import CostTables
from qapmodels.solvers.bounds.protocol import Relaxation, Request
from qapmodels.solvers.runtime.deadline import Deadline


@dataclass(frozen=True)
class LapBound:
    charges: CostTables

    def model(self, subproblem: Subproblem, deadline: Deadline) -> Model:
        model = build_lap(subproblem.facilities.tolist(), subproblem.locations.tolist())
        set_costs(model, self.charges.placements(subproblem, deadline), subproblem.allowed)
        model.constant = subproblem.constant
        return model

    def relax(self, subproblem: Subproblem, request: Request) -> Relaxation:
        table = self.charges.placements(subproblem, request.deadline)
        column = self.charges.charging.branching_column(subproblem.size)
        return outer_relaxation(subproblem, table, column, request.deadline)


def outer_relaxation(
    subproblem: Subproblem, table: Floats, column: int, deadline: Deadline
) -> Relaxation:
    """Solve the LAP over a table. Its reduced costs bound the children at one location."""
    outer = solve_lap(table, subproblem.allowed, deadline)
    value = subproblem.constant + outer.value
    implicit = {
        subproblem.placement(i, column): value + float(outer.reduced_costs[i, column])
        for i in np.flatnonzero(subproblem.allowed[:, column]).tolist()
    }
    return Relaxation(value, implicit, [subproblem.placements(outer.permutation)])

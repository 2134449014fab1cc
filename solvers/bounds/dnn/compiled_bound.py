"""The DNN bound that given multipliers prove, computed by the kernels."""

import numpy as np

from qapmodels.problem.square.subproblem import Subproblem
from qapmodels.solvers.bounds.dnn.admm import Admm
from qapmodels.solvers.bounds.dnn.lifting import Aggregation, Lifting
from qapmodels.solvers.bounds.dnn.reformulation import BoundResult, Reformulation
from qapmodels.solvers.kernels.bounds.dnn_cells import Cells, bound_by_cells
from qapmodels.solvers.kernels.common.lap import new_lap


def compiled_lap_bound(reformulation: Reformulation) -> BoundResult:
    """Return the LAP bound of the reformulated costs."""
    lifting, factor, duals = reformulation.lifting, reformulation.factor, reformulation.duals
    costs = factor.T @ factor
    np.subtract(reformulation.costs, costs, out=costs)
    if lifting.subproblem.rules:
        costs[1:, 1:][lifting.clashing] = np.inf
    costs[0] += lifting.equations()[:, 0] @ duals
    lap, cell_costs = new_lap(lifting.subproblem.size), np.full(lifting.order, np.nan)
    largest = int(lifting.sizes.argmax())
    is_large = lifting.sizes[largest] > lifting.subproblem.size // 4 + 1
    filler = int((lifting.group_of == largest).argmax()) if is_large else -1
    cells = Cells(costs, duals, reformulation.cut_costs(), lifting.rows, lifting.group_of, filler)
    value = reformulation.constant + bound_by_cells(cells, cell_costs, lap)
    permutation = lap.row_of if lifting.aggregation.transposed else lap.column_of
    return BoundResult(
        value, permutation, value + lifting.oriented(lap.costs - lap.u[:, None] - lap.v)
    )


def load_dnn(root: Subproblem) -> None:
    """Run each kernel that the DNN bound uses, on a problem of size 1."""
    aggregation = Aggregation(False, np.arange(1), np.ones((1, 1), dtype=np.bool_))
    compiled_lap_bound(Admm(Lifting(root, aggregation)).reformulation())

"""Solve LAPs and ILAPs through their Pyomo models.

Every value is recomputed from the duals. So it is a valid bound whatever the solver's
tolerances, and the optimum when the duals are optimal.
"""

from dataclasses import dataclass

import numpy as np

from qapmodels.basics.arrays import Floats, Indices, Mask
from qapmodels.solvers.backends.highs_lp import LpSolver, StandardForm
from qapmodels.solvers.bounds.picard_queyranne.assignment_model import build_lap
from qapmodels.solvers.bounds.picard_queyranne.shape_cache import for_shape
from qapmodels.solvers.runtime.deadline import Deadline

_SIMPLEX = {"solver": "simplex", "presolve": "off"}
_PRIMAL_SIMPLEX = {**_SIMPLEX, "simplex_strategy": 4, "simplex_scale_strategy": 0}


@dataclass(frozen=True, eq=False)
class LapSolution:
    """An optimal assignment with its duals. Forbidden pairs have infinite reduced costs."""

    value: float
    chosen: Mask
    facility_duals: Floats
    location_duals: Floats
    reduced_costs: Floats

    @property
    def permutation(self) -> Indices:
        """The column of each row, in a square LAP."""
        columns: Indices = self.chosen.argmax(axis=1)
        return columns


def solve_lap(costs: Floats, allowed: Mask, deadline: Deadline) -> LapSolution:
    """Solve a LAP or an ILAP whose allowed pairs admit an assignment."""
    solver = for_shape(_lap_solver, *costs.shape, deadline=deadline)
    solver.allow(allowed.ravel())
    solver.minimize(np.where(allowed, costs, 0.0).ravel(), deadline)

    chosen = solver.values().reshape(costs.shape) > 0.5
    costs = np.where(allowed, costs, np.inf)
    u, v = _feasible_duals(costs, solver.duals(), costs.shape[1])
    return LapSolution(float(u.sum() + v.sum()), chosen, u, v, costs - u[:, None] - v)


def solve_batch(costs: Floats, widths: Indices, deadline: Deadline) -> Floats:
    """Return the optimum of each LAP or ILAP ``costs[k, :, :widths[k]]``.

    A solver call costs more than a small LAP does, so they are the blocks of one LP. A batch
    without any cost needs no solver. In the network of a TSP or a TDTSP, all are like that.
    """
    optima, has_columns = np.zeros(len(costs)), widths > 0
    costs, widths = costs[has_columns], widths[has_columns]
    _, facilities, locations = costs.shape
    is_used = np.arange(locations) < widths[:, None]
    costs = costs * is_used[:, None, :]
    if not costs.any():
        return optima

    costs = _towards_monge(costs, is_used)
    solver = for_shape(_batch_solver, facilities, *widths.tolist(), deadline=deadline)
    solver.minimize(costs[is_used[:, None, :].repeat(facilities, axis=1)], deadline)
    u, v = _feasible_duals(costs, solver.duals().reshape(-1, facilities), widths[:, None])
    optima[has_columns] = u.sum(axis=1) + v.sum(axis=1, where=is_used)
    return optima


def _towards_monge(costs: Floats, is_used: Mask) -> Floats:
    """Reorder the rows and the used columns of each matrix, so that few pivots are needed.

    The north-west corner basis is optimal for a Monge matrix, such as that of rising flows times
    falling distances. For other costs it is only a start.
    """
    each = np.arange(len(costs))[:, None]
    costs = costs[each, costs.sum(axis=2).argsort(kind="stable")]
    slopes = np.where(is_used, costs[:, 0] - costs[:, -1], np.inf)
    by_column: Floats = costs.transpose(0, 2, 1)[each, slopes.argsort(kind="stable")]
    return by_column.transpose(0, 2, 1)


def _feasible_duals(
    costs: Floats, facility_duals: Floats, locations: int | Indices
) -> tuple[Floats, Floats]:
    """Complete the facilities' duals to a dual solution that is feasible without a tolerance."""
    is_incomplete = facility_duals.shape[-1] > locations
    facility_duals = np.where(is_incomplete, np.minimum(facility_duals, 0.0), facility_duals)
    return facility_duals, (costs - facility_duals[..., None]).min(axis=-2)


def _lap_form(facilities: int, locations: int) -> StandardForm:
    model = build_lap(range(facilities), range(locations))
    return StandardForm.of(model, model.x.values(), model.place_facility.values())


def _lap_solver(facilities: int, locations: int) -> LpSolver:
    return LpSolver(for_shape(_lap_form, facilities, locations, deadline=Deadline()), _SIMPLEX)


def _batch_solver(facilities: int, *widths: int) -> LpSolver:
    blocks = [for_shape(_lap_form, facilities, width, deadline=Deadline()) for width in widths]
    solver = LpSolver(StandardForm.block_diagonal(blocks), _PRIMAL_SIMPLEX)
    cells, slacks = zip(*(_north_west_corner(facilities, width) for width in widths), strict=True)
    solver.start_from(np.concatenate(cells), np.concatenate(slacks))
    return solver


def _north_west_corner(facilities: int, locations: int) -> tuple[Mask, Mask]:
    """Return the basic cells, which form a staircase, and the facilities with a basic slack."""
    below_diagonal = np.subtract.outer(np.arange(facilities), np.arange(locations))
    staircase = (below_diagonal == 0) | (below_diagonal == 1)
    # An ILAP leaves the last facilities out. In a LAP, one constraint is redundant.
    return staircase.ravel(), np.arange(facilities) >= min(locations, facilities - 1)

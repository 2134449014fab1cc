"""Solve LAPs and ILAPs through their Pyomo models.

Every value is recomputed from the duals. So it is a valid bound whatever the solver's
tolerances, and the optimum when the duals are optimal.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from qapmodels.basics.arrays import Floats, Indices, Mask
from qapmodels.solvers.backends.highs import Solver
from qapmodels.solvers.bounds.picard_queyranne.assignment_model import (
    build_lap,
    build_lap_batch,
    set_costs,
)
from qapmodels.solvers.bounds.picard_queyranne.charging import InnerProblem
from qapmodels.solvers.runtime.deadline import Deadline, abandonable

# A batch of this many variables takes half a second to build, and keeps memory small.
_BATCH_VARIABLES = 8_000
_OPTIONS = {"solver": "simplex", "presolve": "off"}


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
    with abandonable(deadline):
        solver = _lap_solver(*costs.shape)
    model = solver.model
    set_costs(model, costs, allowed)
    solver.optimum(deadline)

    chosen = solver.values(model.x.values()).reshape(costs.shape) > 0.5
    costs = np.where(allowed, costs, np.inf)
    u, v = _feasible_duals(costs, solver.duals(model.place_facility.values()))
    return LapSolution(float(u.sum() + v.sum()), chosen, u, v, costs - u[:, None] - v)


def solve_inner(problems: Iterable[InnerProblem], deadline: Deadline) -> Floats:
    """Return the table entry of each inner problem: its constant plus its optimum.

    One without any cost needs no solver. In a TSP or a TDTSP, all are like that.
    """
    entries: list[float] = []
    for batch in _batches(problems):
        deadline.check()
        optima = iter(_solve_batch([inner.costs for inner in batch if inner.costs.any()], deadline))
        entries += [inner.constant + (next(optima) if inner.costs.any() else 0) for inner in batch]
    return np.array(entries)


def _batches(problems: Iterable[InnerProblem]) -> Iterator[list[InnerProblem]]:
    batch: list[InnerProblem] = []
    variables = 0
    for problem in problems:
        batch.append(problem)
        variables += problem.costs.size
        if variables >= _BATCH_VARIABLES:
            yield batch
            batch, variables = [], 0
    yield batch


def _solve_batch(matrices: list[Floats], deadline: Deadline) -> list[float]:
    if not matrices:
        return []
    with abandonable(deadline):
        solver = _batch_solver(tuple(costs.shape for costs in matrices))
    blocks = list(solver.model.inner.values())
    for block, costs in zip(blocks, matrices, strict=True):
        set_costs(block, costs)
    solver.optimum(deadline)

    duals = solver.duals(row for block in blocks for row in block.place_facility.values())
    by_block = np.split(duals, np.cumsum([len(costs) for costs in matrices])[:-1])
    return [float(u.sum() + v.sum()) for u, v in map(_feasible_duals, matrices, by_block)]


def _feasible_duals(costs: Floats, facility_duals: Floats) -> tuple[Floats, Floats]:
    """Complete the facilities' duals to a dual solution that is feasible without a tolerance."""
    facilities, locations = costs.shape
    if facilities > locations:
        facility_duals = np.minimum(facility_duals, 0.0)
    return facility_duals, (costs - facility_duals[:, None]).min(axis=0)


@lru_cache(maxsize=16)
def _lap_solver(facilities: int, locations: int) -> Solver:
    return Solver(build_lap(range(facilities), range(locations)), _OPTIONS)


@lru_cache(maxsize=16)
def _batch_solver(shapes: tuple[tuple[int, int], ...]) -> Solver:
    return Solver(build_lap_batch(shapes), _OPTIONS)

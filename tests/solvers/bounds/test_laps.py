import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

from qapmodels.solvers.bounds.picard_queyranne import assignment_solver
from qapmodels.solvers.bounds.picard_queyranne.charging import InnerProblem
from qapmodels.solvers.runtime.deadline import Deadline
from tests.support import COSTS


def by_scipy(costs):
    return costs[linear_sum_assignment(costs)].sum()


@pytest.mark.parametrize("kind", COSTS)
def test_a_lap_equals_scipy_and_its_duals_prove_it(kind):
    random = np.random.default_rng(0)
    for size in range(1, 8):
        costs = COSTS[kind](random, (size, size)).astype(float)
        allowed = (random.random(costs.shape) < 0.7) | np.eye(size, dtype=bool)[::-1]
        found = assignment_solver.solve_lap(costs, allowed, Deadline())
        best = pytest.approx(by_scipy(np.where(allowed, costs, np.inf)), rel=1e-13)
        assert found.value == best
        assert costs[range(size), found.permutation].sum() == best
        assert found.facility_duals.sum() + found.location_duals.sum() == best
        assert (found.reduced_costs >= 0).all()
        assert np.array_equal(np.isfinite(found.reduced_costs), allowed)


@pytest.mark.parametrize("kind", COSTS)
def test_batches_of_laps_and_ilaps_equal_scipy(kind, monkeypatch):
    monkeypatch.setattr(assignment_solver, "_BATCH_VARIABLES", 40)
    random = np.random.default_rng(1)
    shapes = [(rows, columns) for rows in range(6) for columns in range(rows + 1)]
    matrices = [COSTS[kind](random, shape).astype(float) for shape in shapes]
    problems = [InnerProblem(0.0, costs, *map(np.arange, costs.shape)) for costs in matrices]
    expected = list(map(by_scipy, matrices))
    assert assignment_solver.solve_inner(problems, Deadline()) == pytest.approx(expected, rel=1e-13)

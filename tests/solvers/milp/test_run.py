import numpy as np
import pytest

import qapmodels as qm
from qapmodels.models.catalogue import MILPS
from qapmodels.solvers.backends.highs import Solver
from qapmodels.solvers.runtime.deadline import Deadline
from tests.solvers.milp.extreme_costs import assert_claims_hold, extreme_problem
from tests.support import COSTS, DATA, assert_solved, awkward_problem, brute_force, crossed, sweep


@pytest.mark.slow
@pytest.mark.parametrize("costs", sweep(COSTS, quick=4))
def test_adams_johnson_equals_enumeration(costs):
    for size in range(1, 7):
        problem = awkward_problem(costs, size, seed=0)
        assert_solved(problem, qm.solve(problem, milp="adams-johnson"))


@pytest.mark.slow
def test_costs_that_differ_below_the_solvers_tolerance_are_still_told_apart():
    random = np.random.default_rng(0)
    flow = random.integers(0, 2, (5, 5)) * 10**11 + random.integers(0, 3, (5, 5))
    problem = qm.Problem.from_matrices(flow, qm.generate("grid", 5).costs.distance)
    assert_solved(problem, qm.solve(problem, milp="adams-johnson"))


@pytest.mark.slow
@pytest.mark.parametrize("limit", [{"time_limit": 0}, {"node_limit": 0}], ids=str)
def test_a_stopped_milp_has_a_valid_bound(limit):
    problem = qm.generate("uniform", 7)
    result = qm.solve(problem, milp="adams-johnson", **limit)
    assert result.stop_reason in limit
    assert result.bound <= brute_force(problem)


def test_a_built_model_has_the_problems_optimum_and_indices(example):
    problem = example.constrained(maximize=True, fixed={2: 1})
    solver = Solver(qm.build_model(problem, "adams-johnson"))
    assert solver.optimum(Deadline()) == pytest.approx(brute_force(problem))
    assert solver.values([solver.model.x[2, 1]]) == pytest.approx([1])


@pytest.mark.parametrize("milp", ["xia-yuan", "adams-johnson"])
def test_a_cost_that_is_not_paid_does_not_hide_costs_1e8_times_smaller(milp):
    problem = qm.read(DATA / "inputs" / "exactness" / "wide_range.json")
    assert_solved(problem, qm.solve(problem, milp=milp))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("milp", "kind"), crossed(MILPS, ["one-heavy-flow", "fractional-near-ties"], quick=len(MILPS))
)
def test_a_huge_total_does_not_hide_fractional_differences(milp, kind):
    problem = extreme_problem(kind, 4, seed=2)
    if not MILPS[milp].applies_to(problem.root):
        pytest.skip("it needs symmetric costs")
    assert_claims_hold(problem, qm.solve(problem, milp=milp))


@pytest.mark.slow
def test_costs_that_the_solver_cannot_resolve_end_at_precision():
    random, linear = np.random.default_rng(0), np.zeros((5, 5))
    linear[0, 0] = 1e12
    problem = qm.Problem.from_matrices(*random.uniform(0, 1, (2, 5, 5)), linear)
    result = qm.solve(problem, milp="xia-yuan")
    assert (result.status, result.stop_reason) == ("feasible", "precision")
    assert result.bound <= brute_force(problem)


@pytest.mark.parametrize(
    ("milp", "kind", "size", "seed"),
    [
        ("xia-yuan", "fractional-near-ties", 5, 30025),
        ("distance-variables", "fractional-near-ties", 4, 30221),
        ("erdogan-tansel", "wide-span", 4, 30180),
        ("nyberg-westerlund", "one-heavy-flow", 4, 30200),
    ],
)
def test_rows_on_which_highs_fails_prove_nothing(milp, kind, size, seed, caplog):
    """HiGHS cuts off the optimum of the first two, and calls the others infeasible."""
    problem = extreme_problem(kind, size, seed)
    result = qm.solve(problem, milp=milp)
    assert result.stop_reason == "precision"
    assert_claims_hold(problem, result)
    assert "Choose adams-johnson-reduced" in caplog.text
    assert_solved(problem, qm.solve(problem, milp="adams-johnson-reduced"))

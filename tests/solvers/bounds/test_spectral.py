"""The eigenvalue, QP and splitting bounds: below every assignment, and equal to others' values."""

from itertools import permutations

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

import qapmodels as qm
from qapmodels.solvers.bounds.spectral.bound import rising_bounds
from qapmodels.solvers.bounds.spectral.linearization import Linearization, by_ranking
from qapmodels.solvers.bounds.spectral.projection import Projection
from qapmodels.solvers.bounds.spectral.qpb import qp_bound
from qapmodels.solvers.bounds.spectral.splitting import splitting_bound
from qapmodels.solvers.runtime.deadline import Deadline
from tests.support import (
    COSTS,
    SPECTRAL_BOUNDS,
    assert_solved,
    awkward_problem,
    brute_force,
    crossed,
    qaplib,
    sweep,
    symmetric_id,
    symmetric_problem,
)

# By SciPy, without any of this package's code.
PROJECTED = {
    "nug12": 471.4,
    "nug30": 5265.0,
    "sko49": 20714.7,
    "sko100a": 139364.2,
    "tho150": 7350919.9,
    "tai100b": 783659847.9,
    "tai256c": 41152048.5,
}


def applicable(costs, size, count):
    problems = (awkward_problem(costs, size, seed) for seed in range(500))
    usable = (p for p in problems if hasattr(p.costs, "flow") and p.root.costs.is_symmetric())
    return [next(usable) for _ in range(count)]


@pytest.mark.parametrize("name", PROJECTED)
def test_the_eigenvalue_bound_equals_the_reference(name):
    value = qm.bounds(qaplib(name), "eigenvalue")["eigenvalue"].value
    assert value == pytest.approx(PROJECTED[name], abs=0.06, rel=1e-9)


def test_the_qp_bound_is_near_the_published_one():
    """Anstreicher and Brixius (2001) give 5362 for nug30, with other duals."""
    assert qm.bounds(qaplib("nug30"), "qpb")["qpb"].value == pytest.approx(5362, rel=0.004)


@pytest.mark.slow
@pytest.mark.parametrize(("costs", "size"), crossed(COSTS, [6, 3, 2, 1], quick=8))
def test_they_rise_in_order_and_stay_below_the_optimum(costs, size):
    for problem in applicable(costs, size, 2):
        found = [problem.sign * b.value for b in qm.bounds(problem, SPECTRAL_BOUNDS).values()]
        optimum = brute_force(problem)
        assert found == sorted(found)
        assert found[-1] <= (np.inf if optimum is None else problem.sign * optimum)


@pytest.mark.parametrize("method", [qp_bound, splitting_bound])
def test_every_linearization_is_below_every_assignment(method):
    """Also the first ones, which are far from converged."""
    for problem in [*applicable("negative", 5, 3), *applicable("near-ties", 5, 2)]:
        root = problem.root
        everything = np.array(list(permutations(range(root.size))))
        costs = np.array([root.cost(permutation) for permutation in everything])
        bounds = filter(None, method(Projection(root)))
        for _ in range(6):
            bound = next(bounds)
            linear = bound.constant + bound.table[range(root.size), everything].sum(axis=1)
            assert (linear <= costs).all()


@pytest.mark.slow
@pytest.mark.parametrize("seed", sweep([2, 3, 6, 8], quick=2, name=symmetric_id))
def test_identical_facilities_keep_them_valid(seed):
    problem = symmetric_problem(seed)
    assert qm.bounds(problem, "splitting")["splitting"].value <= qm.solve(problem).objective


@pytest.mark.slow
def test_splitting_halves_the_gap_on_clusters():
    random = np.random.default_rng(0)
    points = 1000 * random.random((4, 2))[random.integers(4, size=14)] + 30 * random.random((14, 2))
    distance = np.linalg.norm(points[:, None] - points, axis=2).round()
    problem = qm.Problem.from_matrices(np.floor(10 ** random.uniform(-2, 3, (14, 14))), distance)
    optimum, found = qm.solve(problem).objective, qm.bounds(problem, SPECTRAL_BOUNDS)
    assert 0 <= optimum - found["splitting"].value < (optimum - found["eigenvalue"].value) / 2


@pytest.mark.slow
@pytest.mark.parametrize("name", SPECTRAL_BOUNDS)
def test_a_search_by_them_equals_enumeration(name):
    for problem in [*applicable("negative", 4, 2), *applicable("fractional", 4, 2)]:
        assert_solved(problem, qm.solve(problem, bound=name))


@pytest.mark.slow
def test_they_say_where_they_do_not_apply(cli):
    random = np.random.default_rng(0)
    skew = qm.Problem.from_matrices(*random.integers(9, size=(2, 4, 4)))
    for problem, cause in ((skew, "symmetric"), (qm.generate("example"), "four-index")):
        qm.write(problem, "a.json")
        for command in ("bounds", "solve", "validate"):
            run = cli(command, "a.json", "--bound", "qpb")
            assert run.code == 2
            assert cause in run.err
        assert "eigenvalue" not in qm.bounds(problem)
        assert qm.compare(problem, bounds="eigenvalue").rows[0].status == "not_applicable"


@pytest.mark.slow
def test_compare_and_validate_know_them(cli):
    qm.write(problem := qm.generate("grid", 5), "a.json")
    rows = qm.compare(problem, bounds=SPECTRAL_BOUNDS).rows
    assert {row.objective for row in rows} == {brute_force(problem)}
    assert (
        cli("validate", "a.json", "--bound", "eigenvalue", "--bound", "qpb", "--strict").code == 0
    )
    assert cli("validate", "--random", 6, "--bound", "eigenvalue").code == 0


def test_a_time_limit_leaves_the_bound_so_far():
    root = qm.generate("grid", 8).root
    (first,) = rising_bounds(root, "splitting", Deadline(0))
    assert first.value == qm.bounds(qm.generate("grid", 8), "eigenvalue")["eigenvalue"].value


def test_a_large_lap_is_bounded_by_duals_that_are_exact_for_a_product(tune):
    tune(spectral={"largest_exact_lap": 0})
    random = np.random.default_rng(0)
    product, everywhere = np.outer(*random.random((2, 30))), np.ones((30, 30), dtype=bool)
    least = product[linear_sum_assignment(product)].sum()
    assert Linearization(0, product, everywhere).value == pytest.approx(least)
    table, allowed = product + random.random((30, 30)), random.random((30, 30)) < 0.6
    least = table[linear_sum_assignment(np.where(allowed, table, np.inf))].sum()
    assert Linearization(0, table, allowed).value <= least


def test_ranking_gives_the_lap_bound():
    for problem in applicable("negative", 6, 6):
        lap = problem.sign * qm.bounds(problem, "lap")["lap"].value
        assert not problem.root.feasible or by_ranking(problem.root).value == pytest.approx(lap)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", SPECTRAL_BOUNDS)
def test_linear_costs_may_dwarf_the_quadratic_ones(name):
    flow = 1e-7 * np.array([[0, 1, 0], [1, 0, 0], [1, 1, 0]])
    distance = [[0, 1, 2], [1, 0, 1], [2, 1, 0]]
    problem = qm.Problem.from_matrices(flow, distance, [[0, 0, 0], [0, 0, 0], [0, 100, 0]])
    assert -1e-6 < qm.bounds(problem, name)[name].value <= brute_force(problem)

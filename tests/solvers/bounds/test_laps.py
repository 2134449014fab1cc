from itertools import permutations, product

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

import qapmodels as qm
from qapmodels.solvers.backends.highs import Solver
from qapmodels.solvers.bounds.picard_queyranne import assignment_solver
from qapmodels.solvers.bounds.picard_queyranne.assignment_model import build_lap, set_costs
from qapmodels.solvers.bounds.picard_queyranne.charging import Charging
from qapmodels.solvers.bounds.picard_queyranne.cost_tables import ModelCostTables
from qapmodels.solvers.bounds.picard_queyranne.network import path_length
from qapmodels.solvers.bounds.picard_queyranne.tdtsp_model import build_shortest_path
from qapmodels.solvers.bounds.picard_queyranne.tdtsp_solver import ShortestPathLp
from qapmodels.solvers.bounds.protocol import Request
from qapmodels.solvers.engines.loading import load_bound
from qapmodels.solvers.runtime.deadline import Deadline, TimeUpError
from tests.support import COSTS, REPORT_BOUNDS

KINDS = ("negative", "fractional", "sparse")
FORMS = ("matrices", "four-index")


def masked_root(kind, form, size):
    """Return a root with linear costs and forbidden pairs, in which nothing is symmetric."""
    random, draw = np.random.default_rng(size), COSTS[kind]
    traits = {"linear": draw(random, (size, size)), "forbidden": [(0, 1), (2, 0), (1, size - 1)]}
    if form == "matrices":
        return qm.Problem.from_matrices(*draw(random, (2, size, size)), **traits).root
    apart = ~np.eye(size, dtype=bool)
    costs = draw(random, (size,) * 4) * np.multiply.outer(apart, apart)
    return qm.Problem.from_tensor(costs, **traits).root


def by_its_own_model(inner):
    if not inner.costs.size:
        return inner.constant
    model = build_lap(inner.facilities.tolist(), inner.locations.tolist())
    set_costs(model, inner.costs)
    return inner.constant + Solver(model).optimum(Deadline())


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
def test_batches_of_laps_and_ilaps_equal_scipy(kind):
    random = np.random.default_rng(1)
    for size in range(1, 7):
        widths = random.permutation(np.arange(size + 1).repeat(2))
        costs = COSTS[kind](random, (len(widths), size, size)).astype(float)
        expected = [by_scipy(each[:, :width]) for each, width in zip(costs, widths, strict=True)]
        found = assignment_solver.solve_batch(costs, widths, Deadline())
        assert found == pytest.approx(expected, rel=1e-13)


@pytest.mark.parametrize("charging", Charging, ids=lambda charging: charging.value)
@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("kind", ["negative", pytest.param("fractional", marks=pytest.mark.slow)])
def test_each_table_entry_equals_the_plain_solve_of_its_model(tune, kind, form, charging):
    tune(pyomo={"batch_variables": 50})
    root, tables = masked_root(kind, form, 4), ModelCostTables(charging)
    table, (arcs, last) = tables.placements(root, Deadline()), tables.arcs(root, Deadline())
    for i, p in product(range(4), repeat=2):
        assert table[i, p] == pytest.approx(by_its_own_model(charging.inner_problem(root, i, p)))
    for t, (i, j) in product(range(3), permutations(range(4), 2)):
        inner = charging.inner_problem(root, i, t, successor=j)
        assert arcs[t, i, j] == pytest.approx(by_its_own_model(inner))
    assert last == pytest.approx(table[:, -1])


@pytest.mark.parametrize("name", REPORT_BOUNDS)
@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("kind", KINDS)
def test_each_bound_equals_the_plain_solve_of_its_model(kind, form, name):
    root, bound = masked_root(kind, form, 5), load_bound(name)
    for node in (root, root.place([(3, 2)])):
        plain = Solver(bound.model(node, Deadline())).optimum(Deadline())
        assert bound.relax(node, Request()).value == pytest.approx(plain)


def test_the_interior_point_method_gives_the_same_bound_under_a_mask(tune):
    root, bound = masked_root("negative", "matrices", 5), load_bound("tdtsp")
    by_simplex = bound.relax(root, Request()).value
    tune(pyomo={"least_nodes_for_ipm": 0})
    assert bound.relax(root, Request()).value == pytest.approx(by_simplex)


@pytest.mark.parametrize("kind", KINDS)
def test_a_shortest_path_equals_the_plain_solve_of_its_model(kind):
    node = masked_root(kind, "matrices", 6).place([(3, 2)])
    network, random = load_bound("tdtsp").network(node, Deadline()), np.random.default_rng(2)
    plain, fast = Solver(build_shortest_path(network)), ShortestPathLp(network)
    for _ in range(3):
        penalties = {i: random.uniform(-50, 50) for i in network.graph["facilities"]}
        plain.model.penalty.store_values(penalties)
        value, path = fast.solve(penalties, Deadline())
        paid = sum(penalties[i] for i, _ in path) - sum(penalties.values())
        assert value == pytest.approx(plain.optimum(Deadline()))
        assert value == pytest.approx(path_length(network, path) + paid)


@pytest.mark.parametrize("penalties", ["duals", "subgradient"])
@pytest.mark.parametrize("name", ["ilap", "tdtsp-triangular"])
def test_a_search_repeats_whatever_was_solved_before(name, penalties):
    def search(problem):
        reports, options = [], qm.SearchOptions(penalties=penalties)
        qm.solve(problem, bound=name, engine="pyomo", options=options, callback=reports.append)
        return reports

    tied = qm.generate("grid", 5).constrained(forbidden=[(0, 0)])
    first = search(tied)
    search(qm.generate("uniform", 5).constrained(forbidden=[(1, 2), (3, 4)]))
    assert search(tied) == first


@pytest.mark.slow
def test_a_search_is_the_same_if_no_lp_is_kept(tune):
    def search():
        reports = []
        qm.solve(qm.generate("grid", 5), bound="tdtsp", engine="pyomo", callback=reports.append)
        return reports

    first = search()
    tune(pyomo={"kept_variables": 0})
    # A new shape makes all others give way.
    assignment_solver.solve_lap(np.ones((13, 2)), np.ones((13, 2), dtype=bool), Deadline())
    assert search() == first


def test_a_kept_lp_is_not_solved_after_the_deadline():
    costs, allowed = np.eye(3), np.ones((3, 3), dtype=bool)
    assert assignment_solver.solve_lap(costs, allowed, Deadline()).value == 0
    with pytest.raises(TimeUpError):
        assignment_solver.solve_lap(costs, allowed, Deadline(0))

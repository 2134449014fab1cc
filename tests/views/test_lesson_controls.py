"""What the lesson's script computes, against the Pyomo models and enumeration."""

import numpy as np
import pyomo.environ as pyo
import pytest

import qapmodels as qm
from qapmodels.solvers.bounds.registry import BOUNDS
from qapmodels.solvers.engines.loading import load_bound
from qapmodels.solvers.runtime.deadline import Deadline
from tests.support import all_costs, ruled_problem, sweep

pytestmark = pytest.mark.slow

NETWORKS = ("tdtsp", "tdtsp-triangular")


def four_index(random):
    costs = random.integers(-9, 10, (5, 5, 5, 5)) * np.multiply.outer(*[1 - np.eye(5)] * 2)
    return qm.Problem.from_tensor(costs, linear=random.integers(-9, 10, (5, 5)), fixed=[(1, 3)])


def maximization(random):
    flow, distance = random.uniform(-5, 9, (5, 5)), random.uniform(0, 6, (5, 5))
    return qm.Problem.from_matrices(
        flow, distance, maximize=True, fixed=[(0, 2)], forbidden=[(1, 0), (2, 4), (3, 1)]
    )


def spare_locations(random):
    flow, distance = random.integers(-4, 9, (3, 3)), random.integers(0, 6, (5, 5))
    linear = random.integers(-9, 10, (3, 5))
    return qm.Problem.from_matrices(flow, distance, linear, forbidden=[(0, 0), (2, 3)])


KINDS = [four_index, maximization, spare_locations]
CASES = [(kind, seed) for seed in range(4) for kind in KINDS]


@pytest.fixture(
    scope="module",
    params=sweep(CASES, len(KINDS), lambda case: f"{case[0].__name__} seed={case[1]}"),
)
def case(request, tmp_path_factory):
    kind, seed = request.param
    problem = kind(np.random.default_rng(seed))
    return problem, qm.explain(problem, tmp_path_factory.mktemp("lesson") / "lesson.html")


def optimum_of(model):
    pyo.SolverFactory("highs").solve(model)
    return pyo.value(model.total_cost)


def shown(locator):
    return [float(text) for text in locator.all_text_contents()]


def to_five_digits(expected):
    return pytest.approx(expected, rel=2e-4, abs=1e-7)


def test_an_assignment_has_its_cost_terms_and_estimates(visit, case):
    problem, path = case
    part, root, tables = visit(path).locator("#problem"), problem.root, qm.cost_tables(problem)
    rows = np.argsort(root.random_permutation(np.random.default_rng(0)))
    for menu, row in zip(part.locator("select").all(), rows, strict=True):
        menu.select_option(value=str(row))

    at = root.complete(root.placement(i, p) for p, i in enumerate(rows))
    cost = problem.sign * all_costs(problem)[tuple(at[: len(problem.facilities)])]
    assert shown(part.locator("[data-slot=cost]")) == to_five_digits([cost])
    for kind in ("full", "triangular"):
        terms = shown(part.locator(f"[data-slot={kind}-table] .paid"))
        assert tables.constant + sum(terms) == pytest.approx(cost, abs=0.01)

    t = np.arange(root.size)
    estimates = {
        "lap": tables.b[rows, t],
        "ilap": tables.b_prime[rows, t],
        "tdtsp": [*tables.arcs[t[:-1], rows[:-1], rows[1:]], tables.b[rows[-1], -1]],
        "tdtsp-triangular": [
            *tables.triangular_arcs[t[:-1], rows[:-1], rows[1:]],
            tables.b_prime[rows[-1], -1],
        ],
    }
    for name, shares in estimates.items():
        assert shown(part.locator(f"[data-share={name}]")) == to_five_digits(list(shares))
        total = tables.constant + sum(shares)
        assert shown(part.locator(f"[data-total={name}]")) == to_five_digits([total])


@pytest.mark.parametrize("name", NETWORKS)
def test_any_penalties_give_the_models_bound(visit, case, name):
    problem, path = case
    part = visit(path).locator(f"[data-network={name}]")
    fields, output = part.locator(f"[data-penalty={name}]").all(), part.locator("output")
    assert len(fields) == len(problem.locations)

    def assert_bound_of_fields():
        penalties = {i: float(field.input_value()) for i, field in enumerate(fields)}
        model = qm.build_model(problem, name, penalties=penalties)
        assert shown(output) == pytest.approx([optimum_of(model)], abs=1e-8)

    for field, penalty in zip(fields, np.random.default_rng(0).normal(0, 20, 5), strict=True):
        field.fill(str(penalty))
    assert_bound_of_fields()
    for _ in range(2):
        part.locator("[data-action=step]").press("Enter")
    assert_bound_of_fields()
    part.locator("[data-action=best]").press("Enter")
    best = optimum_of(qm.build_model(problem, name, relax=True))
    assert shown(output) == pytest.approx([best], abs=1e-7)


def finish(part):
    """Branch as preselected until no node is open, and return the optimum that the page states."""
    while part.locator(".open").count():
        part.locator("[data-action=branch]").press("Enter")
    status = part.locator("[data-slot=status]").inner_text()
    return float(status.split("the optimum is ")[1].split(",")[0])


@pytest.mark.parametrize("name", ["lap", "ilap"])
def test_a_search_has_the_models_bounds_and_proves_the_optimum(visit, case, name):
    problem, path = case
    part = visit(path).locator("#own-search")
    part.locator("[data-slot=bound]").select_option(name)
    root_bound = problem.sign * optimum_of(qm.build_model(problem, name))
    assert shown(part.locator(".box")) == to_five_digits([root_bound])

    location = int(problem.root.locations[1])  # which neither rule would take
    part.locator("[data-slot=location]").select_option(value="1")
    part.locator("[data-action=branch]").press("Enter")
    expected = []
    for facility in problem.root.facilities.tolist():
        is_spare_dummy = facility > len(problem.facilities)
        if not is_spare_dummy and (facility, location) not in problem.forbidden:
            child = problem.root.place([(facility, location)])
            expected.append(optimum_of(load_bound(BOUNDS[name]).model(child, Deadline())))
    assert shown(part.locator("ul ul .box")) == to_five_digits(expected)

    for last_open_node in part.locator("input[type=radio]").all()[-1:]:
        last_open_node.press("Space")
    optimum = min(problem.sign * cost for cost in all_costs(problem).values())
    assert finish(part) == to_five_digits(optimum)

    part.locator("[data-action=reset]").press("Enter")
    assert finish(part) == to_five_digits(optimum)
    assert shown(part.locator(f"[data-rule={name}]")) == [part.locator(".box").count()]


@pytest.mark.parametrize("seed", sweep(range(16), 2, lambda seed: f"seed={seed}"))
def test_a_search_keeps_to_the_rules(visit, tmp_path, seed):
    problems = (ruled_problem(seed + 16 * k, 5) for k in range(50))
    problem = next(p for p in problems if p.root.feasible and p.root.rules and p.root.size <= 5)
    part = visit(qm.explain(problem, tmp_path / "a.html")).locator("#own-search")
    optimum = min(problem.sign * cost for cost in all_costs(problem).values())
    assert finish(part) == to_five_digits(optimum)

import re
from itertools import permutations, product

import networkx as nx
import numpy as np
import pytest

import qapmodels as qm
from qapmodels.models import counting
from qapmodels.models.catalogue import MILPS
from qapmodels.models.transforms import size_of
from qapmodels.solvers.backends import find_backend
from qapmodels.solvers.backends.highs import Solver
from qapmodels.solvers.milp.run import MilpRun
from qapmodels.solvers.runtime.deadline import Deadline
from tests.support import (
    COSTS,
    DATA,
    ROOT,
    assert_solved,
    awkward_id,
    awkward_problem,
    brute_force,
    in_turn,
    qaplib,
)


def drawn_orders():
    """Return each (weaker, stronger) that follows from the manual's graph."""
    arrows = re.findall(r"([\w-]+) --> ([\w-]+)", (ROOT / "docs" / "formulations.md").read_text())
    return set(nx.transitive_closure(nx.DiGraph(arrows)).edges)


def relaxation(problem, name):
    run = MilpRun(problem, problem.root, MILPS[name], Deadline())
    return run.solve_relaxation(find_backend("highs"), Deadline())[0]


def relaxations(problem):
    """Return the bounds of the minimization."""
    values = {"lap": problem.sign * qm.bounds(problem, "lap", engine="pyomo")["lap"].value}
    for name, milp in MILPS.items():
        if milp.applies_to(problem.root) and problem.root.size <= milp.largest_compared:
            values[name] = relaxation(problem, name)
    return values


def orders_broken(problem):
    value, slack = relaxations(problem), 1e-7 * problem.square.magnitude()
    return {(a, b) for a, b in permutations(value, 2) if value[a] > value[b] + slack}


def awkward_cases():
    """Every kind of costs is quick at size 4, and one kind at each smaller size."""
    for size, costs in product(range(1, 6), COSTS):
        case = costs, size, size + len(costs)
        is_quick = size == 4 or (size < 4 and costs == in_turn(COSTS, size))
        yield pytest.param(case, id=awkward_id(*case), marks=[] if is_quick else [pytest.mark.soak])


@pytest.mark.slow
@pytest.mark.parametrize("case", list(awkward_cases()))
def test_all_are_exact_and_their_relaxations_keep_the_drawn_order(case):
    problem = awkward_problem(*case)
    for name, milp in MILPS.items():
        if milp.applies_to(problem.root):
            assert_solved(problem, qm.solve(problem, milp=name))
    if problem.root.feasible:
        assert not orders_broken(problem) & drawn_orders()


UNSETTLED = {
    "padberg-rijal": "lap kaufman-broeckx xia-yuan erdogan-tansel nyberg-westerlund",
    "adams-johnson-reduced": "erdogan-tansel nyberg-westerlund",
    "nyberg-westerlund": "lawler kaufman-broeckx",
    "distance-variables": "lawler kaufman-broeckx",
    "regional-cuts": "distance-variables",
}


@pytest.mark.soak
def test_every_order_is_drawn_or_refuted_or_named_as_unsettled():
    witnesses = (qm.read(path) for path in sorted((DATA / "orders").glob("*.json")))
    unsettled = {(weak, name) for name, others in UNSETTLED.items() for weak in others.split()}
    broken = set().union(*map(orders_broken, witnesses))
    assert set(permutations([*MILPS, "lap"], 2)) - broken == drawn_orders() | unsettled


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "need"),
    [("padberg-rijal", "symmetric costs")]
    + [
        (name, "flows and")
        for name in ("erdogan-tansel", "nyberg-westerlund", "distance-variables")
    ],
)
def test_one_that_does_not_apply_says_what_it_needs(name, need, example):
    with pytest.raises(qm.InputError, match=f"{name} does not apply: it needs {need}"):
        qm.solve(example, milp=name)
    (row,) = qm.compare(example, milps=name).rows
    assert (row.status, need in row.note) == ("not_applicable", True)
    assert qm.validate(random=7, milp=name).passed


def test_regional_cuts_are_rows_that_raise_the_relaxation_on_either_side():
    flow, distance = qm.generate("grid", 6).costs.flow, qm.generate("grid", 6).costs.distance
    for problem in (qm.Problem.from_matrices(*sides) for sides in permutations((flow, distance))):
        plain, cut = (relaxation(problem, name) for name in ("adams-johnson", "regional-cuts"))
        assert plain < cut <= brute_force(problem) + 1e-6


@pytest.mark.parametrize("name", ["distance-variables", "erdogan-tansel", "nyberg-westerlund"])
def test_either_matrix_may_be_the_flows(name):
    costs, linear = qm.generate("grid", 5).costs, np.arange(25).reshape(5, 5) ** 2 % 11
    for sides in permutations((costs.flow, costs.distance)):
        problem = qm.Problem.from_matrices(*sides, linear, forbidden=[(0, 1)])
        problem = problem.constrained(apart=[(1, 2, 2)])
        assert_solved(problem, qm.solve(problem, milp=name))
    one, other = (
        relaxation(qm.Problem.from_matrices(*sides), name)
        for sides in permutations((costs.flow, costs.distance))
    )
    assert one == pytest.approx(other)


@pytest.mark.parametrize("name", MILPS)
@pytest.mark.parametrize("costs", ["asymmetric", "negative", "sparse"])
def test_the_estimate_is_at_or_just_above_the_nonzeros(name, costs):
    problems = [awkward_problem(costs, 5, seed) for seed in range(3)] + [qm.generate("grid", 5)]
    for square in (problem.square for problem in problems):
        if not MILPS[name].applies_to(square):
            continue
        actual = size_of(MILPS[name].build(square)).nonzeros
        assert actual <= MILPS[name].nonzeros(square) <= 3 * actual + 300


@pytest.mark.parametrize("sparse_side", [0, 1], ids=["sparse flows", "sparse distances"])
def test_the_reduced_form_drops_zero_cost_pairs_on_either_side(sparse_side):
    chain, dense = -np.eye(6, k=1), qm.generate("uniform", 6).costs.distance - 40
    problem = qm.Problem.from_matrices(*[(chain, dense), (dense, chain)][sparse_side])
    assert len(qm.build_model(problem, "adams-johnson-reduced").y) == 5 * 6 * 5
    assert_solved(problem, qm.solve(problem, milp="adams-johnson-reduced"))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "instance", "bound"),
    [("erdogan-tansel", "nug12", 348), ("nyberg-westerlund", "chr12a", 8346)],
)
def test_the_orientation_with_the_better_bound_is_chosen(name, instance, bound):
    assert relaxation(qaplib(instance), name) == pytest.approx(bound, abs=0.5)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("instance", "rows", "columns", "optimum"),
    [
        pytest.param("nug8", 912, 1632, 203.5, id="QAP8"),
        pytest.param("nug12", 3192, 8856, 522.89435056, id="QAP12", marks=pytest.mark.soak),
    ],
)
def test_the_adams_johnson_lp_has_the_figures_that_netlib_publishes(
    instance, rows, columns, optimum
):
    model = qm.build_model(qaplib(instance), "adams-johnson", relax=True)
    assert (model.nconstraints(), model.nvariables()) == (rows, columns)
    value = Solver(model, {"solver": "ipm", "run_crossover": "off"}).optimum(Deadline())
    assert value == pytest.approx(optimum, rel=1e-7)


def test_a_model_past_the_limit_is_refused_with_smaller_ones():
    assert (
        MILPS["adams-johnson"].nonzeros(qm.generate("uniform", 30).square) < counting.MAX_NONZEROS
    )
    with pytest.raises(qm.InputError, match=r"12,255,000 non-zeros.*xia-yuan \(5,"):
        qm.build_model(qm.generate("uniform", 50), "adams-johnson")


@pytest.mark.parametrize(
    ("kind", "size", "suited"),
    [
        ("sparse", 12, "adams-johnson-reduced"),
        ("general", 5, "adams-johnson-reduced"),
        ("uniform", 12, "padberg-rijal"),
    ],
)
def test_auto_chooses_from_the_data(kind, size, suited):
    costs = qm.generate(kind, size).costs
    if kind == "uniform":
        problem = qm.Problem.from_matrices(costs.flow, costs.distance + costs.distance.T)
        grid = qm.Problem.from_matrices(costs.flow, qm.generate("grid", size).costs.distance)
        assert qm.solve(grid, milp="auto", time_limit=0).method == "distance-variables"
    else:
        problem = qm.generate(kind, size)
    assert qm.solve(problem, milp="auto", time_limit=0).method == suited

import signal
from itertools import product

import numpy as np
import pytest

import qapmodels as qm
from qapmodels.solvers.bounds.picard_queyranne.charging import Charging
from qapmodels.solvers.bounds.picard_queyranne.location_order import order_locations
from qapmodels.solvers.search.options import ORDERS, PENALTIES, STRATEGIES
from tests.support import (
    COSTS,
    GENERAL_BOUNDS,
    REPORT_BOUNDS,
    assert_solved,
    awkward_id,
    awkward_problem,
    brute_force,
    in_turn,
    qaplib,
)

OPTIONS = [qm.SearchOptions(*choices) for choices in product(STRATEGIES, ORDERS, PENALTIES)]


def reports_of(problem, **arguments):
    reports = []
    return qm.solve(problem, engine="pyomo", callback=reports.append, **arguments), reports


def searches():
    """Every bound meets every kind of costs at each size, and the options take turns."""
    larger = {"lap": [6], "ilap": [5], "tdtsp": [5], "tdtsp-triangular": [5]}
    for seed, bound in enumerate(GENERAL_BOUNDS):
        for costs, size in product(COSTS, [1, 2, 3, 4, *larger.get(bound, [])]):
            options = in_turn(OPTIONS, 5 * size + seed + len(costs))
            how = f"{bound} {options.strategy} {options.order} {options.penalties}"
            is_quick = size == 4 or costs == in_turn(COSTS, seed + size)
            yield pytest.param(
                (costs, size, seed),
                bound,
                options,
                id=f"{how} {awkward_id(costs, size, seed)}",
                marks=[] if is_quick else [pytest.mark.soak],
            )


@pytest.mark.slow
@pytest.mark.parametrize(("case", "bound", "options"), list(searches()))
def test_every_search_equals_enumeration(case, bound, options):
    problem = awkward_problem(*case)
    assert_solved(problem, qm.solve(problem, bound=bound, engine="pyomo", options=options))


@pytest.mark.parametrize("bound", REPORT_BOUNDS)
@pytest.mark.parametrize(
    "pairs",
    [
        {"forbidden": [(0, p) for p in range(4)]},
        {"forbidden": [(i, p) for i in (0, 1) for p in (0, 1, 2)]},
        {"fixed": {0: 1}, "forbidden": {0: 1}},
    ],
    ids=["a facility with no location", "two with one location", "fixed and forbidden"],
)
def test_pairs_that_admit_no_assignment_are_infeasible(example, engine, bound, pairs):
    result = qm.solve(example.constrained(**pairs), bound=bound, engine=engine)
    assert (result.status, result.objective, result.gap) == ("infeasible", None, None)


def test_a_wholly_fixed_problem_has_its_one_assignment(example, engine):
    result = qm.solve(example.constrained(fixed={0: 1, 1: 3, 2: 0, 3: 2}), engine=engine)
    assert (result.status, result.objective) == ("optimal", 32)


def test_nug6_is_86():
    assert qm.solve(qaplib("nug6"), bound="tdtsp", engine="pyomo").objective == 86


@pytest.mark.parametrize("bound", REPORT_BOUNDS)
def test_the_tree_follows_section_4(bound):
    result, reports = reports_of(qm.generate("uniform", 5, seed=1), bound=bound)
    sweep = [4, 3, 2, 1, 0] if bound in ("lap", "tdtsp") else [0, 1, 2, 3, 4]
    for report in reports:
        assert [location for _, location in report.placed] == sweep[: len(report.placed)]
        assert (report.fate == "branched") == (report.bound <= report.incumbent - 2 + 1e-6)
    assert len({report.placed for report in reports}) == len(reports)
    assert sum(report.bounded for report in reports) == result.nodes
    assert {"branched", "implicit"} <= {report.fate for report in reports}


def test_the_search_backtracks_when_length_and_cost_agree():
    problem = qm.Problem.from_matrices(np.zeros((5, 5)), np.ones((5, 5)), np.eye(5)[::-1])
    for bound in REPORT_BOUNDS:
        assert [report.fate for report in reports_of(problem, bound=bound)[1]] == ["exact"]


def test_only_one_dummy_is_tried_at_a_location():
    grid = qm.generate("grid", 6)
    problem = qm.Problem.from_matrices(grid.costs.flow[:3, :3], grid.costs.distance)
    result, reports = reports_of(problem, bound="ilap")
    assert_solved(problem, result)
    assert any(report.fate == "symmetric" for report in reports)


@pytest.mark.slow
def test_best_first_bounds_no_node_above_the_optimum():
    options = qm.SearchOptions(strategy="best-first")
    result, reports = reports_of(qm.generate("uniform", 6), bound="lap", options=options)
    assert max(report.bound for report in reports if report.fate == "branched") < result.objective


@pytest.mark.parametrize(
    ("order", "most_significant"), [("given", None), ("weight", 1), ("variance", 2)]
)
def test_the_most_significant_location_is_branched_on_first(order, most_significant):
    distance = np.array([[0, 9, 0, 1], [9, 0, 9, 9], [0, 9, 0, 14], [1, 9, 1, 0]])
    root = qm.Problem.from_matrices(np.ones((4, 4)), distance).root
    full, triangular = (order_locations(root, order, kind).locations for kind in Charging)
    assert (full[-1], triangular[0]) == ((3, 0) if order == "given" else (most_significant,) * 2)


@pytest.mark.parametrize("strategy", STRATEGIES)
@pytest.mark.parametrize("maximize", [False, True])
def test_the_bound_is_valid_at_any_stop(engine, strategy, maximize):
    problem = qm.generate("general", 6).constrained(maximize=maximize)
    best, sign, options = brute_force(problem), problem.sign, qm.SearchOptions(strategy=strategy)
    for nodes in (1, 2, 5, 9):
        result = qm.solve(problem, bound="ilap", engine=engine, node_limit=nodes, options=options)
        assert (result.status, result.stop_reason) == ("feasible", "node_limit")
        assert result.nodes == nodes
        assert sign * result.bound <= sign * best <= sign * result.objective


def test_without_any_time_there_is_still_a_bound(example, engine):
    result = qm.solve(example, engine=engine, time_limit=0)
    assert (result.status, result.stop_reason) == ("unknown", "time_limit")
    assert 0 < result.bound <= 17


def test_the_gap_limit_stops_the_search():
    result = qm.solve(qm.generate("uniform", 7), bound="lap", engine="pyomo", gap_limit=0.2)
    assert result.stop_reason == "gap_limit"
    assert 0 < result.gap <= 0.2


def test_an_interrupt_keeps_the_best_assignment_and_a_valid_bound():
    problem = qm.generate("uniform", 6)
    result = qm.solve(
        problem,
        bound="ilap",
        engine="pyomo",
        callback=lambda report: report.placed == () and signal.raise_signal(signal.SIGINT),
    )
    assert (result.status, result.stop_reason) == ("feasible", "interrupted")
    assert result.bound <= brute_force(problem) <= result.objective
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


def test_progress_reports_a_running_search(example):
    seen = []
    qm.solve(example, engine="pyomo", progress=seen.append)
    assert seen[0].stop_reason == "running"


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"bound": "glb"}, "unknown bound 'glb'"),
        ({"engine": "gpu"}, "unknown engine"),
        ({"milp": "other"}, "unknown MILP"),
        ({"milp": "adams-johnson", "bound": "lap"}, "replaces the search"),
        ({"workers": 0}, "workers"),
        ({"seed": -1}, "seed"),
        ({"start": [0, 0, 1, 2]}, "both assigned"),
        ({"engine": "compiled", "options": qm.SearchOptions(penalties="duals")}, "subgradient"),
        ({"time_limit": -1}, "time limit"),
        ({"gap_limit": float("nan")}, "gap limit"),
    ],
)
def test_bad_arguments_are_refused(example, arguments, cause):
    with pytest.raises(qm.InputError, match=cause):
        qm.solve(example, **arguments)

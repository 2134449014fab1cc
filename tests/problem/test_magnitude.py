"""Costs are measured as they were given, and only where an assignment can pay them."""

import json
from fractions import Fraction
from itertools import permutations
from pathlib import Path

import numpy as np
import openpyxl
import pytest

import qapmodels as qm
from tests.support import DATA, assert_solved

FLOW = [[0, 2, 1], [3, 0, 5], [1, 4, 0]]
DISTANCE = [[0, 1, 4], [1, 0, 2], [4, 2, 0]]
NAMES = {"facilities": ["a", "b", "c"], "locations": ["x", "y", "z"]}
HUGE_AT_A_X = [[1e18, 1, 2], [3, 0, 1], [2, 2, 0]]


def with_own_costs(flow, distance, linear, form):
    """Return a problem in which the first facility has these terms at the first location."""
    flows, distances, linears = np.array(FLOW, float), np.array(DISTANCE, float), np.zeros((3, 3))
    flows[0, 0], distances[0, 0], linears[0, 0] = flow, distance, linear
    if form == "tensor":
        return qm.Problem.from_tensor(np.multiply.outer(flows, distances), linears)
    return qm.Problem.from_matrices(flows, distances, linears)


def test_terms_that_cancel_past_the_limit_are_refused(cli):
    run = cli("solve", DATA / "inputs" / "exactness" / "cancelling.dat")
    assert (run.code, run.out) == (2, "")
    assert "cancelling.dat: " in run.err
    assert "2^53" in run.err


@pytest.mark.parametrize("form", ["matrices", "tensor"])
def test_an_integer_that_no_double_holds_is_refused_though_it_cancels(form):
    with pytest.raises(qm.InputError, match=r"2\^53"):
        with_own_costs(1, 2**53 + 1, -(2**53), form)


@pytest.mark.parametrize("form", ["matrices", "tensor"])
def test_whole_terms_that_cancel_within_the_limit_stay_exact(form):
    problem = with_own_costs(3, 10**15 + 1, -3 * 10**15 - 20, form)
    assert problem.precision.step == 1
    assert_solved(problem, qm.solve(problem, engine="pyomo"))


def test_a_product_that_only_rounds_to_a_whole_number_is_fractional():
    flow, distance, linear = 1.5, 3002399751580333, -4503599627370400
    problem = with_own_costs(flow, distance, linear, "matrices")
    error = abs(Fraction(flow) * distance + linear - Fraction(problem.square.linear[0, 0]))
    assert problem.precision.step == 0
    assert 0 < error <= problem.precision.noise


def test_halves_that_make_a_whole_number_are_whole():
    assert with_own_costs(3, 0.5, 0.5, "matrices").precision.step == 1


def test_terms_that_cancel_do_not_drown_the_other_costs():
    problem = qm.Problem.from_matrices([[1, 0.01], [0, 0]], [[1e15, 1], [1, 0]], [[-1e15, 0]] * 2)
    assert qm.evaluate(problem, [0, 1]) == 0.01


def test_a_huge_diagonal_without_a_flow_blurs_nothing():
    problem = qm.read(DATA / "inputs" / "exactness" / "huge_diagonal.json")
    assert problem.precision.step == 1
    assert problem.precision.noise < 1e-9


@pytest.mark.parametrize("huge", [1e16, 1e18, -1e300], ids=str)
@pytest.mark.parametrize("cell", [(0, 0, 0, 0), (0, 1, 0, 2), (2, 0, 1, 0)], ids=str)
def test_a_huge_four_index_cost_on_a_forbidden_pair_is_harmless(cell, huge):
    costs = np.multiply.outer(FLOW, DISTANCE) * 1.0
    costs[cell] = huge
    problem = qm.Problem.from_tensor(costs, forbidden=[(0, 0)])
    assert problem.precision.noise < 1e-9
    assert_solved(problem, qm.solve(problem, engine="pyomo"))


def test_a_huge_distance_to_a_location_that_all_are_forbidden_is_harmless():
    distance = np.pad(np.array(DISTANCE, float), (0, 1), constant_values=1e18)
    problem = qm.Problem.from_matrices(FLOW, distance, forbidden=[(i, 3) for i in range(3)])
    assert_solved(problem, qm.solve(problem, engine="pyomo"))


@pytest.mark.parametrize(
    "rules",
    [
        {"forbidden": [["a", "x"]]},
        {"fixed": {"a": "y"}},
        {"fixed": {"b": "x"}},
        {"only": {"a": ["y", "z"]}},
        {"forbidden": [["a", "x"]], "capacity": 2},
        {"fixed": {"b": "x", "c": "x"}, "capacity": 2},
        {"capacity": {"x": 0, "y": 2}},
    ],
    ids=["forbidden", "fixed away", "taken", "only", "with capacity", "full", "closed"],
)
def test_a_file_may_exclude_its_huge_cost(tmp_path, rules):
    document = {"flow": FLOW, "distance": DISTANCE, "linear": HUGE_AT_A_X, **NAMES, **rules}
    (tmp_path / "a.json").write_text(json.dumps(document))
    qm.write(qm.read(tmp_path / "a.json"), tmp_path / "a.npz")
    problem = qm.read(tmp_path / "a.npz")
    assert problem.precision.noise < 1e-9
    assert_solved(problem, qm.solve(problem, engine="pyomo"))


def test_a_workbook_may_exclude_its_huge_cost(tmp_path):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows, columns, values in [
        ("flow", "abc", "abc", FLOW),
        ("distance", "xyz", "xyz", DISTANCE),
        ("linear", "abc", "xyz", HUGE_AT_A_X),
    ]:
        sheet = book.create_sheet(title)
        sheet.append([None, *columns])
        for name, row in zip(rows, values, strict=True):
            sheet.append([name, *row])
    book.save(tmp_path / "open.xlsx")
    book.create_sheet("rules").append(["forbidden", "a", "x"])
    book.save(tmp_path / "ruled.xlsx")
    assert qm.read(tmp_path / "ruled.xlsx").forbidden == ((0, 0),)
    with pytest.raises(qm.InputError, match=r"open\.xlsx: .*2\^53"):
        qm.read(tmp_path / "open.xlsx")


def test_a_flag_may_exclude_a_huge_cost(cli):
    document = {"flow": FLOW, "distance": DISTANCE, "linear": HUGE_AT_A_X, **NAMES}
    Path("a.json").write_text(json.dumps(document))
    best = min(
        sum(FLOW[i][j] * DISTANCE[at[i]][at[j]] for i, j in np.ndindex(3, 3))
        + sum(HUGE_AT_A_X[i][at[i]] for i in range(3))
        for at in permutations(range(3))
    )
    solve = ["solve", "a.json", "--engine", "pyomo", "--json"]
    assert cli(*solve, "--forbid", "a=x").json["objective"] == best
    assert "2^53" in cli(*solve, "--forbid", "a=y").err
    with pytest.raises(qm.InputError, match=r"2\^53"):
        qm.Problem.from_matrices(FLOW, DISTANCE, HUGE_AT_A_X)


def test_a_capacity_that_lets_a_huge_cost_in_is_refused():
    problem = qm.Problem.from_matrices(FLOW, DISTANCE, HUGE_AT_A_X, fixed=[(1, 0)])
    with pytest.raises(qm.InputError, match=r"2\^53"):
        problem.constrained(capacity=2)

"""No view rounds a bound past the optimum, which here is just short of 2 or of -2."""

import re
from dataclasses import replace
from pathlib import Path

import pytest
from matplotlib.figure import Figure

import qapmodels as qm
from qapmodels import plots
from qapmodels.views.sentences import describe
from qapmodels.views.terminal import progress_line


@pytest.fixture(params=[1, -1], ids=["minimize", "maximize"])
def sign(request):
    return request.param


@pytest.fixture
def problem(sign):
    distance = [[0, 1.999999999999], [3, 0]]
    return qm.Problem.from_matrices([[0, sign], [0, 0]], distance, maximize=sign < 0)


@pytest.fixture
def run(cli, problem):
    qm.write(problem, "a.json")
    return lambda command, *flags: cli(command, "a.json", *flags).out


def test_the_verdict_of_solve(run, sign):
    assert f" {sign * 1.99999999999}, so the gap" in run("solve", "--engine", "pyomo")


def test_the_table_of_bounds(run, sign):
    assert f"{sign * 1.99999}" in run("bounds", "--bound", "lap", "--engine", "pyomo").split()


def test_the_verdict_of_verify(run, sign):
    run("solve", "--proof", "a.proof")
    bound = re.search(r"than (\S+)\.", run("verify", "a.proof", "--workers", 1))[1]
    assert 1.99 < sign * float(bound) <= 1.999999999999


def test_a_comparison(run, sign):
    run("compare", "--bound", "lap", "--engine", "pyomo", "-o", "a.md")
    headings, _, cells = (line.split("|") for line in Path("a.md").read_text().splitlines()[:3])
    assert 1.99 < sign * float(cells[headings.index(" Root bound ")]) <= 1.999999999999


@pytest.mark.slow
def test_the_lesson(run):
    run("explain", "-o", "a.html")
    bounds = re.findall(
        r"bound (?:is|of) (?:<strong>)?(-?\d[\d.]*\d|\d)", Path("a.html").read_text()
    )
    assert max(map(float, bounds)) == 1.9999
    assert "give 1.9999\n" in run("explain")


def test_the_plots(problem, sign):
    reports, (tree, network) = [], Figure().subplots(2)
    qm.solve(problem, engine="pyomo", callback=reports.append)
    plots.plot_tree(reports, tree, problem=problem)
    plots.plot_network(problem, network)
    assert f"{sign * 1.9999}" in [text.get_text() for text in tree.texts]
    assert network.get_title().endswith(f" {sign * 1.9999}")


def test_an_unfinished_search_shows_its_gap(problem, sign):
    solved = qm.solve(problem, engine="pyomo")
    running = replace(solved, status="feasible", stop_reason="running", objective=sign * 2.0)
    assert f"bound {sign * 1.9999}  gap  0.1%" in progress_line(running, 0)
    assert describe(running)[0].endswith("a gap of 0.01%.")


@pytest.mark.parametrize(
    ("there", "back", "claim"),
    [(4445, 0.5, "cost below 4445.5"), (0.1, 0.2, "cost below 0.3"), (0.7, 0.1, "lower cost")],
    ids=["exact", "a little above in doubles", "a little below in doubles"],
)
def test_ordinary_costs_read_well(there, back, claim):
    problem = qm.Problem.from_matrices([[0, there], [back, 0]], [[0, 1], [1, 0]])
    assert f"has a {claim}, so" in describe(qm.solve(problem, engine="pyomo"))[0]

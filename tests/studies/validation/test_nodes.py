"""`validate --nodes` lists each node's bound beside an optimum that brute force confirms."""

import csv
import json
import math
import pickle
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from matplotlib.figure import Figure

import qapmodels as qm
from qapmodels.plots import plot_tree
from qapmodels.solvers.bounds.picard_queyranne.assignment_bound import LapBound
from qapmodels.solvers.runtime.deadline import Deadline
from qapmodels.studies.validation import audit, exact_answers
from qapmodels.studies.validation.shrinking import Shrinker
from qapmodels.views.nodes import bound_text, node_table
from tests.support import ROOT, all_costs, ruled_problem, sweep

CLINIC = ROOT / "data" / "clinic.json"
UNIFORM = qm.generate("uniform", 4, seed=1)
FLOW, DISTANCE = UNIFORM.costs.flow, UNIFORM.costs.distance
LISTING = ["--bound", "lap", "--engine", "pyomo", "--nodes"]

PROBLEMS = {
    "plain": UNIFORM,
    "maximized": UNIFORM.constrained(maximize=True),
    "dummies": qm.Problem.from_matrices(FLOW[:2, :2], DISTANCE),
    "capacities": qm.Problem.from_matrices(FLOW, DISTANCE[:3, :3], capacity={0: 2, 1: 1, 2: 1}),
    "fixed and forbidden": UNIFORM.constrained(fixed=[(1, 3)], forbidden=[(0, 0), (2, 2)]),
    "fractional": qm.Problem.from_matrices(FLOW / 7, DISTANCE),
}


def listed(problem, **arguments):
    return qm.validate(problem, **{"bounds": "lap", "engine": "pyomo", **arguments}, nodes=True)


def brute_force_below(problem, node):
    """Use the node's names alone. A dummy takes one place of its location."""
    room = dict(zip(problem.locations, problem.capacity or [1] * 99, strict=False))
    for facility, location in node.placed.items():
        room[location] -= facility not in problem.facilities
    costs = []
    for at, cost in all_costs(problem).items():
        layout = {
            name: problem.locations[p] for name, p in zip(problem.facilities, at, strict=True)
        }
        agrees = all(layout.get(who, where) == where for who, where in node.placed.items())
        fits = all(list(layout.values()).count(where) <= most for where, most in room.items())
        if agrees and fits and not set(enumerate(at)) & set(node.ruled_out):
            costs.append(problem.sign * cost)
    return problem.sign * min(costs, default=math.inf)


def assert_rows_are_exact(problem, validation):
    assert (validation.passed, validation.left_out) == (True, ())
    for node in validation.nodes:
        assert (node.outcome, node.source is None) == ("passed", False)
        assert problem.sign * node.bound <= problem.sign * node.optimum + 1e-9
        if node.ruled_out and problem.square.size > min(problem.costs.shape):
            continue  # a mask on dummies or on places cannot be read from the names
        assert node.optimum == pytest.approx(brute_force_below(problem, node))
        slack = 0 if node.bound == node.optimum else abs(node.optimum - node.bound)  # both infinite
        assert node.slack == pytest.approx(slack, abs=1e-9)


@pytest.mark.parametrize("case", PROBLEMS)
def test_every_bounded_node_is_listed_with_its_optimum(case, engine):
    problem, reports = PROBLEMS[case], []
    options = qm.SearchOptions(heuristic=False)
    qm.solve(
        problem, bound="ilap", engine=engine, workers=1, options=options, callback=reports.append
    )
    validation = listed(problem, bounds="ilap", engine=engine)
    assert [(node.placements, node.bound, node.fate) for node in validation.nodes] == [
        (report.placed, report.bound, report.fate) for report in reports if report.bounded
    ]
    assert_rows_are_exact(problem, validation)


@pytest.mark.slow
@pytest.mark.parametrize("seed", sweep(range(40), quick=2, name="rules of seed {}".format))
def test_the_optima_keep_to_the_rules(seed):
    problem = ruled_problem(seed, 5)
    assert_rows_are_exact(problem, listed(problem, bounds=["lap", "tdtsp"], engine=None))


@pytest.mark.slow
def test_a_bound_under_a_mask_is_held_against_the_optimum_under_that_mask():
    problem = qm.generate("uniform", 5, seed=8)
    validation = listed(problem, bounds="ilap", engine="compiled")
    assert_rows_are_exact(problem, validation)
    masked = [node for node in validation.nodes if node.ruled_out]
    assert masked
    for node in masked:
        assert node.bound > brute_force_below(problem, replace(node, ruled_out=()))
    assert any("ruled out" in row[-1] for row in node_table(validation.nodes)[1])


def test_a_node_has_one_milp_for_all_bounds(monkeypatch):
    solved, solve = [], exact_answers.solve_milp

    def counting(problem, subproblem, *arguments):
        solved.append(frozenset(subproblem.placed))
        return solve(problem, subproblem, *arguments)

    monkeypatch.setattr(exact_answers, "solve_milp", counting)
    nodes = [node for node in listed(UNIFORM, bounds=["lap", "tdtsp"]).nodes if node.placed]
    distinct = {frozenset(node.placements) for node in nodes}
    assert len(list(filter(None, solved))) == len(distinct) < len(nodes)


def test_a_named_milp_gives_the_optima():
    assert {node.source for node in listed(UNIFORM, milp="xia-yuan").nodes} == {"xia-yuan"}


@pytest.mark.slow
def test_large_nodes_are_listed_with_the_source_of_each_optimum():
    # The linear costs leave few good layouts, so that the tree is small and its MILPs are easy.
    sparse, linear = qm.generate("sparse", 10).costs, 1000 * (1 - np.eye(10))
    linear[:3, :3] = 0
    problem = qm.Problem.from_matrices(sparse.flow, sparse.distance, linear)
    validation = listed(problem, engine="compiled")
    sources = {(min(len(node.placed), 2), node.source) for node in validation.nodes}
    assert sources == {(0, "proof"), (1, "adams-johnson-reduced"), (2, "enumeration")}
    assert validation.passed
    assert validation.nodes[0].optimum == qm.solve(problem).objective


def test_a_sample_says_what_it_left_out():
    whole, sample = listed(UNIFORM), listed(UNIFORM, samples=2)
    assert len(sample.nodes) == 2
    assert set(sample.nodes) < set(whole.nodes)
    (sentence,) = sample.left_out
    assert f"2 of {len(whole.nodes)} bounded nodes are listed" in sentence
    with pytest.raises(qm.InputError, match="forms no tree"):
        plot_tree(whole.nodes[1:], Figure().subplots())


def test_a_node_that_ran_out_of_time_keeps_its_row(monkeypatch):
    monkeypatch.setattr(audit, "Deadline", lambda _: Deadline(0))
    validation = listed(UNIFORM)
    root, *others = validation.nodes
    assert (root.outcome, validation.passed, validation.failures) == ("passed", False, [])
    assert {(n.optimum, n.slack, n.source, n.outcome) for n in others} == {
        (None, None, None, "inconclusive")
    }
    assert f"{len(others)} of {len(others) + 1} nodes have no proved" in validation.left_out[0]
    assert node_table(validation.nodes)[1][1][2:4] == ["?", "?"]


def test_a_search_that_ran_out_of_time_says_so():
    assert "search stopped after 0 nodes, at the time limit" in "".join(
        listed(UNIFORM, time_limit=0).left_out
    )


def test_every_wrong_bound_is_marked_and_shrinking_adds_no_row(monkeypatch):
    relax = LapBound.relax

    def too_high(self, subproblem, request):
        found = relax(self, subproblem, request)
        return replace(found, value=found.value + 1e5 * (subproblem.size == 3))

    def run_again(shrinker, check, problem):
        assert shrinker._failure_on(problem)
        return check

    monkeypatch.setattr(LapBound, "relax", too_high)
    monkeypatch.setattr(Shrinker, "shrunk", run_again)
    root, *children = nodes = listed(UNIFORM).nodes
    assert (root.outcome, len(children)) == ("passed", 4)
    assert {(node.outcome, node.slack < 0) for node in children} == {("failed", True)}
    assert [row[-1] == "FAILED" for row in node_table(nodes)[1]] == [False, *[True] * 4]
    plot_tree(nodes, axes := Figure().subplots())
    assert "failed" in axes.get_legend_handles_labels()[1]


@pytest.mark.parametrize(
    ("bound", "maximize", "text"),
    [
        pytest.param(1.9999999, False, "1.99999", id="lower"),
        pytest.param(2.0000001, True, "2.00001", id="upper"),
        pytest.param(12345678.9, False, "12345678", id="large"),
    ],
)
def test_a_printed_bound_is_rounded_outward(bound, maximize, text):
    node = qm.CheckedNode(
        "pyomo", "lap", {}, bound, None, "pruned", None, "passed", (), (), maximize
    )
    assert bound_text(node) == text


def test_the_terminal_shows_a_tree_by_name(cli):
    run = cli("validate", CLINIC, "--bound", "tdtsp", "--engine", "pyomo", "--nodes")
    caption, headers, _, root, child, *_ = run.out.splitlines()
    assert caption.startswith("tdtsp on the pyomo engine")
    assert caption.endswith("with optima by the MILP adams-johnson-reduced")
    assert headers.split() == ["Node", "Bound", "Optimum", "Slack", "Fate"]
    assert root.split() == ["(root)", "3064", "3381", "317", "branched"]
    assert child.startswith("  Imaging at ")


def test_json_and_csv_hold_the_same_rows_and_names_stay_text(cli):
    names = ["=1+1", '@a,"b"', "-c\rd"]
    problem = qm.Problem.from_matrices(FLOW[:3, :3], DISTANCE, facilities=names, maximize=True)
    qm.write(problem, "a.json")
    qm.write(qm.generate("uniform", 3), "b.json")
    rows = cli("validate", "a.json", "b.json", *LISTING, "--json", "-o", "n.csv").json["nodes"]
    with Path("n.csv").open(newline="") as file:
        cells = list(csv.DictReader(file))
    assert {row["instance"] for row in rows} == {"a.json", "b.json"}
    assert rows[0]["bound"] >= rows[0]["optimum"] == max(all_costs(problem).values())
    for row, line in zip(rows, cells, strict=True):
        assert list(line) == list(row)
        assert (float(line["bound"]), float(line["optimum"])) == (row["bound"], row["optimum"])
        assert json.loads(line["placements"]) == row["placements"]
        assert all(name in line["placed"] for name in row["placed"])
        assert not line["placed"].startswith(("=", "@", "-", "+"))


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        pytest.param(["--random", 2, "--nodes"], "--nodes needs a problem", id="random"),
        pytest.param([CLINIC, "--bound", "auto", "--nodes"], "--nodes needs a bound", id="auto"),
        pytest.param([CLINIC, "-o", "n.csv"], "--output needs --nodes", id="no nodes"),
        pytest.param([CLINIC, "--nodes", "-o", "n.txt"], "must end in one of .csv", id="ending"),
    ],
)
def test_a_list_that_cannot_be_made_is_refused(cli, arguments, words):
    run = cli("validate", *arguments)
    assert (run.code, words in run.err) == (2, True)


def test_the_findings_become_data_frames_and_can_be_pickled(tmp_path):
    qm.write(UNIFORM, tmp_path / "a.json")
    validation = listed(tmp_path / "a.json")
    assert validation.to_dataframe()["name"].tolist() == [c.name for c in validation.checks]
    frame = validation.to_dataframe("nodes")
    assert (frame["optimum"] - frame["bound"]).tolist() == pytest.approx(frame["slack"].tolist())
    assert pickle.loads(pickle.dumps(validation)) == validation
    with pytest.raises(qm.InputError, match="nodes"):
        validation.to_dataframe("edges")


def test_a_notebook_shows_the_nodes_with_names_as_text():
    names = ["<b>", "A&E", "c", "d"]
    validation = listed(qm.Problem.from_matrices(FLOW, DISTANCE, facilities=names))
    html = validation._repr_html_()
    assert html.count("<tr><th>") == len(validation.nodes) + len(validation.checks) + 2
    assert ("&lt;b&gt; at " in html, "<b>" in html) == (True, False)


def test_the_tree_shows_both_numbers_of_one_search():
    nodes = listed(UNIFORM, bounds=["lap", "ilap"]).nodes
    with pytest.raises(qm.InputError, match="2 searches"):
        plot_tree(nodes, Figure().subplots())
    search = [node for node in nodes if node.method == "lap"]
    plot_tree(search, axes := Figure().subplots())
    labels = {f"{node.bound:.0f}\n[{node.optimum:.0f}]" for node in search}
    assert labels <= {text.get_text() for text in axes.texts}

"""Python as people expect it: paths for problems, plain attributes, printing and DataFrames."""

import json
import shutil
import subprocess
import sys
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import qapmodels as qm
from tests.support import ROOT, brute_force

CLINIC = ROOT / "data" / "clinic.json"
EXAMPLE = ROOT / "data" / "report_example.json"
MARKUP = "<script>$x$</script>"

TAKING_A_PROBLEM = {
    "solve": lambda problem: qm.solve(problem).objective == 17,
    "estimate": lambda problem: qm.estimate(problem, workers=1).objective == 17,
    "evaluate": lambda problem: qm.evaluate(problem, [3, 0, 1, 2]) == 17,
    "broken_rules": lambda problem: qm.broken_rules(problem, [3, 0, 1, 2]) == [],
    "write": lambda problem: qm.write(problem, "a.npz") or qm.read("a.npz").size == 4,
    "read_solution": lambda problem: qm.read_solution(problem, "a.sln").tolist() == [3, 0, 1, 2],
    "write_solution": lambda problem: (
        qm.write_solution(problem, [3, 0, 1, 2], "b.csv") or len(pd.read_csv("b.csv")) == 4
    ),
    "verify": lambda problem: (
        qm.verify(problem, qm.solve(EXAMPLE, proof="a.proof").proof, workers=1).bound == 17
    ),
    "explain": lambda problem: "your instance" in qm.explain(problem, "a.html").read_text("utf-8"),
}
SLOW = {"estimate", "explain", "verify"}
CALLS = [
    pytest.param(name, marks=pytest.mark.slow) if name in SLOW else name
    for name in TAKING_A_PROBLEM
]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a.sln").write_text("4 17\n4 1 2 3\n")


@pytest.mark.parametrize("name", CALLS)
def test_a_function_takes_a_path_for_its_problem(name):
    assert TAKING_A_PROBLEM[name](str(EXAMPLE))


@pytest.mark.parametrize("name", CALLS)
def test_a_function_says_what_it_needs_for_its_problem(name):
    with pytest.raises(qm.InputError, match=r"`problem` needs a Problem or the path .* ndarray"):
        TAKING_A_PROBLEM[name](np.eye(4))


def test_a_missing_file_is_named():
    with pytest.raises(qm.InputError, match=r"nug12\.dat: no such file"):
        qm.solve("nug12.dat")


def test_a_layout_needs_a_result(example):
    with pytest.raises(qm.InputError, match="`result` needs what `solve` returns"):
        qm.plots.plot_layout(example, Figure().subplots())


def optima(problems):
    return {row.instance: row.objective for row in qm.compare(problems, bounds="lap").rows}


def test_compare_names_files_by_their_stems(tmp_path, example):
    small = qm.generate("grid", 4)
    qm.write(small, "grid4.dat")
    qm.write(example, "four.json")
    in_folder = {"four": 17, "grid4": brute_force(small)}
    assert optima(tmp_path) == in_folder
    assert optima("four.json") == {"four": 17}
    assert optima([".", example, "four.json"]) == {**in_folder, "problem 2": 17}
    assert optima({"mine": EXAMPLE}) == {"mine": 17}


def test_compare_keeps_apart_files_with_one_stem(example):
    shutil.copy(EXAMPLE, "a.json")
    qm.write(example, "a.npz")
    assert optima(["a.json", "a.npz"]) == {"a.json": 17, "a.npz": 17}


def test_compare_names_the_entry_that_is_no_problem(example):
    with pytest.raises(qm.InputError, match=r"`problems\[1\]` needs a Problem"):
        qm.compare([example, 7])


def test_a_problem_has_the_matrices_of_its_file():
    stated, problem = json.loads(CLINIC.read_text()), qm.read(CLINIC).constrained(maximize=True)
    assert problem.flow.tolist() == stated["flow"]
    assert problem.distance.tolist() == stated["distance"]
    with pytest.raises(ValueError, match="read-only"):
        problem.flow[0, 1] = 0


def test_the_size_counts_facilities():
    assert qm.Problem.from_matrices(np.eye(2), qm.grid(2, 3)).size == 2


@pytest.mark.parametrize("matrix", ["flow", "distance"])
def test_four_index_costs_say_why_they_have_no_matrix(example, matrix):
    with pytest.raises(qm.InputError, match=f"no `{matrix}`, since its costs have four indices"):
        getattr(example, matrix)


@pytest.mark.slow
def test_matplotlib_loads_only_with_the_plots():
    program = (
        "import sys, qapmodels as qm\n"
        "print({'matplotlib', 'pandas'} & set(sys.modules), hasattr(qm, 'plot'))\n"
        "print(qm.plots.plot_layout.__name__)"
    )
    printed = subprocess.check_output([sys.executable, "-c", program], cwd=ROOT, text=True)
    assert printed.splitlines() == ["set() False", "plot_layout"]


def test_a_printed_result_has_names_moves_and_alternatives():
    today = [0, 3, 2, 4, 1, 5]
    result = qm.solve(qm.read(CLINIC).constrained(current=today), best=2)
    rows = [line.split() for line in str(result).splitlines()]
    for (facility, location), p in zip(result.named_assignment.items(), today, strict=True):
        origin = result.problem.locations[p]
        assert (
            [facility, location] if origin == location else [facility, location, origin]
        ) in rows
    assert "The 2 best" in str(result)
    assert "Optimal: cost 3381." in str(result)


def test_a_printed_name_cannot_steer_the_terminal():
    problem = qm.tsp(np.ones((2, 2)), facilities=["a\x1b[2Jb", "c"])
    assert "\x1b" not in str(qm.solve(problem))


def test_a_printed_result_explains_infeasibility():
    problem = qm.linear_assignment(np.eye(2)).constrained(forbidden=[(0, 0), (0, 1)])
    assert str(qm.solve(problem)).startswith("Infeasible: ")


@pytest.fixture(scope="module")
def comparison(example):
    return qm.compare({MARKUP: example, "other": example}, bounds="lap")


def test_a_comparison_as_a_dataframe_has_the_rows_of_its_json(comparison):
    assert comparison.to_dataframe().to_dict("records") == comparison.to_dict()["rows"]


def test_an_empty_comparison_has_its_columns_and_a_display(comparison):
    empty = qm.compare([], bounds="lap")
    assert list(empty.to_dataframe().columns) == list(comparison.to_dataframe().columns)
    assert "<th>Objective</th>" in empty._repr_html_()


def test_a_dataframe_without_pandas_says_what_to_install(comparison, monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(ImportError, match="pip install pandas"):
        comparison.to_dataframe()


def html_rows(html):
    """Return the text of each table row. Markup in a name would be parsed away."""
    root = ElementTree.fromstring(html.replace("<br>", "<br/>"))
    return [[cell.text for cell in row] for row in root.iter("tr")]


def test_a_comparison_displays_its_summary_and_runs(comparison):
    rows = html_rows(comparison._repr_html_())
    assert ["lap", "2/2"] in [row[:2] for row in rows]
    assert [MARKUP, "lap"] in [row[:2] for row in rows]


def test_a_validation_displays_its_checks():
    checks = (
        qm.Check("lap <= optimum", "passed", "12 <= 17"),
        qm.Check(MARKUP, "failed", "18 > 17", counterexample="3 > 2"),
    )
    html = qm.Validation(checks)._repr_html_()
    assert html_rows(html)[1:] == [[check.name, check.outcome, check.detail] for check in checks]
    assert "1 passed, 1 failed" in html
    assert "3 &gt; 2" in html


def test_a_grid_may_be_text():
    flow = ROOT / "data" / "clinic" / "flow.csv"
    assert qm.read_tables(flow, grid="2x3").distance[0].tolist() == [0, 1, 2, 1, 2, 3]


@pytest.mark.parametrize("grid", ["six", 6, (1, 2, 3)], ids=repr)
def test_a_grid_needs_rows_and_columns(grid):
    with pytest.raises(qm.InputError, match="2x3"):
        qm.read_tables(ROOT / "data" / "clinic" / "flow.csv", grid=grid)


@pytest.fixture(params=["wrong.sln", "wrong.json"])
def wrong_solution(request, tmp_path, example):
    """The example's optimum, which costs 17, with a stated cost of 99."""
    path = tmp_path / request.param
    qm.write_solution(example, [3, 0, 1, 2], path)
    path.write_text(path.read_text().replace("17", "99"))
    return path


def test_a_wrong_stated_cost_is_a_warning_at_the_users_line(example, wrong_solution):
    with pytest.warns(UserWarning, match="99 is wrong: the cost is 17") as caught:
        assert qm.read_solution(example, wrong_solution).tolist() == [3, 0, 1, 2]
    assert [warning.filename for warning in caught] == [__file__]


def test_quiet_keeps_the_warning_of_a_wrong_cost(cli, wrong_solution):
    run = cli("evaluate", EXAMPLE, wrong_solution, "-q", "--json")
    assert (run.code, run.json["objective"]) == (0, 17)
    assert run.err == f"warning: {wrong_solution}: the stated value 99 is wrong: the cost is 17\n"


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", ["b.sln", "b.json"])
def test_a_true_fractional_cost_is_no_warning(name):
    problem = qm.Problem.from_matrices(*np.random.default_rng(0).random((2, 4, 4)), maximize=True)
    qm.write_solution(problem, [3, 0, 1, 2], name)
    assert qm.read_solution(problem, name).tolist() == [3, 0, 1, 2]

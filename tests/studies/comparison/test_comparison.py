import csv
import io
import signal
from dataclasses import replace
from pathlib import Path

import pytest

import qapmodels as qm
from qapmodels.models.catalogue import MILPS
from qapmodels.views.comparison import documents as tables
from qapmodels.views.plots.comparison import comparison_figure
from tests.support import REPORT_BOUNDS


@pytest.fixture(scope="module")
def comparison(example):
    return qm.compare({"example": example}, engine="pyomo")


@pytest.mark.slow
def test_there_is_a_row_per_method_with_its_measurements(comparison):
    rows = {row.method: row for row in comparison.rows}
    assert list(rows) == [*MILPS, *REPORT_BOUNDS, "rlt1", "dnn"]
    rows = {name: row for name, row in rows.items() if row.status != "not_applicable"}
    assert {(row.status, row.objective, row.final_gap) for row in rows.values()} == {
        ("optimal", 17, 0)
    }
    milp, lap = rows["adams-johnson"], rows["lap"]
    assert (milp.variables, milp.rows, milp.nonzeros) == (16 + 72, 8 + 96, 32 + 4 * 96)
    assert (lap.variables, lap.rows, lap.nonzeros, lap.root_bound) == (16, 8, 32, 13)
    assert lap.root_gap == pytest.approx(4 / 17)
    assert comparison.options["seed"] == 0
    assert {"qapmodels", "pyomo", "highspy"} <= comparison.versions.keys()


def test_a_failure_and_a_timeout_are_rows_that_say_so(example):
    def broken(problem):
        raise KeyError("oops")

    failed, late = qm.compare(example, milps=[broken, "lawler"], time_limit=0).rows
    assert failed.status == "failed"
    assert failed.error.startswith("KeyError: 'oops', in ")
    assert (late.status, late.variables) == ("time_limit", 160)


def test_an_interrupt_returns_the_finished_rows(example):
    def interrupting(problem):
        signal.raise_signal(signal.SIGINT)
        return MILPS["lawler"].build(problem)

    found = qm.compare(example, milps=["xia-yuan", interrupting, "lawler"])
    assert [row.method for row in found.rows] == ["xia-yuan"]
    assert not found.complete


def test_a_list_of_problems_is_numbered(example):
    found = qm.compare([example, example], milps="xia-yuan")
    assert [row.instance for row in found.rows] == ["problem 1", "problem 2"]
    assert found.contradictions == ()


def test_a_missing_solver_is_refused_in_one_line(cli):
    cli("generate", "example", "-o", "a.json")
    run = cli("compare", "a.json", "--solver", "nosuchsolver")
    assert (run.code, run.out, len(run.err.splitlines())) == (2, "", 1)
    assert "nosuchsolver" in run.err


@pytest.mark.slow
def test_labels_stay_text_in_every_format(comparison):
    odd = replace(comparison, rows=(replace(comparison.rows[0], instance="=a_b & c|[d]"),))
    (row,) = csv.DictReader(io.StringIO(tables.as_csv(odd)))
    assert (row["instance"], row["objective"], row["seed"]) == ("'=a_b & c|[d]", "17", "0")
    assert r"| =a\_b \& c\|\[d\] | lawler |" in tables.as_markdown(odd, None)
    assert r"=a\_b \& c\textbar{}{[}d{]} & lawler &" in tables.as_latex(odd, None)
    assert "a_b &amp; c" in tables.WRITERS[".html"](odd, None)


@pytest.mark.slow
def test_the_profile_counts_proofs_within_each_factor(comparison):
    times = [("a", "fast", 1), ("a", "slow", 4), ("b", "fast", 2), ("b", "slow", None)]
    rows = tuple(
        qm.Row(instance, method, solve_seconds=seconds, status="optimal" if seconds else "failed")
        for instance, method, seconds in times
    )
    fast, slow = comparison_figure(replace(comparison, rows=rows)).axes[1].get_lines()
    assert fast.get_xydata().tolist() == [[1, 0], [1, 0.5], [1, 1], [8, 1]]
    assert slow.get_xydata().tolist() == [[1, 0], [4, 0.5], [8, 0.5]]


@pytest.mark.slow
def test_the_command_writes_every_format_and_the_plot(cli):
    cli("generate", "example", "-o", "a.json")
    outputs = [word for name in ("r.csv", "r.md", "r.tex") for word in ("-o", name)]
    run = cli("compare", "a.json", "--milp", "xia-yuan", *outputs, "--plot", "r.png")
    assert "optimal" in run.out
    assert all("xia-yuan" in Path(name).read_text() for name in outputs[1::2])
    assert Path("r.png").read_bytes().startswith(b"\x89PNG")

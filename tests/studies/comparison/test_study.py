"""Several instances, solvers and seeds: summed up, resumed, and kept safe."""

import json
import math
import os
import re
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

import qapmodels as qm
from qapmodels.cli.study_files import StudyFiles
from qapmodels.models.catalogue import MILPS
from qapmodels.studies.comparison import processes
from qapmodels.studies.comparison.records import read_rows
from qapmodels.studies.comparison.runs import relabelled
from qapmodels.views.comparison.documents import WRITERS
from tests.support import COSTS, awkward_problem, brute_force


def study_of(*rows):
    return qm.Comparison(tuple(rows), len(rows), {"time_limit": 7.0}, {})


@pytest.mark.parametrize("costs", COSTS)
def test_a_seed_relabels_and_keeps_the_optimum(costs):
    for problem in (
        awkward_problem(costs, 5, 1),
        qm.tsp(awkward_problem("huge", 5, 1).square.linear),
    ):
        other = relabelled(problem, seed=3)
        assert other.facilities != problem.facilities
        assert brute_force(other) == pytest.approx(brute_force(problem))


def test_milps_run_per_solver_and_all_per_seed(example):
    pytest.importorskip("pyscipopt")
    found = qm.compare(
        example, milps="xia-yuan", bounds="ilap", solver=["highs", "scip"], seed=[0, 1]
    )
    assert [(row.solver, row.seed) for row in found.rows] == [
        (solver, seed) for solver in ("highs", "scip", None) for seed in (0, 1)
    ]
    assert {row.objective for row in found.rows} == {17}
    methods = ["xia-yuan (highs)", "xia-yuan (scip)", "ilap", "virtual best"]
    assert [line["method"] for line in found.to_dict()["summary"]] == methods


def test_a_users_rows_keep_their_meaning_under_a_seed(example):
    def side(node):
        model = MILPS["xia-yuan"].build(node)
        model.x[0, 3].setub(0)
        return model

    objectives = {row.objective for row in qm.compare(example, milps=side, seed=[0, 1, 2]).rows}
    assert objectives == {brute_force(example.constrained(forbidden={0: 3}))}


def test_only_a_users_milp_is_marked_as_not_verified(example):
    def own(node):
        return MILPS["xia-yuan"].build(node)

    rows = qm.compare(example, milps=[own, "xia-yuan"]).rows
    assert [row.note for row in rows] == ["your MILP is not verified", None]


def test_the_summary_counts_a_time_out_at_the_limit():
    def row(instance, method, seconds, nodes, gap):
        status = "optimal" if seconds < 7 else "time_limit"
        return qm.Row(
            instance, method, solve_seconds=seconds, nodes=nodes, root_gap=gap, status=status
        )

    rows = [row("a", "x", 1, 0, 0.1), row("a", "y", 3, 30, 0.3)]
    rows += row("b", "x", 7.5, 990, 0.3), row("b", "y", 0, None, 0.5)
    x, y, best = study_of(*rows, qm.Row("c", "x", status="not_applicable")).summary
    assert [(line.runs, line.solved, line.wins) for line in (x, y, best)] == [
        (2, 1, 1),
        (2, 2, 1),
        (2, 2, 2),
    ]
    assert (x.seconds, x.nodes, x.root_gap) == pytest.approx((3, 90, 0.2))
    assert (y.seconds, y.nodes) == pytest.approx((1, 30))
    assert (best.seconds, best.root_gap) == pytest.approx((math.sqrt(2) - 1, 0.2))


@pytest.mark.slow
def test_a_crash_a_hang_and_a_lack_of_memory_each_cost_one_row(example, monkeypatch):
    def crashes(_):
        os._exit(9)

    def hangs(_):
        sum(range(10**18))  # in C, where no time limit reaches it

    def is_greedy(_):
        print("what it prints does no harm")
        bytearray(2**60)

    monkeypatch.setattr(processes, "GRACE_SECONDS", 1.0)
    rows = qm.compare(
        example, milps=[hangs, crashes, is_greedy, "xia-yuan"], jobs=2, time_limit=1
    ).rows
    assert [row.status for row in rows] == ["failed"] * 3 + ["optimal"]
    for row, words in zip(rows, ("hung", "exit code 9", "MemoryError"), strict=False):
        assert words in row.error


@pytest.mark.parametrize("name", ["r.csv", "r.json", "r.md"])
def test_files_are_resumed_and_never_replaced_by_less(tmp_path, example, name):
    def run(*, resumes=False, seed=(0, 1), **arguments):
        files = StudyFiles([tmp_path / name], None, resumes=resumes)
        chosen = {"resume": files.resumed, "progress": files.save, "bounds": "lap", **arguments}
        return qm.compare({"=a": example}, seed=seed, **chosen)

    first = run()
    more = run(resumes=True, seed=(0, 1, 2))
    assert more.rows[:2] == first.rows
    with pytest.raises(qm.InputError, match="from another study"):
        run(resumes=True, seed=(0, 1, 2), time_limit=5)
    with pytest.raises(qm.InputError, match="has 3 finished rows"):
        run()
    StudyFiles([tmp_path / name], None, resumes=False).save(replace(more, rows=first.rows))
    assert read_rows(tmp_path / name.replace(".md", ".md.json")) == list(more.rows)


@pytest.mark.slow
def test_a_killed_study_of_a_folder_is_resumed(cli, example):
    Path("set").mkdir()
    for name in ("a.json", "b.npz"):
        qm.write(example, Path("set", name))
    Path("set/a.sln").write_text("4 17\n4 1 2 3")
    command = ["compare", "set", "--milp", "xia-yuan", "-o", "set/r.json"]
    with subprocess.Popen(
        [sys.executable, "-m", "qapmodels", *command], stderr=subprocess.PIPE
    ) as process:
        assert b"[1/2]" in process.stderr.readline()
        process.kill()
    kept = json.loads(Path("set/r.json").read_text())["rows"]
    rows = cli(*command, "--resume", "--json").json["rows"]
    assert ([row["instance"] for row in rows], rows[0]) == (["a", "b"], kept[0])


def wide_study():
    methods = [
        "adams-johnson-reduced",
        "nyberg-westerlund",
        "distance-variables",
        "kaufman-broeckx",
    ]
    sizes = {"variables": 123456, "rows": 123456, "nonzeros": 1234567, "build_seconds": 12.5}
    values = {"root_bound": 39464925.5, "objective": 394649250.0, "root_gap": 1.0, "final_gap": 1.0}
    sizes |= {"build_bytes": 1234567890, "conversion_seconds": 12.5}
    values |= {"best_known": 358772045.0, "best_known_gap": 0.1}
    work = {"solve_seconds": 3600.0, "nodes": 12345678, "status": "time_limit", "is_best": True}
    return [
        qm.Row(f"tai_{k}b", method, **sizes, **values, **work)
        for k in range(100, 112)
        for method in (*methods, "tdtsp-triangular")
    ]


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
@pytest.mark.parametrize(("count", "measure"), [(60, "nodes"), (5, None)])
def test_twelve_instances_by_five_methods_fit_the_width_of_an_article(tmp_path, count, measure):
    tables = WRITERS[".tex"](study_of(*wide_study()[:count]), measure)
    preamble = r"\documentclass{article}\usepackage{booktabs}\begin{document}"
    (tmp_path / "a.tex").write_text(f"{preamble}\n{tables}\n" + r"\end{document}")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "a.tex"]
    log = subprocess.check_output(command, cwd=tmp_path, text=True)
    assert "Overfull" not in log
    assert tables.count("394649250") >= count / 5


def test_the_latex_of_several_instances_has_the_overview_and_every_run():
    rows = [replace(row, nonzeros=7000 + k, nodes=9000 + k) for k, row in enumerate(wide_study())]
    tables = WRITERS[".tex"](study_of(*rows), None)
    assert "virtual best" in tables
    for row in rows:
        start = re.escape(row.instance.replace("_", r"\_") + f" & {row.method} & ")
        for count in (row.nonzeros, row.nodes):
            assert re.search(rf"^{start}.* {count:,} ", tables, re.M)


@pytest.mark.slow
def test_the_page_stands_alone_and_sorts(tmp_path, browser):
    rows = [replace(row, nodes=7 ** (k % 9)) for k, row in enumerate(wide_study())]
    (path := tmp_path / "a.html").write_text(WRITERS[".html"](study_of(*rows), None), "utf-8")
    assert not re.search(r'(src|href)="(?!data:)', path.read_text("utf-8"))
    page = browser.new_page()
    page.goto(path.as_uri())
    runs = page.locator("table").last
    runs.get_by_role("button", name="Nodes").click()
    column = runs.locator("th").all_text_contents().index("Nodes") + 1
    cells = runs.locator(f"td:nth-child({column})").all_text_contents()
    assert [int(cell.replace(",", "")) for cell in cells] == sorted(row.nodes for row in rows)


@pytest.mark.slow
def test_a_milp_reports_its_progress_and_keeps_its_nodes_at_a_limit():
    seen, problem = [], qm.generate("uniform", 10)
    result = qm.solve(problem, milp="xia-yuan", time_limit=1.5, progress=seen.append)
    assert {report.stop_reason for report in seen} == {"running"}
    assert seen[-1].bound <= qm.solve(problem).objective
    assert result.nodes >= (seen[-1].nodes or 1)

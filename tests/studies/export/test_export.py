"""Exported files are read back by HiGHS and by SCIP, which share no code."""

import json
import os
import subprocess
import sys
from pathlib import Path

import highspy
import networkx as nx
import pyscipopt
import pytest

import qapmodels as qm
from qapmodels.models.catalogue import MILPS, QUADRATIC
from tests.support import awkward_problem, brute_force

ODD_NAMES = ["X-Ray", "X Ray", "*\\\nend\nmax: y", "=é\x00<&>"]


def by_highs(path):
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    assert highs.readModel(str(path)) == highspy.HighsStatus.kOk
    highs.run()
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return highs.getObjectiveValue()


def by_scip(path):
    scip = pyscipopt.Model()
    scip.hideOutput()
    scip.readProblem(str(path))
    scip.optimize()
    return scip.getObjVal()


@pytest.fixture(params=["lp", "mps"])
def exported(request, tmp_path):
    """Return the optimum of an export, on which both readers must agree."""

    def optimum(problem, model, **options):
        path, _ = qm.export(problem, tmp_path / f"a.{request.param}", model, **options)
        value = by_scip(path)
        assert model == "quadratic" or by_highs(path) == pytest.approx(value, abs=1e-5)
        return pytest.approx(value, abs=1e-5)

    return optimum


@pytest.mark.parametrize("model", [*MILPS, "quadratic"])
@pytest.mark.slow
def test_an_exported_milp_has_the_problems_optimum(exported, example, model):
    problems = [
        example.constrained(maximize=True, fixed={0: 2}, forbidden={1: 3}),
        *(awkward_problem("negative", size, seed=2) for size in (1, 3, 4)),
        awkward_problem("fractional", 3, seed=1),
        awkward_problem("zero", 3, seed=1),
        qm.generate("grid", 4).constrained(maximize=True, forbidden={1: 3}),
    ]
    for problem in filter(lambda problem: problem.root.feasible, problems):
        if MILPS.get(model, QUADRATIC).applies_to(problem.square):
            assert exported(problem, model) == brute_force(problem)


def without_comments(path):
    lines = path.read_text(encoding="utf-8").splitlines()
    return [line for line in lines if not line.startswith(("\\", "*"))]


def test_a_relaxation_is_continuous(exported, example):
    (row,) = qm.compare(example, milps="kaufman-broeckx").rows
    assert exported(example, "kaufman-broeckx", relax=True) == row.root_bound < 17


def test_the_reports_models_have_its_figures(exported, example):
    assert exported(example, "lap") == 13
    assert exported(example, "ilap") == 13
    assert exported(example, "inner-lap", at=("1", "2")) == 6
    assert exported(example, "inner-ilap", at=("1", "2")) == 11
    assert exported(example, "inner-ilap", at=("4", "4")) == 4
    assert exported(example, "inner-lap", at=("1", "2"), successor="4") == 6
    assert exported(example, "inner-ilap", at=("1", "2"), successor="4") == 11
    assert exported(example, "tdtsp-triangular", penalties={}) == 15
    assert exported(example, "tdtsp-triangular", penalties={"3": 1}) == 16
    assert exported(example, "tdtsp-triangular") == 16


@pytest.mark.parametrize("maximize", [False, True])
def test_a_bound_exported_at_a_node_equals_that_bound(exported, maximize):
    problem = qm.generate("general", 5).constrained(
        maximize=maximize, fixed={"2": "3"}, forbidden={"1": "1"}
    )
    for name, bound in qm.bounds(problem, engine="pyomo").items():
        assert exported(problem, name, relax=True) == bound.value


@pytest.mark.parametrize("ending", ["lp", "mps"])
def test_no_label_can_alter_the_model_file(tmp_path, example, ending):
    named = qm.Problem.from_tensor(example.costs.quadratic, example.linear, facilities=ODD_NAMES)
    plain, _ = qm.export(example, tmp_path / f"plain.{ending}")
    odd, side = qm.export(named, tmp_path / f"odd.{ending}")
    assert without_comments(odd) == without_comments(plain)
    assert {"x(3_2)", "fill_location(2)"} <= set(odd.read_text().replace(":", " ").split())
    symbols = json.loads(side.read_text(encoding="utf-8"))["symbols"]
    assert symbols["x(2_0)"] == {"facility": ODD_NAMES[2], "location": "1"}


def test_the_network_reads_back_from_graphml(tmp_path, example):
    named = qm.Problem.from_tensor(example.costs.quadratic, example.linear, facilities=ODD_NAMES)
    graph = nx.read_graphml(*qm.export(named, tmp_path / "a.graphml", "tdtsp-triangular"))
    assert nx.bellman_ford_path_length(graph, "origin", "end", "length") == 15
    assert graph.nodes["3_1"] == {"phase": 1, "facility": "=é\\x00<&>", "location": "2"}


@pytest.mark.slow
def test_a_folder_gets_the_same_bytes_from_every_process(tmp_path, example):
    qm.write(example, tmp_path / "a.json")
    qm.write(qm.generate("sparse", 5), tmp_path / "b.dat")
    general = [name for name in MILPS if MILPS[name].applies_to(qm.generate("general", 3).root)]
    models = [word for name in (*general, "qubo", "lap", "tdtsp") for word in ("--model", name)]
    contents = []
    for seed in "12":
        command = ["export", "a.json", "b.dat", *models, "--format", "lp", "--format", "mps"]
        subprocess.run(
            [sys.executable, "-m", "qapmodels", *command, "-o", seed],
            cwd=tmp_path,
            env={**os.environ, "PYTHONHASHSEED": seed},
            check=True,
        )
        contents.append({file.name: file.read_bytes() for file in (tmp_path / seed).iterdir()})
    assert len(contents[0]) == 2 * 12 * 2 * 2
    assert contents[0] == contents[1]


def test_a_failed_export_leaves_nothing(tmp_path, example):
    def nonlinear(problem):
        model = MILPS["lawler"].build(problem)
        model.count_products.set_value(model.x[0, 0] ** 3 == 1)
        return model

    with pytest.raises(ValueError, match="nonlinear"):
        qm.export(example, tmp_path / "a.lp", nonlinear)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["-o", "m.xyz"], ".lp"),
        (["--model", "other", "-o", "m.lp"], "unknown model"),
        (["--model", "lap", "--model", "ilap", "-o", "m.lp"], "folder"),
        (["--model", "inner-lap", "-o", "m.lp"], "--at"),
        (
            ["--model", "inner-lap", "--at", "1=4", "--successor", "2", "-o", "m.lp"],
            "next location",
        ),
        (["--model", "inner-lap", "--at", "1=2", "--fix", "1=1", "-o", "m.lp"], "is fixed"),
        (["--model", "lap", "--penalty", "1=2", "-o", "m.lp"], "penalties are for"),
        (["--model", "tdtsp", "--penalty", "1=much", "-o", "m.lp"], "NUMBER"),
        (["--model", "lap", "-o", "m.graphml"], "GraphML"),
    ],
)
def test_a_bad_request_is_refused_and_writes_nothing(cli, arguments, cause):
    cli("generate", "example", "-o", "a.json")
    run = cli("export", "a.json", *arguments)
    assert (run.code, cause in run.err) == (2, True), run.err
    assert [file.name for file in Path().iterdir()] == ["a.json"]

"""A model file explains itself, and neither a user's names nor their rows can break it."""

import re
import subprocess
from pathlib import Path

import highspy
import pyomo.environ as pyo
import pytest

import qapmodels as qm
from tests.support import ROOT, brute_force, require_solver

HOSTILE = ["a\nend\n", "b\rENDATA\u2028", "*\\ min \\*", "Röntgen " + "x" * 3000]
GRID = qm.generate("grid", 4)
PROBLEM = qm.Problem.from_matrices(
    GRID.costs.flow, GRID.costs.distance, facilities=HOSTILE, locations=HOSTILE[::-1]
)
KEYWORDS = ("end", "bounds", "st", "binary", "free", "RHS", "ENDATA", "inflow", "_end")


def by_highs(path):
    highs = highspy.Highs()
    highs.silent()
    assert highs.readModel(str(path)) == highspy.HighsStatus.kOk
    highs.run()
    return highs.getObjectiveValue()


def by_scip(path):
    model = pytest.importorskip("pyscipopt").Model()
    model.hideOutput()
    model.readProblem(str(path))
    model.optimize()
    return model.getObjVal()


def by_gurobi(path):
    gurobipy = pytest.importorskip("gurobipy")
    model = gurobipy.read(str(path), gurobipy.Env(params={"OutputFlag": 0}))
    model.optimize()
    return model.ObjVal


def by_cplex(path):
    model = pytest.importorskip("cplex").Cplex(str(path))
    model.set_results_stream(None)
    model.solve()
    return model.solution.get_objective_value()


def by_cbc(path):
    require_solver("cbc")
    log = subprocess.run(["cbc", path, "-solve"], capture_output=True, text=True).stdout
    return float(re.search(r"Objective value: +(\S+)", log)[1])


def by_glpk(path):
    require_solver("glpk")
    flag, answer = {".lp": "--lp", ".mps": "--freemps"}[path.suffix], path.with_suffix(".txt")
    subprocess.run(["glpsol", flag, path, "-o", answer], capture_output=True, check=True)
    return float(re.search(r"Objective: +\S+ = (\S+)", answer.read_text())[1])


READERS = (by_highs, by_scip, by_gurobi, by_cplex, by_cbc, by_glpk)


@pytest.mark.parametrize("reader", READERS, ids=lambda reader: reader.__name__)
@pytest.mark.parametrize("ending", ["lp", "mps"])
@pytest.mark.parametrize("component", ["rows", "variables"])
def test_names_and_keywords_leave_the_optimum_as_it_is(tmp_path, reader, ending, component):
    model, rest = (
        qm.build_model(PROBLEM, "xia-yuan"),
        PROBLEM.constrained(forbidden=[(0, 0), (0, 3)]),
    )
    model.links = pyo.ConstraintList()
    for k, name in enumerate(KEYWORDS):
        barred = model.x[0, 3 * (k % 2)]
        if component == "rows":
            model.add_component(name, pyo.Constraint(expr=barred <= 0, doc="end\nbounds"))
        else:
            model.add_component(name, pyo.Var(bounds=(0, 0.5)))
            model.links.add(barred <= model.component(name))
    path, _ = qm.export(PROBLEM, tmp_path / f"model.{ending}", model)
    assert reader(path) == pytest.approx(brute_force(rest))
    assert max(map(len, path.read_bytes().splitlines())) < 255


@pytest.mark.parametrize(("ending", "mark"), [("lp", "\\"), ("mps", "*")])
def test_the_header_says_what_the_file_holds(cli, ending, mark):
    cli("export", ROOT / "data" / "clinic.json", "--model", "xia-yuan", "-o", f"a.{ending}")
    lines = Path(f"a.{ending}").read_text(encoding="utf-8").splitlines()
    header = "\n".join(line for line in lines if line.startswith(mark))
    for words in (
        "clinic.json",
        "Xia and Yuan (2006)",
        f"qapmodels {qm.__version__}",
        "x[i,p] is 1 if facility i takes location p",
        "place_facility: Every facility takes one location",
        "3: Imaging",
        "4: B2",
    ):
        assert words in header


def test_a_short_row_is_one_line(tmp_path):
    path, _ = qm.export(GRID, tmp_path / "a.lp", "lap")
    assert " fill_location(0): +1 x(0_0) +1 x(1_0) +1 x(2_0) +1 x(3_0) = 1\n" in path.read_text()

"""The six examples of Adams-Johnson are one model."""

import runpy
import subprocess

import highspy
import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp

import qapmodels as qm
from qapmodels.solvers.intake import layers
from tests.support import ROOT, brute_force, qaplib, require_solver

EXAMPLES = ROOT / "examples" / "layers"
LIBRARIES = ("pyomo", "pulp", "gurobipy", "linopy", "highspy")


def from_builder(layer, problem):
    pytest.importorskip(layer)
    model = runpy.run_path(EXAMPLES / f"adams_johnson_{layer}.py")["build"](problem.square)
    return layers.layer_of(model).read(model)[0]


def from_mathprog(problem, folder):
    require_solver("glpk")
    tables = {"flow": problem.costs.flow, "distance": problem.costs.distance}
    if problem.linear.any():
        tables["linear"] = problem.linear
    lines = [f"param n := {len(problem.linear)};"]
    for name, table in tables.items():
        entries = (f"{i + 1} {j + 1} {value}" for (i, j), value in np.ndenumerate(table))
        lines.append(f"param {name} := {' '.join(entries)};")
    data, written = folder / "instance.dat", folder / "model.mps"
    data.write_text("\n".join([*lines, "end;\n"]))
    model = EXAMPLES / "adams_johnson.mod"
    subprocess.run(
        ["glpsol", "--check", "-m", model, "-d", data, "--wfreemps", written], check=True
    )
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(written))
    return layers.highspy.matrix_model(highs)


@pytest.fixture(params=[*LIBRARIES, "mathprog"])
def build(request, tmp_path):
    if request.param == "mathprog":
        return lambda problem: from_mathprog(problem, tmp_path)
    return lambda problem: from_builder(request.param, problem)


def optimum(model, *, relax):
    rows, columns = model.rows, model.columns
    result = milp(
        model.costs,
        integrality=None if relax else columns.is_integer,
        bounds=Bounds(columns.lower, columns.upper),
        constraints=LinearConstraint(rows.matrix, rows.lower, rows.upper),
        options={"mip_rel_gap": 0},
    )
    return model.constant + result.fun


@pytest.mark.slow
def test_nug8_is_netlib_s_qap8(build):
    model = build(qaplib("nug8"))
    assert model.rows.matrix.shape == (912, 1632)
    assert model.rows.matrix.nnz == 7296
    assert optimum(model, relax=True) == pytest.approx(203.5)


@pytest.mark.parametrize("n", [1, 2, 5])
def test_negative_asymmetric_and_linear_costs(build, n):
    flow, distance, linear = np.random.default_rng(n).integers(-9, 10, (3, n, n))
    problem = qm.Problem.from_matrices(flow, distance, linear=linear)
    model = build(problem)
    rows = 2 * n * n * (n - 1) + 2 * n
    assert model.rows.matrix.shape == (rows, n * n + (n * (n - 1)) ** 2 // 2)
    assert model.rows.matrix.nnz == rows * n
    assert model.columns.is_binary.sum() == n * n
    assert optimum(model, relax=False) == pytest.approx(brute_force(problem))

    ours = qm.build_model(problem, "adams-johnson")
    relaxation = optimum(layers.layer_of(ours).read(ours)[0], relax=True)
    assert optimum(model, relax=True) == pytest.approx(relaxation)


@pytest.mark.slow
@pytest.mark.parametrize("layer", LIBRARIES)
def test_solve_takes_an_example(layer):
    pytest.importorskip(layer)
    flow, distance, linear = np.random.default_rng(0).integers(-9, 10, (3, 4, 4))
    problem = qm.Problem.from_matrices(flow, distance, linear=linear, maximize=True)
    result = qm.solve(problem, milp=f"{EXAMPLES / f'adams_johnson_{layer}.py'}:build")
    assert (result.status, result.objective) == ("optimal", brute_force(problem))

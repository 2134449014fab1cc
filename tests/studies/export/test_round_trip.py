"""An exported model goes through a real solver, and its answer comes back in the user's names."""

import json
import shutil
import subprocess
from itertools import product
from pathlib import Path

import highspy
import numpy as np
import pyomo.environ as pyo
import pytest

import qapmodels as qm
from qapmodels.models.qubo import qubo_of
from tests.support import COSTS, DATA, all_costs, awkward_problem, brute_force, require_solver

PROBLEM = qm.Problem.from_matrices(
    [[0, 5, 2], [1, 0, 7], [3, 0, 0]],
    qm.generate("uniform", 4).costs.distance,
    facilities=["Lab", "Ward A", "X-ray"],
    forbidden=[(0, 0)],
    fixed=[(1, 2)],
)


def by_highs(model, style=0):
    highs = highspy.Highs()
    highs.readModel(model)
    highs.run()
    highs.writeSolution("answer.txt", style)
    return "answer.txt"


def by_cbc(model):
    require_solver("cbc")
    subprocess.run(["cbc", model, "-solve", "-solution", "answer.sol"], check=True)
    return "answer.sol"


def by_glpk(model):
    require_solver("glpk")
    subprocess.run(["glpsol", "--lp", model, "-o", "answer.txt"], check=True)
    return "answer.txt"


def by_scip(model):
    scip = pytest.importorskip("pyscipopt").Model()
    scip.readProblem(model)
    scip.optimize()
    scip.writeBestSol("answer.sol")
    return "answer.sol"


def by_gurobi(model, answer="answer.sol"):
    gurobi = pytest.importorskip("gurobipy").read(model)
    gurobi.Params.JSONSolDetail = 1
    gurobi.optimize()
    gurobi.write(answer)
    return answer


def by_cplex(model):
    cplex = pytest.importorskip("cplex").Cplex(model)
    cplex.solve()
    cplex.solution.write("answer.sol")
    return "answer.sol"


SOLVERS = {
    "highs": by_highs,
    "highs-pretty": lambda model: by_highs(model, 1),
    "highs-sparse": lambda model: by_highs(model, 4),
    "cbc": by_cbc,
    "glpk": by_glpk,
    "scip": by_scip,
    "gurobi": by_gurobi,
    "gurobi-json": lambda model: by_gurobi(model, "answer.json"),
    "cplex": by_cplex,
}


@pytest.fixture(autouse=True)
def in_a_folder(cli):
    qm.write(PROBLEM, "problem.json")


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("model", ["xia-yuan", "adams-johnson"])
def test_a_solvers_answer_is_read(cli, solver, model):
    qm.export(PROBLEM, "model.lp", model)
    answer = SOLVERS[solver]("model.lp")
    ran = cli("evaluate", "problem.json", answer)
    assert f"Cost: {brute_force(PROBLEM):.0f}" in ran.out
    assert ("X-ray" in ran.out, "states" in ran.err) == (True, False)
    assert cli("solve", "problem.json", "--start", answer, "--json").json["status"] == "optimal"


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_fractional_answer_is_refused(solver):
    problem = qm.generate("uniform", 5)
    qm.export(problem, "model.lp", "kaufman-broeckx", relax=True)
    with pytest.raises(qm.InputError, match="fractional"):
        qm.read_solution(problem, SOLVERS[solver]("model.lp"))


@pytest.mark.parametrize("model", ["lap", "tdtsp"])
def test_a_bounds_objective_is_told_from_the_cost(cli, model):
    qm.write(qm.generate("uniform", 6).constrained(fixed=[(2, 3)]), "six.json")
    cli("export", "six.json", "--model", model, "-o", "model.lp")
    assert "HiGHS states the objective" in cli("evaluate", "six.json", by_highs("model.lp")).err


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Infeasible - objective value 3\n 0 x(0_0) 1 0", "found no solution"),
        ("objective value: 3\nx(0_1) 1", "'X-ray' has no location"),
        ("objective value: 3\nx(0_1) 1\nx(0_3) 1", "two locations"),
        ("objective value: 3\nx(7_1) 1", "larger problem"),
        ("objective value: 3\nx(0_1) nan", "no number"),
        ("objective value: 3\nv1 1", "no variable such as"),
        ("<CPLEXSolution><variables>", "damaged"),
        ("c Problem:\nc Rows: 3", "--output"),
    ],
)
def test_an_answer_that_is_none_names_the_cause(text, cause):
    Path("answer.sol").write_text(text)
    with pytest.raises(qm.InputError, match=cause):
        qm.read_solution(PROBLEM, "answer.sol")


def start_by_highs():
    highs = highspy.Highs()
    highs.readModel("model.lp")
    highs.readSolution("model.lp.mst", 0)
    return float(np.dot(highs.getLp().col_cost_, highs.getSolution().col_value))


def start_by_scip(path="model.lp"):
    scip = pytest.importorskip("pyscipopt").Model()
    scip.readProblem(path)
    start = scip.readSolFile(f"{path}.mst")
    assert scip.checkSol(start, original=True)
    return scip.getSolObjVal(start)


def start_by_gurobi():
    gurobi = pytest.importorskip("gurobipy").read("model.lp")
    gurobi.read("model.lp.mst")
    gurobi.Params.SolutionLimit = 1
    gurobi.optimize()
    return gurobi.ObjVal


def start_by_cplex():
    cplex = pytest.importorskip("cplex").Cplex("model.lp")
    cplex.MIP_starts.read("model.lp.mst")
    cplex.parameters.mip.limits.solutions.set(1)
    cplex.solve()
    return cplex.solution.get_objective_value()


def start_by_cbc():
    require_solver("cbc")
    shutil.copy("model.lp.mst", "start.txt")
    log = subprocess.check_output(
        ["cbc", "model.lp", "-mipstart", "start.txt", "-solve"], text=True
    )
    return float(log.partition("MIPStart provided solution with cost")[2].split()[0])


@pytest.mark.parametrize("solver", ["highs", "scip", "gurobi", "cplex", "cbc"])
def test_a_solver_takes_the_start(cli, solver):
    problem = qm.generate("uniform", 5)
    costs = all_costs(problem)
    worst = max(costs, key=costs.get)
    qm.write(problem, "five.dat")
    qm.write_solution(problem, worst, "worst.sln")
    cli("export", "five.dat", "-o", "model.lp", "--start", "worst.sln", "--solver", solver)
    assert globals()[f"start_by_{solver}"]() == pytest.approx(costs[worst])
    assert tuple(qm.read_solution(problem, "model.lp.mst")) == worst


@pytest.mark.parametrize("solver", ["highs", "scip", "gurobi", "cplex"])
@pytest.mark.filterwarnings("ignore:.*states the objective")  # the model costs 7 more
def test_a_start_has_the_variable_that_carries_the_constant(solver):
    problem = qm.generate("uniform", 4)
    start = (1, 0, 3, 2)
    model = qm.build_model(problem, "xia-yuan")
    model.total_cost.expr += 7
    qm.export(problem, "model.lp", model, start=start, solver=solver)
    assert globals()[f"start_by_{solver}"]() == pytest.approx(all_costs(problem)[start] + 7)
    assert tuple(qm.read_solution(problem, "model.lp.mst")) == start


@pytest.mark.parametrize("path", ["model.lp", "model.mps"])
@pytest.mark.parametrize("model", ["qubo", "quadratic"])
@pytest.mark.parametrize("sense", ["minimize", "maximize"])
def test_scip_takes_the_start_of_a_quadratic_model(sense, model, path):
    problem = qm.generate("uniform", 4).constrained(maximize=sense == "maximize")
    start = (1, 0, 3, 2)
    qm.export(problem, path, model, start=start, solver="scip")
    assert start_by_scip(path) == pytest.approx(all_costs(problem)[start])
    assert tuple(qm.read_solution(problem, f"{path}.mst")) == start


def test_a_start_that_would_mislead_cbc_is_refused():
    problem = qm.read(DATA / "inputs" / "exactness" / "negative_maximum.json")
    with pytest.raises(qm.InputError, match="CBC reports a false optimum"):
        qm.export(problem, "model.lp", start=range(len(problem.facilities)), solver="cbc")
    assert not list(Path().glob("model.*"))


@pytest.mark.parametrize("solver", ["scip", "gurobi", "cplex"])
def test_a_solver_reads_a_squared_term(solver):
    model = qm.build_model(PROBLEM, "xia-yuan")
    model.square = pyo.Constraint(expr=model.x[0, 1] ** 2 + model.x[0, 3] ** 2 <= 1)
    qm.export(PROBLEM, "model.lp", model)
    answer = qm.read_solution(PROBLEM, SOLVERS[solver]("model.lp"))
    assert qm.evaluate(PROBLEM, answer) == brute_force(PROBLEM)


@pytest.mark.parametrize("costs", COSTS)
def test_only_optimal_assignments_minimize_a_qubo(costs):
    states = np.array(list(product((0, 1), repeat=9)))
    for problem in (awkward_problem(costs, 3, seed) for seed in range(12)):
        if problem.root.feasible:
            qubo, square = qubo_of(problem.square), problem.square
            energies = qubo.offset + np.einsum("sa,ab,sb->s", states, qubo.matrix, states)
            assert energies.min() == pytest.approx(problem.sign * brute_force(problem), abs=1e-9)
            for x in states[energies == energies.min()].reshape(-1, 3, 3):
                assert {*x.sum(axis=0), *x.sum(axis=1)} == {1}
                assert square.allowed[x == 1].all()


def test_dimod_and_scip_read_the_qubo(cli):
    dimod = pytest.importorskip("dimod")
    cli("export", "problem.json", "-o", "qubo.json")
    model = dimod.BinaryQuadraticModel.from_serializable(json.loads(Path("qubo.json").read_text()))
    assert dimod.ExactSolver().sample(model).first.energy == brute_force(PROBLEM)

    cli("export", "problem.json", "--model", "qubo", "--penalty", "9000", "-o", "qubo.lp")
    assert qm.evaluate(PROBLEM, qm.read_solution(PROBLEM, by_scip("qubo.lp"))) == brute_force(
        PROBLEM
    )
    assert "+72000" in Path("qubo.lp").read_text()

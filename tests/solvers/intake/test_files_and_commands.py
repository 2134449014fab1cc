"""Models that come as files, or from a program of the user's."""

import json
import shlex
import sys
from itertools import product
from pathlib import Path

import highspy
import numpy as np
import psutil
import pyomo.environ as pyo
import pytest

import qapmodels as qm
from tests.solvers.intake.test_shapes import LOPSIDED, optimum
from tests.solvers.intake.textbook import LAYERS, write
from tests.support import DATA, ROOT, awkward_id, awkward_problem, require_solver, sweep

FILES = DATA / "inputs" / "layers"
SHOP = FILES / "shop4.dat"
PYTHON = shlex.quote(sys.executable)
WRITES_LP = f"{PYTHON} {shlex.quote(str(FILES / 'writes_lp.py'))} {{dat}} {{lp}}"
MATHPROG = (
    f"glpsol --check -m {shlex.quote(str(ROOT / 'examples' / 'layers' / 'adams_johnson.mod'))} "
    "-d {ampl} --wfreemps {mps}"
)


def script(tmp_path, text, arguments="{json} {lp}"):
    (tmp_path / "script.py").write_text(f"import sys\n{text}\n")
    return f"{PYTHON} {shlex.quote(str(tmp_path / 'script.py'))} {arguments}"


@pytest.mark.parametrize(
    "case", json.loads((FILES / "cases.json").read_text()), ids=lambda c: c["why"]
)
@pytest.mark.slow
def test_case(cli, monkeypatch, tmp_path, case):
    words = " ".join(case["args"])
    for layer in ("pulp", "gurobipy", "pyscipopt", "linopy"):
        if f":in_{layer}" in words:
            pytest.importorskip(layer)
    if "glpsol" in words:
        require_solver("glpk")
    monkeypatch.chdir(FILES)
    run = cli(*(word.replace("python3", PYTHON) for word in case["args"]), "--json")
    assert run.code == case.get("exit", 0)
    assert all(run.json[key] == case[key] for key in case.keys() & {"objective", "passed"})
    assert all(run.json[key] for key in case.get("keys", ()))


@pytest.mark.parametrize("ending", ["lp", "mps"])
@pytest.mark.parametrize("seed", sweep(range(16), 3, lambda seed: awkward_id("negative", 4, seed)))
def test_an_exported_model_comes_back_whole(tmp_path, seed, ending):
    problem = awkward_problem("negative", 4, seed)
    for model in ("xia-yuan", "quadratic"):
        file, _ = qm.export(problem, tmp_path / f"{model}.{ending}", model)
        assert qm.validate(problem, milp=file).passed


def rectangular(problem, path, *, with_columns=True):
    """As a user would write it: by name, in the problem's own sense, and without dummies."""
    model, (m, n) = pyo.ConcreteModel(), problem.linear.shape
    model.put = pyo.Var(problem.locations, problem.facilities, domain=pyo.Binary)
    x = np.array([[model.put[p, i] for p in problem.locations] for i in problem.facilities])
    model.rows = pyo.ConstraintList()
    for row in x:
        model.rows.add(sum(row) == 1)
    for column in x.T if with_columns else ():
        model.rows.add(sum(column) <= 1)
    cells = list(product(range(m), range(n)))
    cost = sum(
        problem.flow[i, j] * problem.distance[p, q] * x[i, p] * x[j, q]
        for (i, p), (j, q) in product(cells, repeat=2)
    )
    model.cost = pyo.Objective(expr=cost, sense=pyo.maximize if problem.maximize else pyo.minimize)
    model.write(str(path), io_options={"symbolic_solver_labels": True})
    return path


@pytest.mark.parametrize("maximize", [False, True])
def test_a_file_may_have_spare_locations_names_and_the_problems_sense(tmp_path, maximize):
    problem = qm.Problem.from_matrices(
        LOPSIDED.flow[:3, :3],
        qm.generate("uniform", 5).distance,
        facilities=LOPSIDED.facilities[:3],
        locations=["Room A", "Room B", "Hall", "Attic", "Shed"],
        maximize=maximize,
    )
    file = rectangular(problem, tmp_path / "a.lp")
    ruled = problem.constrained(forbidden=[("Lab", "Hall")], apart=[("Lab", "X-ray", 3)])
    assert qm.validate(ruled, milp=file).passed
    assert qm.solve(problem, milp=file).objective == optimum(problem)
    wrong = rectangular(problem, tmp_path / "b.lp", with_columns=False)
    assert "no assignment" in qm.validate(problem, milp=wrong).failures[0].detail


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_may_come_from_windows(tmp_path, encoding):
    text = (FILES / "gurobi_quadratic.lp").read_text()
    (tmp_path / "A.LP").write_text(text, encoding=encoding, newline="\r\n")
    assert qm.solve(SHOP, milp=tmp_path / "A.LP").objective == 820


@pytest.mark.parametrize(
    ("name", "change", "cause"),
    [
        ("pulp.lp", lambda text: text[: len(text) // 2], "HiGHS cannot read all"),
        ("pulp.lp", lambda text: text.replace(" = 1", " + 3 = 4", 1), "constant is ignored"),
        ("pulp.lp", lambda text: text.replace("End", "SOS\ns: S1:: a:1 b:2\nEnd"), "SOS"),
        (
            "mathprog.mps",
            lambda text: text.replace("\nRHS", "\n z cost 1 cost 2\nRHS"),
            "duplicate",
        ),
        ("mathprog.mps", lambda text: "", "HiGHS cannot read all"),
    ],
)
def test_a_file_that_is_read_only_in_part_is_bad_input(cli, name, change, cause):
    Path(name).write_text(change((FILES / name).read_text()))
    for command in ("solve", "validate", "compare"):
        run = cli(command, SHOP, "--milp", name)
        assert (run.code, cause in run.err) == (2, True)


def test_a_file_is_for_its_own_instance_only(cli):
    assert cli("validate", "--random", 3, "--milp", FILES / "pulp.lp").code == 2
    assert "4 by 4" in cli("solve", ROOT / "data" / "clinic.json", "--milp", FILES / "pulp.lp").err
    with pytest.raises(qm.SolverError, match="for an assignment that costs"):
        qm.solve(LOPSIDED, milp=FILES / "pulp.lp")
    run = cli("validate", SHOP, "--milp", FILES / "pulp_too_loose.mps")
    assert ("costs every assignment half" in run.out, list(Path().iterdir())) == (True, [])


def test_a_file_is_a_bound_at_every_node_and_under_any_seed(tmp_path):
    problem = LOPSIDED.constrained(fixed={"Lab": "B2"}, maximize=True)
    file, _ = qm.export(problem, tmp_path / "a.mps", "xia-yuan")
    validation = qm.validate(problem, bounds=file, nodes=True)
    assert (validation.passed, bool(validation.nodes)) == (True, True)
    own, ours = qm.compare(problem, milps="xia-yuan", bounds=file, seed=3).rows[::-1]
    assert (own.objective, own.root_bound) == (ours.objective, pytest.approx(ours.root_bound))


def test_export_keeps_the_users_names_beside_the_file(cli):
    cli("export", SHOP, "--milp", FILES / "mathprog.mps", "--milp-command", WRITES_LP, "-o", "out")
    names = json.loads(Path("out/shop4-mathprog.lp.names.json").read_text())["your_names"]
    assert {"both[1,2,1,3]", "y[1,2,1,3]"} <= set(names.values())
    for file in ("out/shop4-mathprog.lp", "out/shop4-writes_lp.lp"):
        highs = highspy.Highs()
        highs.silent()
        highs.readModel(file)
        highs.run()
        assert highs.getObjectiveValue() == pytest.approx(820)


@pytest.mark.parametrize("names", [True, False])
@pytest.mark.parametrize("shape", [{"first": 1}, {"location_first": True}], ids=str)
def test_evaluate_reads_a_solvers_solution_of_a_users_model(cli, shape, names):
    highs = write(LAYERS["highspy"], LOPSIDED.square, names=names, **shape)
    highs.writeModel("a.mps")
    highs.run()
    highs.writeSolution("a.sol", 0)
    qm.write(LOPSIDED, "a.json")
    for more in ([], ["--milp", "a.mps"]):
        run = cli("evaluate", "a.json", "a.sol", *more, "--json")
        assert (run.json["objective"], "warning" in run.err) == (optimum(LOPSIDED), False)


def test_without_a_stated_cost_x_says_which_index_is_the_location(tmp_path):
    (file := tmp_path / "a.sol").write_text("# MIP start\nu[1,2] 1\nu[2,3] 1\nu[3,1] 1\nu[4,4] 1\n")
    assert qm.read_solution(LOPSIDED, file).tolist() == [1, 2, 0, 3]
    assert qm.read_solution(LOPSIDED, file, x="u[{p},{i}]").tolist() == [2, 0, 1, 3]
    file.write_text("# MIP start\nC1 1\nC6 1\nC8 1\nC15 1\n")
    with pytest.raises(qm.InputError, match="name its assignment variables"):
        qm.read_solution(LOPSIDED, file)


@pytest.mark.slow
@pytest.mark.parametrize("seed", sweep(range(10), 1))
def test_mathprog_passes_and_four_index_problems_are_counted(seed):
    require_solver("glpk")
    validation = qm.validate(random=12, milp=qm.OwnMilp(command=MATHPROG), seed=seed)
    assert validation.passed
    assert all("{ampl} cannot hold four-index costs" in line for line in validation.left_out)
    assert seed or validation.left_out[0].startswith("Passed over ")


@pytest.mark.slow
def test_a_wrong_command_is_shrunk_and_can_be_repeated(cli):
    assumed = ["--assume", "nonnegative", "--assume", "no-linear"]
    run = cli("validate", "--random", 9, "--milp-command", f"{WRITES_LP} slip", *assumed, "--json")
    (failed,) = run.json["checks"]
    assert (qm.read(failed["file"]).size, failed["passes_when"]) == (2, ["symmetric"])
    assert cli(*shlex.split(failed["command"])[1:]).code == 1


def test_a_command_gets_an_instance_with_its_diagonals_in_each_format(tmp_path):
    flow, distance = LOPSIDED.flow + np.eye(4), LOPSIDED.distance + 0.1 * np.eye(4)
    problem = qm.Problem.from_matrices(flow, distance, fixed={0: 1})
    text = f"import shutil\nfor file in sys.argv[1:4]: shutil.copy(file, {str(tmp_path)!r})"
    with pytest.raises(qm.InputError, match="did not write"):
        qm.solve(
            problem, milp=qm.OwnMilp(command=script(tmp_path, text, "{dat} {json} {ampl} {lp}"))
        )
    for given in (qm.read(tmp_path / "instance.dat"), qm.read(tmp_path / "instance.json")):
        assert np.array_equal(
            [given.flow, given.distance, given.linear], [flow, distance, 0 * flow]
        )
    model = pyo.AbstractModel()
    model.n = pyo.Param(within=pyo.PositiveIntegers)
    model.indices = pyo.RangeSet(model.n)
    model.flow, model.distance = (pyo.Param(model.indices, model.indices) for _ in range(2))
    data = model.create_instance(str(tmp_path / "ampl.dat"))
    assert all(data.distance[p + 1, q + 1] == distance[p, q] for p, q in np.ndindex(4, 4))


@pytest.mark.parametrize("command", ["solve", "validate", "compare"])
def test_a_failing_command_shows_its_own_output(cli, tmp_path, command):
    failing = script(tmp_path, "print('first line'); sys.exit('no licence')")
    run = cli(command, SHOP, "--milp-command", failing)
    assert run.code == 2
    assert {"  first line", "  no licence"} <= set(run.err.splitlines())


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("no-such-program {dat} {lp}", "is not found"),
        (f"{PYTHON} {{lp}}", "needs {dat}, {json} or {ampl}"),
        (f"{PYTHON} {{dat}} {{lp}} {{mps}}", "either {lp} or {mps}"),
        (f"{PYTHON} {{dat}} > {{lp}}", "without a shell"),
        (f"{PYTHON} '{{dat}} {{lp}}", "no closing quotation"),
        ("", "needs {dat}"),
    ],
)
def test_a_command_that_cannot_work_is_refused(cli, command, cause):
    run = cli("solve", SHOP, "--milp-command", command)
    assert (run.code, cause in run.err) == (2, True)


@pytest.mark.slow
def test_the_time_limit_ends_a_command_and_what_it_has_started(tmp_path):
    pid = tmp_path / "pid"
    text = f"""import subprocess
child = subprocess.Popen([sys.executable, '-c', 'import time; time.sleep(600)'])
open({str(pid)!r}, 'w').write(str(child.pid))
child.wait()"""
    result = qm.solve(SHOP, milp=qm.OwnMilp(command=script(tmp_path, text)), time_limit=2)
    assert (result.status, result.stop_reason) == ("unknown", "time_limit")
    try:
        child = psutil.Process(int(pid.read_text()))
        psutil.wait_procs([child], timeout=1)
        assert child.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        pass


def test_options_that_do_not_go_together_are_refused(cli):
    assert "not both" in cli("solve", SHOP, "--milp", "lawler", "--milp-command", WRITES_LP).err
    assert "--x needs a model" in cli("solve", SHOP, "--milp", "lawler", "--x", "x[{i},{p}]").err
    assert "needs {i}" in cli("solve", SHOP, "--milp", FILES / "pulp.lp", "--x", "x").err


def test_what_a_builder_prints_stays_out_of_the_json(cli):
    Path("chatty.py").write_text("""
import os
from qapmodels.models.catalogue import MILPS
def build(problem):
    print("from Python")
    os.write(1, b"from a library")
    return MILPS["lawler"].build(problem)
""")
    run = cli("solve", SHOP, "--milp", "chatty.py:build", "--json")
    assert (run.json["objective"], "from a library" in run.err) == (820, True)


def test_a_study_does_not_resume_with_an_edited_file(tmp_path):
    (file := tmp_path / "a.lp").write_text(text := (FILES / "pulp.lp").read_text())
    rows = qm.compare(SHOP, milps=file).rows
    assert qm.compare(SHOP, milps=file, resume=rows).rows == rows
    file.write_text(text.replace("56 ", "57 ", 1))
    with pytest.raises(qm.InputError, match="another study"):
        qm.compare(SHOP, milps=file, resume=rows)

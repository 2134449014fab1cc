"""What was written against a release, or stored by it, keeps working."""

import inspect
import json
import runpy
import shutil
from dataclasses import fields, is_dataclass
from operator import attrgetter

import pytest

import qapmodels as qm
from qapmodels import plots
from tests.support import DATA, brute_force, run_notebook

RELEASED = DATA / "released"


def promises(section):
    """Return each name in a section of either release's interface, with what it had then."""
    params = []
    for release in (1, 2):
        interface = json.loads((RELEASED / f"interface-{release}.json").read_text())
        for name, released in interface[section].items():
            if not name.endswith("Error"):  # exceptions have no signature
                params.append(pytest.param(name, released, id=f"{name} of release {release}"))
    return params


@pytest.mark.parametrize(("name", "released"), promises("calls"))
def test_a_call_keeps_its_parameters(name, released):
    """Positions stay, defaults stay, and whatever is new is optional."""
    function = attrgetter(name)(plots if name.startswith("plot_") else qm)
    now = dict(inspect.signature(function).parameters)
    order = list(now)
    for position, written in enumerate(released):
        parameter = now.pop(written.strip("*="))
        if written.strip("*=") != written:
            assert parameter.default is not parameter.empty
        if not written.startswith("*"):
            assert order[position] == parameter.name
            assert parameter.kind is parameter.POSITIONAL_OR_KEYWORD
    assert all(parameter.default is not parameter.empty for parameter in now.values())


def test_the_errors_keep_their_bases():
    assert issubclass(qm.InputError, ValueError)
    assert issubclass(qm.SolverError, RuntimeError)


@pytest.mark.parametrize(("name", "released"), promises("attributes"))
def test_a_class_keeps_its_attributes(name, released):
    kind = getattr(qm, name)
    own = {field.name for field in fields(kind)} if is_dataclass(kind) else set()
    assert set(released) <= own | set(dir(kind))


@pytest.mark.parametrize(("command", "released"), promises("flags"))
def test_a_command_keeps_its_flags(cli, command, released):
    assert set(released) <= set(cli(command, "--help").out.split())


@pytest.mark.parametrize("instance", ["instance.json", "instance.npz"])
def test_stored_instances_and_solutions_open(cli, instance):
    solved = cli("solve", RELEASED / instance, "--json").json
    assert solved["objective"] == 3381
    assert json.loads((RELEASED / "solution.json").read_text()).keys() <= solved.keys()
    problem = qm.read(RELEASED / instance)
    assert problem.costs.flow.shape == problem.costs.distance.shape == (6, 6)
    for ending in ("sln", "csv", "json"):
        assignment = qm.read_solution(problem, RELEASED / f"solution.{ending}")
        assert qm.evaluate(problem, assignment) == 3381


@pytest.mark.parametrize("name", ["grid16.checkpoint", "grid16_warm.checkpoint"])
def test_a_stored_checkpoint_resumes(tmp_path, name):
    problem, checkpoint = qm.read(RELEASED / "grid16.dat"), shutil.copy(RELEASED / name, tmp_path)
    nodes = json.loads((RELEASED / name).read_text())["nodes"]
    assert qm.solve(problem, checkpoint=checkpoint, node_limit=0).nodes == nodes > 0
    result = qm.solve(problem, checkpoint=shutil.copy(RELEASED / name, tmp_path))
    assert (result.status, result.objective) == ("optimal", 2246)


@pytest.mark.parametrize("instance", ["rules.json", "rules.npz"])
def test_stored_rules_open(instance):
    problem = qm.read(RELEASED / instance)
    result = qm.solve(problem)
    assert problem.rules
    assert (result.status, result.objective) == ("optimal", 466)


@pytest.mark.parametrize(
    ("instance", "proof", "optimum"),
    [
        ("rules.json", "rules.proof", 466),
        ("rules.npz", "rules.proof", 466),
        ("grid12.dat", "grid12.proof", 1032),
    ],
)
def test_a_stored_proof_verifies(instance, proof, optimum):
    found = qm.verify(qm.read(RELEASED / instance), RELEASED / proof)
    assert (found.verified, found.status) == (True, "optimal")
    assert found.objective == found.bound == optimum


def test_a_stored_study_resumes_with_its_rows_and_its_keys(cli, tmp_path):
    stored = json.loads((RELEASED / "study.json").read_text())
    copy = shutil.copy(RELEASED / "study.json", tmp_path)
    methods = ["--milp", "xia-yuan", "--bound", "lap"]
    assert cli("compare", RELEASED / "instance.json", *methods, "-o", copy, "--resume").code == 0
    resumed = json.loads((tmp_path / "study.json").read_text())
    assert stored.keys() <= resumed.keys()
    for old, new in zip(stored["rows"], resumed["rows"], strict=True):
        assert {key: new[key] for key in old} == old
    for old, new in zip(stored["summary"], resumed["summary"], strict=True):
        assert old.keys() <= new.keys()
    for part in ("options", "versions"):
        assert stored[part].keys() <= resumed[part].keys()


EXAMPLES = {
    "examples-1/clinic_layout.py": "at best: 3381",
    "examples-1/export_many.py": "sparse7-xia-yuan.lp",
    "examples-1/own_formulation.py": "passed enumeration = glover_woolsey",
    "examples-1/side_constraint.py": "Without the constraint: 3381",
    "examples-2/own_bound.py": "Valid: True\nOptimum: 17",
    "examples-2/side_constraint.py": "Without the constraint: 3381",
}


@pytest.mark.slow
@pytest.mark.parametrize("name", EXAMPLES)
def test_a_released_example_runs_unchanged(capfd, checkout, name):
    runpy.run_path(RELEASED / name, run_name="__main__")
    assert EXAMPLES[name] in capfd.readouterr().out


@pytest.mark.slow
def test_the_notebook_of_the_reports_example_runs_unchanged(checkout):
    assert run_notebook(RELEASED / "examples-1" / "report_example.ipynb")["result"].objective == 17


@pytest.mark.slow
def test_the_notebook_of_three_formulations_runs_unchanged(checkout):
    names = run_notebook(RELEASED / "examples-2" / "three_formulations.ipynb")
    assert names["optimum"] == brute_force(names["problem"])

from dataclasses import replace
from pathlib import Path

import pytest

import qapmodels as qm
from qapmodels.solvers.bounds.picard_queyranne.assignment_bound import LapBound
from tests.support import ROOT, brute_force

CLINIC = ROOT / "data" / "clinic.json"


def test_solve_saves_what_evaluate_reads(cli):
    best = brute_force(qm.read(CLINIC))
    for name in ("a.sln", "a.json"):
        solved = cli("solve", CLINIC, "--engine", "pyomo", "-o", name, "--json").json
        assert (solved["status"], solved["stop_reason"]) == ("optimal", "completed")
        assert (solved["objective"], solved["bound"], solved["gap"]) == (best, best, 0)
        assert solved["assignment"]["Reception"] == "A1"
        assert cli("evaluate", CLINIC, name, "--json").json["objective"] == best


def test_fix_forbid_and_maximize_add_to_the_file(cli):
    flags = ["--fix", "Triage=B3", "--forbid", "Pharmacy = A3", "--maximize"]
    problem = qm.read(CLINIC).constrained(
        fixed={"Triage": "B3"}, forbidden={"Pharmacy": "A3"}, maximize=True
    )
    solved = cli("solve", CLINIC, *flags, "--milp", "adams-johnson", "--json").json
    assert solved["objective"] == brute_force(problem)


@pytest.mark.parametrize("arguments", [[CLINIC, "--milp"], ["--milp", CLINIC]])
def test_a_bare_milp_flag_takes_the_default(cli, arguments):
    assert (
        cli("solve", *arguments, "--json").json["method"]
        == qm.solve(qm.read(CLINIC), milp="auto").method
    )


def test_names_stay_text_on_the_terminal(cli):
    names = ["[red]a=b", "\x1b[2J\n"]
    qm.write(qm.Problem.from_matrices([[0, 1]] * 2, [[0, 1]] * 2, facilities=names), "a.json")
    run = cli("solve", "a.json", "--fix", "[red]a=b=2")
    assert ["[red]a=b", "2"] in [line.split() for line in run.out.splitlines()]
    assert "\\x1b[2J\\n" in run.out


def test_an_infeasible_problem_is_an_answer_and_not_an_error(cli):
    solved = cli("solve", CLINIC, "--forbid", "Reception=A1", "--json")
    assert (solved.code, solved.json["status"], solved.json["bound"]) == (0, "infeasible", None)
    bounds = cli("bounds", CLINIC, "--forbid", "Reception=A1", "--json").json["bounds"]
    assert bounds["lap"]["value"] is None


def test_generate_and_bounds_give_the_reports_figures(cli):
    assert cli("generate", "example", "-o", "a.json", "--json").json == {"files": ["a.json"]}
    bounds = cli("bounds", "a.json", "--bound", "ilap", "--bound", "tdtsp", "--json").json["bounds"]
    values = {name: entry["value"] for name, entry in bounds.items()}
    assert values == pytest.approx({"ilap": 13, "tdtsp": 16})


@pytest.mark.slow
def test_validate_passes_several_files(cli):
    cli("generate", "grid", "--size", 4, "-o", "a.dat")
    cli("generate", "general", "--size", 3, "-o", "b.json")
    run = cli("validate", "a.dat", "b.json", "--bound", "lap", "--json")
    assert (run.code, run.json["passed"]) == (0, True)
    assert {check["instance"] for check in run.json["checks"]} == {"a.dat", "b.json"}


def test_validate_shows_what_is_inconclusive(cli):
    run = cli("validate", CLINIC, "--time-limit", 0, "--json")
    assert (run.code, run.json["passed"]) == (0, False)
    strict = cli("validate", CLINIC, "--time-limit", 0, "--strict")
    assert (strict.code, "0 passed, 0 failed" in strict.out) == (1, True)


def test_validate_lists_what_passed_only_on_request(cli):
    command = ["validate", CLINIC, "--bound", "lap", "--engine", "compiled", "--samples", 1]
    (summary,) = cli(*command, "--strict").out.splitlines()
    assert len(cli(*command, "--all").out.splitlines()) == int(summary.split()[0]) + 1


def test_a_failed_check_exits_1_and_writes_the_subproblem(cli, monkeypatch):
    relax = LapBound.relax
    monkeypatch.setattr(LapBound, "relax", lambda *args: replace(relax(*args), value=1e4))
    run = cli(
        "validate", CLINIC, "--bound", "lap", "--engine", "pyomo", "--failures", "found", "--json"
    )
    assert (run.code, run.json["passed"]) == (1, False)
    saved = next(check["file"] for check in run.json["checks"] if check["outcome"] == "failed")
    assert cli("validate", saved, "--bound", "lap").code == 1


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["solve", "absent.dat"], ["absent.dat", "no such file"]),
        (["solve", "short.dat"], ["short.dat", "too few"]),
        (["bounds", "nan.dat"], ["nan.dat", "nan"]),
        (["validate", "shape.json"], ["shape.json", "square"]),
        (["solve", "a.pdf"], ["a.pdf", "no such file"]),
        (["solve", CLINIC, "--fix", "Pharmcy=A2"], ["clinic.json", "did you mean 'Pharmacy'"]),
        (["solve", CLINIC, "--forbid", "Pharmacy"], ["FACILITY=LOCATION"]),
        (["solve", CLINIC, "--bound", "glb"], ["glb", "tdtsp"]),
        (["solve", CLINIC, "-o", "absent/a.sln"], ["absent/a.sln"]),
        (["evaluate", CLINIC, "absent.sln"], ["absent.sln"]),
        (["generate", "general", "--size", 3, "-o", "a.dat"], ["a.dat", "four-index"]),
    ],
)
def test_bad_input_gets_one_line_and_exit_code_2(cli, arguments, words):
    Path("short.dat").write_text("2\n1 2 3\n")
    Path("nan.dat").write_text("1\nnan\n1\n")
    Path("shape.json").write_text('{"flow": [[1, 2]], "distance": [[1]]}')
    run = cli(*arguments)
    assert (run.code, run.out, len(run.err.splitlines())) == (2, "", 1)
    assert all(word in run.err for word in words)


@pytest.mark.parametrize(
    "words",
    [
        "solve a.dat --bound lap --bound rlt1",
        "solve a.dat --heuristic --no-heuristic",
        "compare a.dat --time-limit 1 --time-limit=2",
        "export a.dat -o a.lp --output b.lp",
        "generate grid --size 3 --size 4 -o a.dat",
    ],
)
def test_an_option_that_cannot_repeat_is_refused_twice(cli, words):
    run = cli(*words.split())
    assert (run.code, "2 times" in run.err) == (2, True)

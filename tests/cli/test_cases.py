"""Files as users bring them."""

import json

import pytest

from tests.support import DATA, ROOT

INPUTS = DATA / "inputs"
CASES = [
    case | {"folder": folder}
    for folder in (
        INPUTS,
        INPUTS / "misreads",
        INPUTS / "layouts",
        INPUTS / "planners",
        INPUTS / "formats",
    )
    for case in json.loads((folder / "cases.json").read_text())
]
EXACTNESS = json.loads((INPUTS / "exactness" / "cases.json").read_text())
TABLES = ["--flow", INPUTS / "flow.csv", "--distance", INPUTS / "distance.csv"]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["why"])
def test_case(cli, monkeypatch, case):
    monkeypatch.chdir(case["folder"])
    run = cli(*case["args"], "--json")
    # A case with both a value and an error may end in either.
    if "alternatives" in case:
        assert [one["objective"] for one in run.json["alternatives"]] == case["alternatives"]
    elif "status" in case:
        assert (run.code, run.json["status"]) == (0, case["status"])
    elif "objective" not in case or ("error_names" in case and run.code):
        assert run.code == 2
        assert all(name in run.err for name in case["error_names"])
    else:
        assert run.json["objective"] == pytest.approx(case["objective"], rel=1e-12, abs=0)
        if case.get("notice"):
            assert run.err.startswith(("note:", "warning:"))


@pytest.mark.slow
@pytest.mark.parametrize("case", EXACTNESS, ids=lambda case: " ".join(case["args"][:2]))
def test_a_wrong_answer_or_an_overrun_of_the_release(cli, monkeypatch, case):
    """Where a limit was overrun, the run took minutes or never ended. No clock is read here."""
    monkeypatch.chdir(INPUTS / "exactness")
    arguments = list(case["args"])
    if "--time-limit" in arguments:
        arguments[arguments.index("--time-limit") + 1] = 60 if "status" in case else 1
    run = cli(*arguments, "--json")
    if run.code and "error_names" in case:
        assert (run.code, all(name in run.err for name in case["error_names"])) == (2, True)
        return
    assert run.code == 0
    for key in case.keys() & {"objective", "status"}:
        assert run.json[key] == case[key]
    if "bound_at_most" in case:
        assert run.json["bound"] <= case["bound_at_most"]
    if "apart" in case:
        assert len({run.json["assignment"][name] for name in case["apart"]}) == 2


@pytest.mark.parametrize("name", ["a.sln", "a.csv", "a.json"])
def test_evaluate_reads_back_what_solve_saved(cli, name):
    assert cli("solve", *TABLES, "-o", name).err == ""
    assert cli("evaluate", *TABLES, name, "--json").json["objective"] == 4445.5


@pytest.mark.slow
@pytest.mark.parametrize(
    "command",
    [
        ["bounds"],
        ["validate", "--bound", "lap", "--engine", "compiled", "--samples", 1],
        ["compare", "--bound", "lap"],
        ["export", "-o", "a.lp"],
    ],
    ids=lambda command: command[0],
)
def test_every_command_takes_tables(cli, command):
    assert cli(*command, *TABLES, "--json").code == 0


def test_an_output_never_replaces_an_input(cli, tmp_path):
    flow = tmp_path / "flow.csv"
    flow.write_bytes(before := (INPUTS / "flow.csv").read_bytes())
    assert cli("solve", "--flow", flow, *TABLES[2:], "-o", "flow.csv").code == 2
    assert flow.read_bytes() == before


def test_infeasible_pairs_are_explained_by_name(cli):
    rooms = ["A2", "A3", "B1", "B2", "B3"]
    forbid = [word for room in rooms for word in ("--forbid", f"lab={room}")]
    run = cli("solve", *TABLES, "--fix", "Triage=A1", *forbid)
    assert "the 2 facilities 'Triage', 'Lab' can only take 'A1'" in run.out


def test_kept_letter_case_holds_for_any_instance(cli):
    arguments = ["evaluate", ROOT / "data" / "clinic.json", ROOT / "data" / "clinic" / "today.csv"]
    assert cli(*arguments, "--forbid", "PHARMACY=a1").code == 0
    assert (
        "did you mean 'Pharmacy'" in cli(*arguments, "--case", "keep", "--fix", "PHARMACY=A1").err
    )

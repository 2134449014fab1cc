"""`show`, and the files that it converts a problem to."""

import json

import numpy as np
import pytest

import qapmodels as qm
from qapmodels.cli.source import Source
from qapmodels.io.tables.reports import TableReport, add_report
from tests.support import ROOT, all_costs, ruled_problem

CLINIC = ROOT / "data" / "clinic"
TABLES = ("--flow", CLINIC / "flow.csv", "--grid", "2x3")
SQUARE = [[0, 1, 9], [2, 0, 1], [1, 7, 0]]
KINDS = {
    "general": qm.generate("general", 3),
    "tsp": qm.tsp(SQUARE),
    "ranking": qm.ranking(SQUARE),
    "tdtsp": qm.tdtsp([1, 4], [[[0, 9], [2, 0]]], [0, 3]),
    "line": qm.linear_ordering(SQUARE),
    "linear": qm.linear_assignment(SQUARE),
    "one": qm.Problem.from_matrices([[2]], [[3]]),
}


def test_the_problem_is_put_in_words(cli):
    printed = cli("show", *TABLES, "--fix", "Triage=R1C2", "--apart", "Imaging,Triage=2").out
    for part in (
        "Facilities (6): 'Reception', 'Triage'",
        "a floor of 2 x 3",
        "48  Reception -> Triage",
        "'Triage' is fixed at 'R1C2'",
        "'Imaging' and 'Triage' are at least 2 apart",
    ):
        assert part in printed


def test_the_columns_of_each_table_are_listed(cli, monkeypatch):
    load = Source.load

    def reporting(*arguments):
        add_report(TableReport("a.csv", "routings", [("Parts per hour", "volume")]))
        return load(*arguments)

    monkeypatch.setattr(Source, "load", reporting)
    assert "column 'Parts per hour': volume" in cli("show", *TABLES).out
    table = cli("show", *TABLES, "--json").json["tables"][0]
    assert table["columns"] == [{"heading": "Parts per hour", "role": "volume"}]


@pytest.mark.parametrize("kind", KINDS)
def test_the_json_is_an_instance(tmp_path, kind):
    overview = qm.show(KINDS[kind])
    (tmp_path / "a.json").write_text(json.dumps(overview.to_dict()))
    assert all_costs(qm.read(tmp_path / "a.json")) == all_costs(KINDS[kind])
    assert str(qm.show(tmp_path / "a.json")) == str(overview)


def test_a_large_problem_takes_few_lines():
    problem = qm.generate("grid", 100).constrained(forbidden=[(i, i) for i in range(100)])
    assert len(str(qm.show(problem)).splitlines()) < 50


@pytest.mark.parametrize("ending", [".json", ".npz", ".dat", ".ampl", ".xlsx"])
def test_named_tables_convert_to_every_format(cli, tmp_path, ending):
    run = cli("show", *TABLES, "--metric", "euclidean", "-o", tmp_path / f"a{ending}")
    original = qm.read_tables(TABLES[1], grid="2x3", options=qm.TableOptions(metric="euclidean"))
    converted = qm.read(tmp_path / f"a{ending}")
    assert np.array_equal(converted.costs.tensor(), original.costs.tensor())
    assert ("no names" in run.err) == (converted.facilities != original.facilities)


def test_the_format_outranks_the_ending(cli, tmp_path):
    cli("show", *TABLES, "-o", tmp_path / "a.dat", "--format", "ampl")
    assert (tmp_path / "a.dat").read_text().startswith("set FACILITIES := 'Reception'")


@pytest.mark.parametrize("seed", range(12))
def test_a_workbook_keeps_the_rules(tmp_path, seed):
    problem = ruled_problem(seed, size=4).constrained(maximize=False)
    if not hasattr(problem.costs, "flow"):
        with pytest.raises(qm.InputError, match="cannot hold four-index costs"):
            qm.write(problem, tmp_path / "a.xlsx")
        return
    qm.write(problem, tmp_path / "a.xlsx")
    assert all_costs(qm.read(tmp_path / "a.xlsx")) == all_costs(problem)


@pytest.mark.parametrize(
    ("name", "more", "cause"),
    [
        ("a.dat", ["--fix", "Triage=R1C2"], "fixed"),
        ("a.ampl", ["--apart", "Imaging,Triage=2"], "rules"),
        ("a.xlsx", ["--maximize"], "maximization"),
    ],
)
def test_nothing_that_changes_the_optimum_is_dropped(cli, tmp_path, name, more, cause):
    run = cli("show", *TABLES, *more, "-o", tmp_path / name)
    assert (run.code, (tmp_path / name).exists()) == (2, False)
    assert f"cannot hold {cause}" in run.err


def test_a_workbook_that_would_change_a_name_is_refused(tmp_path):
    problem = qm.Problem.from_matrices(SQUARE, SQUARE, facilities=["Saw ", "Drill", "Paint"])
    with pytest.raises(qm.InputError, match="would not keep 'facilities'"):
        qm.write(problem, tmp_path / "a.xlsx")
    assert not list(tmp_path.iterdir())


def test_an_output_never_replaces_the_input(cli, tmp_path):
    qm.write(KINDS["tsp"], path := tmp_path / "a.json")
    assert "would replace an input" in cli("show", path, "-o", path).err
    with pytest.raises(qm.InputError, match="would replace an input"):
        qm.show(path, path)

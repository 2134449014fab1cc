"""QAPLIB's known values: their list, and how `compare` holds its runs to them."""

import csv
import json
from dataclasses import replace
from pathlib import Path

import pytest

import qapmodels as qm
from qapmodels.io.qaplib.registry import Digests, registry
from qapmodels.problem.fingerprint import fingerprint
from qapmodels.studies.comparison.contradictions import find_contradictions
from qapmodels.studies.qaplib import _entries
from tests.support import INSTANCES, brute_force, public_file, reference

TOY = qm.generate("uniform", 5)
OPTIMUM = int(brute_force(TOY))


@pytest.fixture
def publish(monkeypatch, tmp_path):
    """Return a function that makes the toy an instance of QAPLIB, with any known values."""
    (tmp_path / "qaplib").mkdir()
    qm.write(TOY, tmp_path / "qaplib" / "toy5.dat")
    monkeypatch.setenv("QAP_INSTANCES", str(tmp_path))
    monkeypatch.setitem(registry(), "toy5", Digests("", fingerprint(TOY)))

    def publish(best_known, lower_bound):
        monkeypatch.setitem(_entries(), "toy5", qm.QaplibEntry("toy5", 5, best_known, lower_bound))

    return publish


def test_the_list_agrees_with_the_names_and_with_the_reference():
    entries, best_known = qm.qaplib(), reference("best_known")
    assert len(entries) == len(_entries()) == 136
    for entry in entries:
        assert str(entry.size) == "".join(filter(str.isdigit, entry.name))
        assert entry.lower_bound <= entry.best_known <= best_known.get(entry.name, entry.best_known)
        if entry.is_proved and entry.name in best_known:  # an open one's record may have fallen
            assert entry.best_known == best_known[entry.name]


def test_the_command_lists_what_the_patterns_match(cli):
    listed = cli("qaplib", "qaplib:wil*", "nug12", "wil50", "--json").json["instances"]
    assert [entry["name"] for entry in listed] == ["wil50", "wil100", "nug12"]
    values = {"size": 12, "best_known": 578, "lower_bound": 578, "is_proved": True}
    assert listed[2] == {"name": "nug12", **values}
    last_line = cli("qaplib", "wil50").out.splitlines()[-1]
    assert last_line.split() == ["wil50", "50", "48816", "48397", "open"]
    assert cli("qaplib", "nosuch*").code == 2
    with pytest.raises(qm.InputError, match="needs text"):
        qm.qaplib(["nug12"])


@pytest.mark.slow
def test_the_optima_of_small_public_instances_are_the_known_ones(monkeypatch):
    names = ["chr12a", "had12", "nug12", "tai10a", "tai10b"]
    for name in names:
        public_file(f"qaplib/{name}.dat")
    monkeypatch.setenv("QAP_INSTANCES", str(INSTANCES))
    patterns = ["qaplib:chr12a", "qaplib:had12", "qaplib:nug12", "qaplib:tai10?"]
    comparison = qm.compare(patterns, bounds="lap")
    assert [(row.instance, row.best_known_gap) for row in comparison.rows] == [
        (name, 0) for name in names
    ]
    assert not comparison.contradictions


def test_the_known_value_goes_by_the_numbers_and_not_by_the_name(publish):
    publish(OPTIMUM, OPTIMUM)
    problems = {
        "by name": "qaplib:toy5",
        "in memory": qm.Problem.from_matrices(TOY.flow, TOY.distance, facilities=list("abcde")),
        "toy5": qm.generate("uniform", 5, seed=1),
        "linear": qm.Problem.from_matrices(TOY.flow, TOY.distance, TOY.flow),
        "maximize": TOY.constrained(maximize=True),
        "fixed": TOY.constrained(fixed={0: 0}),
        "forbidden": TOY.constrained(forbidden={0: 0}),
        "only": TOY.constrained(only={0: [0, 1]}),
        "apart": TOY.constrained(apart=[(0, 1, 50)]),
        "capacity": TOY.constrained(capacity=2),
        "moves": TOY.constrained(current=range(5), max_moves=2),
    }
    comparison = qm.compare(problems, bounds="lap", seed=[0, 1])
    known = [(row.instance, row.best_known) for row in comparison.rows if row.best_known]
    assert known == [("by name", OPTIMUM)] * 2 + [("in memory", OPTIMUM)] * 2
    assert not comparison.contradictions


@pytest.mark.slow
@pytest.mark.parametrize(
    ("best_known", "lower_bound", "sentence"),
    [
        (0, 0, None),
        (1, -1, None),  # a new record
        (-1, -1, f"lap calls {OPTIMUM} optimal, but the known optimum is {OPTIMUM - 1}"),
        (-1, -9, f"lap calls {OPTIMUM} optimal, but the best known value is {OPTIMUM - 1}"),
        (1, 1, f"lap has an assignment of {OPTIMUM}, but the known optimum is {OPTIMUM + 1}"),
        (9, 1, f"lap has an assignment of {OPTIMUM}, but the known lower bound is {OPTIMUM + 1}"),
    ],
)
def test_a_run_that_contradicts_the_table_fails(cli, publish, best_known, lower_bound, sentence):
    publish(OPTIMUM + best_known, OPTIMUM + lower_bound)
    run = cli("compare", "qaplib:toy*", "--bound", "lap", "--json")
    assert run.json["contradictions"] == ([f"toy5: {sentence}"] if sentence else [])
    assert run.code == (1 if sentence else 0)
    (row,) = run.json["rows"]
    assert (row["objective"], row["best_known"]) == (OPTIMUM, OPTIMUM + best_known)
    assert row["best_known_gap"] == pytest.approx(OPTIMUM / row["best_known"] - 1)


@pytest.mark.parametrize(
    ("claims", "words"),
    [
        ({"bound": OPTIMUM + 1}, "has the bound"),
        ({"root_bound": OPTIMUM * 2}, "has the root bound"),
        ({"status": "infeasible"}, "finds no assignment"),
    ],
)
def test_a_bound_alone_can_contradict_the_known_value(claims, words):
    known = {"toy": qm.QaplibEntry("toy5", 5, OPTIMUM, 0)}
    row = qm.Row("toy", "mine", status="time_limit", bound=OPTIMUM, root_bound=OPTIMUM)
    assert not list(find_contradictions([row], {"toy": TOY}, known))
    (sentence,) = find_contradictions([replace(row, **claims)], {"toy": TOY}, known)
    assert words in sentence


@pytest.mark.slow
def test_every_format_shows_the_known_value_and_the_gap(cli, publish):
    publish(2 * OPTIMUM, 0)
    outputs = [f"--output=r.{ending}" for ending in ("csv", "md", "tex", "html")]
    run = cli("compare", "qaplib/toy5.dat", "--bound", "lap", *outputs)
    for text in (run.out, *(Path(f"r.{end}").read_text("utf-8") for end in ("md", "tex", "html"))):
        assert str(2 * OPTIMUM) in text
        assert "-50.00" in text
    (row,) = csv.DictReader(Path("r.csv").read_text().splitlines())
    assert (row["best_known"], row["best_known_gap"]) == (str(2 * OPTIMUM), "-0.5")


@pytest.mark.slow
def test_stored_rows_without_a_known_value_get_it_on_resuming(cli, publish):
    publish(OPTIMUM, OPTIMUM)
    command = ["compare", "qaplib:toy5", "--bound", "lap", "-o", "r.json", "--json"]
    (row,) = cli(*command).json["rows"]
    stored = {key: value for key, value in row.items() if not key.startswith("best_known")}
    Path("r.json").write_text(json.dumps({"rows": [stored]}))
    assert cli(*command, "--resume").json["rows"] == [row]


def test_the_summary_has_the_mean_gap_of_the_runs_with_an_assignment():
    gaps = {("a", "x"): 0.1, ("a", "y"): 0.04, ("b", "x"): 0.3, ("b", "y"): None}
    rows = tuple(qm.Row(*run, status="time_limit", best_known_gap=gap) for run, gap in gaps.items())
    summary = qm.Comparison(rows, len(rows), {}, {}).summary
    assert [line.best_known_gap for line in summary] == pytest.approx([0.2, 0.04, 0.17])

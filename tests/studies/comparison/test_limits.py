"""A study keeps to its time and its processors."""

import pytest

import qapmodels as qm
from qapmodels.solvers.backends.highs import HighsBackend
from qapmodels.studies import comparison
from tests.support import DATA, brute_force

PIGEONHOLE = DATA / "inputs" / "exactness" / "pigeonhole30.json"


@pytest.mark.parametrize(
    "choices",
    [{}, {"bounds": "lap"}, {"milps": "xia-yuan", "seed": [0, 1]}, {"bounds": "lap", "jobs": 2}],
    ids=["default-methods", "bound", "milp-with-seeds", "jobs"],
)
def test_rules_that_cannot_be_settled_in_time_give_rows_at_the_limit(choices):
    found = qm.compare(qm.read(PIGEONHOLE), time_limit=0.1, **choices)
    assert found.complete
    assert {(row.status, "rules" in row.note) for row in found.rows} == {("time_limit", True)}


def test_a_relabelled_problems_rules_are_settled_in_time_too(monkeypatch):
    monkeypatch.setattr(comparison, "decide_feasibility", lambda *_: True)
    (row,) = qm.compare(qm.read(PIGEONHOLE), bounds="lap", seed=1, time_limit=0.1).rows
    assert (row.status, "rules" in row.note) == ("time_limit", True)


def test_the_workers_reach_a_milp_solver(example, monkeypatch):
    threads, solve = [], HighsBackend.solve

    def watched(backend, model, settings):
        threads.append(settings.threads)
        return solve(backend, model, settings)

    monkeypatch.setattr(HighsBackend, "solve", watched)
    (row,) = qm.compare(example, milps="xia-yuan", workers=3).rows
    assert (row.objective, threads[-2:]) == (brute_force(example), [3, 3])


@pytest.mark.parametrize(("jobs", "share"), [(1, 6), (2, 4), (3, 2), (9, 1)])
def test_jobs_share_eight_processors(example, monkeypatch, jobs, share):
    shares = []

    def watched(runs, *_):
        shares.extend(run.threads for run in runs)
        return ()

    monkeypatch.setattr("qapmodels.solvers.runtime.processors.processors", lambda: 8)
    monkeypatch.setattr(comparison, "_measured", watched)
    qm.compare(example, bounds="lap", workers=6, jobs=jobs)
    assert shares == [share]

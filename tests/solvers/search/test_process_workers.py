"""The pyomo engine on several workers."""

import os
import signal
import threading
import time
from multiprocessing import active_children

import numpy as np
import pytest

import qapmodels as qm
from qapmodels.solvers.search import process_workers
from tests.support import all_costs, assert_solved, brute_force, ruled_problem

PROBLEM = qm.generate("uniform", 7)
ON_TWO = {"engine": "pyomo", "workers": 2}


@pytest.fixture
def tasks(monkeypatch, tune):
    """Have the processes ready for the first node. Return the futures of their subtrees."""
    tune(pyomo={"seconds_before_processes": 0, "task_seconds": 0.02})
    start, futures = process_workers.process_pool, []

    def start_and_wait(*arguments):
        pool = start(*arguments)
        submit = pool.submit

        def record(function, *task):
            future = submit(function, *task)
            if task:
                futures.append(future)
            else:
                future.exception()
            return future

        pool.submit = record
        return pool

    monkeypatch.setattr(process_workers, "process_pool", start_and_wait)
    yield futures
    assert not active_children()


def test_a_short_search_starts_no_process(monkeypatch, tune, notices, example):
    tune(pyomo={"seconds_before_processes": 60})
    monkeypatch.setattr(process_workers, "process_pool", None)
    assert_solved(example, qm.solve(example, **ON_TWO))
    assert notices() == ""


@pytest.mark.slow
def test_the_callback_hears_of_every_node_in_this_process(tasks):
    reports, options = [], qm.SearchOptions(penalties="subgradient")
    result = qm.solve(PROBLEM, bound="tdtsp", options=options, callback=reports.append, **ON_TWO)
    assert_solved(PROBLEM, result)
    assert sum(task.result().nodes for task in tasks) == result.nodes
    assert sum(report.bounded for report in reports) == result.nodes
    branched = {report.placed for report in reports if report.fate == "branched"}
    assert {report.placed[:-1] for report in reports} == branched


@pytest.mark.slow
def test_a_node_limit_is_exact_and_its_checkpoint_resumes(tasks, tmp_path):
    arguments = {"bound": "ilap", "checkpoint": tmp_path / "search", **ON_TWO}
    stopped = qm.solve(PROBLEM, node_limit=25, **arguments)
    assert (stopped.stop_reason, stopped.nodes) == ("node_limit", 25)
    assert stopped.bound <= brute_force(PROBLEM)
    assert_solved(PROBLEM, qm.solve(PROBLEM, **arguments))
    assert tasks


@pytest.mark.slow
def test_the_best_few_are_those_of_enumeration(tasks):
    result = qm.solve(PROBLEM, best=6, **ON_TWO)
    found = [alternative.objective for alternative in result.alternatives]
    assert found == sorted(all_costs(PROBLEM).values())[:6]
    assert tasks


@pytest.mark.slow
def test_dominance_keeps_the_optimum(tasks):
    problem, reports = qm.linear_ordering(qm.generate("uniform", 8).costs.flow), []
    assert_solved(problem, qm.solve(problem, bound="lap", callback=reports.append, **ON_TWO))
    assert any(report.fate == "dominated" for report in reports)
    assert tasks


@pytest.mark.slow
def test_pair_rules_hold(tasks):
    problem = next(filter(lambda each: each.root.feasible, map(ruled_problem, range(9))))
    assert_solved(problem, qm.solve(problem, **ON_TWO))
    assert tasks


@pytest.mark.slow
def test_ctrl_c_stops_the_search_and_its_processes(tasks):
    def interrupt_once(report):
        if report.placed == ():
            signal.raise_signal(signal.SIGINT)

    result = qm.solve(qm.generate("uniform", 12), callback=interrupt_once, **ON_TWO)
    assert result.stop_reason == "interrupted"
    assert tasks


def bound_that(misbehaves):
    """Return a valid bound, which misbehaves below the root."""

    def own(node):
        if node.placed:
            misbehaves()
        return 0

    return own


@pytest.mark.slow
def test_a_time_limit_does_not_wait_for_a_slow_node(tasks):
    result = qm.solve(PROBLEM, bound=bound_that(lambda: time.sleep(600)), time_limit=5, **ON_TWO)
    assert result.stop_reason == "time_limit"
    assert result.bound <= brute_force(PROBLEM)


@pytest.mark.slow
def test_the_error_of_a_users_bound_names_its_node_and_line(tasks):
    with pytest.raises(qm.SolverError, match=r"at .* own raised ZeroDivisionError.*1 / 0"):
        qm.solve(PROBLEM, bound=bound_that(lambda: 1 / 0), **ON_TWO)
    assert tasks


@pytest.mark.slow
def test_a_worker_that_dies_leaves_its_nodes_open(tasks, notices):
    ours = os.getpid()
    result = qm.solve(
        PROBLEM, bound=bound_that(lambda: os.getpid() == ours or os._exit(3)), **ON_TWO
    )
    assert (result.status, result.stop_reason) == ("feasible", "worker_failure")
    assert "exit code 3" in notices()
    assert tasks


@pytest.mark.slow
def test_a_bound_from_a_file_runs_in_the_processes(tasks, tmp_path, capfd):
    file = tmp_path / "mine.py"
    file.write_text("import numpy\ndef zero(node):\n    print('asked')\n    return numpy.sum(0)")
    problem = qm.generate("uniform", 4)
    assert qm.solve(problem, bound=f"{file}:zero", workers=2).objective == brute_force(problem)
    assert "asked" not in capfd.readouterr().out
    assert tasks


class Unloadable:
    def __reduce__(self):
        return np.load, ("a file that is not there",)


@pytest.mark.parametrize(
    "held",
    [
        pytest.param(threading.Lock(), id="not-to-be-pickled"),
        pytest.param(Unloadable(), id="not-to-be-unpickled", marks=pytest.mark.slow),
    ],
)
def test_a_bound_that_cannot_be_sent_stays_in_this_process(tasks, notices, held):
    problem = qm.generate("uniform", 4)
    result = qm.solve(problem, bound=bound_that(lambda: held), **ON_TWO)
    assert result.objective == brute_force(problem)
    assert "stays in one process" in notices()
    assert not tasks

"""Under a time limit, a search that cannot end gives way to the heuristic and to root bounds."""

import signal
import threading

import numpy as np
import pytest

import qapmodels as qm
from tests.support import (
    assert_solved,
    awkward_id,
    awkward_problem,
    brute_force,
    clustered_id,
    clustered_problem,
    sweep,
)


@pytest.fixture
def no_trial(tune):
    """Give up the search of a problem of any size at once."""
    tune(time_limit={"largest_always_searched": 0, "root_seconds": np.inf})


@pytest.mark.slow
def test_a_hopeless_search_gives_way_to_a_better_bound():
    problem = qm.generate("grid", 60)
    weak, strong = (bound.value for bound in qm.bounds(problem, ["lap", "eigenvalue"]).values())
    cost = qm.solve(problem, heuristic_only=True, iteration_limit=20_000).objective
    assert weak < strong
    result = qm.solve(problem, time_limit=20, gap_limit=1 - (weak + 3 * strong) / 4 / cost)
    assert (result.method, result.stop_reason) == ("heuristic+bounds", "gap_limit")
    assert strong <= result.bound < result.objective


def test_a_large_search_that_a_mask_makes_short_is_finished():
    costs, blocks = (
        qm.generate("uniform", 44).costs,
        np.concatenate([np.arange(26) // 2, 13 + np.arange(18)]),
    )
    forbidden = np.argwhere(blocks[:, None] != blocks).tolist()
    problem = qm.Problem.from_matrices(costs.flow, costs.distance, forbidden=forbidden)
    assert qm.solve(problem, time_limit=120).status == "optimal"


def both_ids(seed):
    return f"{awkward_id('negative', 6, seed)}, clustered {clustered_id(seed)}"


@pytest.mark.parametrize("seed", sweep(range(6), quick=2, name=both_ids))
def test_its_bound_is_valid_and_its_optimal_is_true(no_trial, seed):
    for problem in (awkward_problem("negative", 6, seed), clustered_problem(7, seed)):
        result = qm.solve(problem, time_limit=0.15, engine="compiled")
        if result.stop_reason == "completed":
            assert_solved(problem, result)
        else:
            assert problem.sign * result.bound <= problem.sign * brute_force(problem)


@pytest.mark.parametrize("watcher", ["checkpoint", "callback"])
def test_watching_a_run_does_not_change_its_method(no_trial, tmp_path, watcher):
    problem, watching = qm.generate("uniform", 12), {"checkpoint": tmp_path / "c", "callback": id}
    result = qm.solve(problem, time_limit=60, gap_limit=0.9, **{watcher: watching[watcher]})
    assert result.method == qm.solve(problem, time_limit=60, gap_limit=0.9).method
    assert result.method == "heuristic+bounds"


@pytest.mark.slow
def test_a_resumed_search_is_never_replaced(no_trial, tmp_path):
    problem, path = qm.generate("uniform", 8), tmp_path / "c"
    assert qm.solve(problem, time_limit=60, gap_limit=0.9, checkpoint=path).status == "feasible"
    result = qm.solve(problem, time_limit=60, checkpoint=path)
    assert result.method == "rlt1"
    assert_solved(problem, result)


@pytest.mark.slow
def test_a_signal_stops_it():
    def interrupt(result):
        if result.objective is not None and not sent.is_set():
            sent.set()
            signal.raise_signal(signal.SIGTERM)

    sent, problem = threading.Event(), qm.generate("uniform", 50)
    result = qm.solve(problem, heuristic_only=True, time_limit=600, progress=interrupt)
    assert (result.status, result.stop_reason) == ("feasible", "interrupted")

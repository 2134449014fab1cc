"""The compiled search. Most tests switch the heuristic off: it would hide a lost optimum."""

import os
import subprocess
import sys

import numpy as np
import pytest

import qapmodels as qm
from qapmodels.solvers.engines.compiled.symmetry import find_symmetries
from qapmodels.solvers.parameters import tuned
from qapmodels.solvers.runtime.deadline import Deadline
from qapmodels.studies.validation.enumeration import enumerated_optimum
from tests.support import (
    COSTS,
    GENERAL_BOUNDS,
    REPORT_BOUNDS,
    assert_solved,
    awkward_problem,
    crossed,
    in_turn,
    qaplib,
    reference,
    sweep,
    symmetric_id,
    symmetric_problem,
    traits_of,
)

UNAIDED = qm.SearchOptions(heuristic=False)
GRID = qm.generate("grid", 9).costs.distance
INSTANCES = ["nug12", "chr12a", "tai12b", "chr20a", "els19", "esc16a"]
LATER_INSTANCES = ["had12", "scr12", "tai12a", "nug15"]
OPTIONS = [
    qm.SearchOptions("depth-first", "given", heuristic=False),
    qm.SearchOptions("best-first", "weight", heuristic=False),
    qm.SearchOptions("depth-first", "variance", heuristic=False),
    qm.SearchOptions("best-first", "given", heuristic=True),
]


@pytest.mark.parametrize(("bound", "costs"), crossed(GENERAL_BOUNDS, COSTS, quick=8))
def test_every_search_equals_enumeration(bound, costs):
    for size in range(1, 7):
        seeds = range(len(OPTIONS))
        if bound.startswith("dnn"):  # it is slow, so each size gets just one of the options
            seeds = [in_turn(seeds, size)]
        for seed in seeds:
            problem = awkward_problem(costs, size, seed)
            assert_solved(problem, qm.solve(problem, bound=bound, options=OPTIONS[seed], seed=seed))


@pytest.mark.slow
@pytest.mark.parametrize("seed", sweep(range(60), quick=15, name=symmetric_id))
def test_symmetry_never_loses_the_optimum(seed):
    problem = symmetric_problem(seed)
    best = pytest.approx(enumerated_optimum(problem))
    for bound in (*REPORT_BOUNDS, "rlt1"):
        assert qm.solve(problem, bound=bound, options=UNAIDED).objective == best


@pytest.mark.slow
@pytest.mark.parametrize("bound", ["dnn", "dnn-cuts"])
@pytest.mark.parametrize("seed", sweep(range(6), quick=2, name=symmetric_id))
def test_symmetry_never_loses_the_optimum_with_the_dnn_bound(seed, bound):
    problem = symmetric_problem(seed)
    best = pytest.approx(enumerated_optimum(problem))
    assert qm.solve(problem, bound=bound, options=UNAIDED).objective == best


def test_symmetries_are_found_from_the_data_and_respect_its_details():
    flow = qm.generate("uniform", 6).costs.flow

    def counts(**details):
        root = qm.Problem.from_matrices(flow, GRID, **details).root
        facilities, locations = find_symmetries(root, Deadline())
        return len(set(facilities.classes)), len(locations.generators) + 1

    assert counts() == (7, 8)
    assert counts(fixed={0: 4}) == (6, 8)
    assert counts(fixed={0: 0}) == (6, 2)
    assert counts(forbidden={0: 1}) == (7, 2)
    assert counts(linear=np.arange(54).reshape(6, 9)) == (7, 1)


@pytest.mark.slow
@pytest.mark.parametrize(("flows", "seed"), crossed(["all-huge", "some-huge"], range(12), quick=2))
def test_costs_near_1e9_that_differ_by_1_are_told_apart(flows, seed):
    random, large = np.random.default_rng(seed), np.full((8, 8), 10**9)
    if flows == "some-huge":
        large *= random.integers(0, 3, (8, 8))
    problem = qm.Problem.from_matrices(large + random.integers(0, 2, (8, 8)), GRID[:8, :8])
    assert qm.solve(problem, bound="rlt1", options=UNAIDED).objective == enumerated_optimum(problem)


@pytest.mark.slow
@pytest.mark.parametrize("size", [16, 17, 18, 33])
def test_the_dual_ascent_agrees_with_the_lap_search_across_vector_boundaries(size):
    """Few allowed pairs keep the search short at sizes that need one, two and three vectors."""
    random = np.random.default_rng(size)
    allowed = (random.random((size, size)) < (3.5 if size < 20 else 1.8) / size) | np.eye(
        size, dtype=bool
    )
    problem = qm.generate("uniform", size).constrained(forbidden=np.argwhere(~allowed).tolist())
    lap, rlt1 = (qm.solve(problem, bound=bound, options=UNAIDED) for bound in ("lap", "rlt1"))
    assert (rlt1.status, rlt1.objective) == ("optimal", lap.objective)


@pytest.mark.slow
@pytest.mark.parametrize("bound", GENERAL_BOUNDS)
def test_splitting_the_dives_changes_nothing(bound):
    def tree():
        reports = []
        qm.solve(problem, bound=bound, workers=1, options=UNAIDED, callback=reports.append)
        return {(report.placed, report.bound) for report in reports if report.bounded}

    problem = qm.generate("uniform", 10 if bound not in REPORT_BOUNDS else 7, seed=3)
    whole = tree()
    with tuned(search={"dive_work": 0}):
        assert tree() == whole


@pytest.mark.slow
@pytest.mark.parametrize("bound", GENERAL_BOUNDS)
def test_nodes_without_their_warm_start_give_the_same_optimum(tune, bound):
    tune(search={"most_warm_nodes": 0, "best_first_dive_work": 0})
    problem, options = qm.generate("grid", 8), qm.SearchOptions("best-first", heuristic=False)
    result = qm.solve(problem, bound=bound, workers=3, options=options)
    assert result.objective == enumerated_optimum(problem)


@pytest.mark.slow
@pytest.mark.parametrize("name", sweep(INSTANCES + LATER_INSTANCES, quick=len(INSTANCES)))
def test_qaplib_optima_are_proved_without_the_heuristic(name):
    result = qm.solve(qaplib(name), options=UNAIDED)
    assert (result.status, result.objective) == ("optimal", reference("best_known")[name])


@pytest.mark.parametrize("seed", sweep(range(8), quick=3))
def test_a_huge_cost_among_fractional_ones_hides_no_better_assignment(seed):
    flow, distance = np.random.default_rng(seed).random((2, 7, 7))
    problem = qm.Problem.from_matrices(flow, distance, 1e13 * np.eye(7))
    best = pytest.approx(enumerated_optimum(problem), rel=1e-12)
    assert qm.solve(problem, options=UNAIDED).objective == best

    forbidden = qm.solve(problem.constrained(forbidden=enumerate(range(7))), options=UNAIDED)
    assert (forbidden.objective, forbidden.nodes < 100) == (best, True)


def test_one_worker_with_one_seed_repeats_exactly():
    first, again = (qm.solve(qm.generate("grid", 14), workers=1, seed=5) for _ in range(2))
    assert (first.nodes, first.assignment.tolist()) == (again.nodes, again.assignment.tolist())
    assert (first.engine, first.method) == ("compiled", "rlt1")


def test_auto_takes_the_cheap_bound_for_a_tree_of_flows():
    chain = qm.Problem.from_matrices(np.eye(9, k=1), GRID)
    assert qm.solve(chain).method == "lap"


@pytest.mark.parametrize(
    "seed", range(6), ids=lambda seed: traits_of(awkward_problem("negative", 7, seed))
)
def test_the_heuristic_finds_small_optima_within_the_allowed_pairs(seed):
    problem = awkward_problem("negative", 7, seed)
    found = qm.solve(problem, bound="ilap", node_limit=1, workers=1)
    assert found.objective == enumerated_optimum(problem)


def test_a_start_is_the_first_incumbent(engine):
    problem = qm.Problem.from_matrices(qm.generate("uniform", 3).costs.flow, GRID)
    result = qm.solve(problem, engine=engine, start=[8, 0, 2], node_limit=0)
    assert (result.status, result.assignment.tolist()) == ("feasible", [8, 0, 2])


def test_the_node_limit_holds_with_several_workers():
    assert qm.solve(qm.generate("uniform", 14), workers=3, node_limit=100).nodes == 100


@pytest.mark.slow
def test_a_large_problem_stops_with_an_assignment_and_a_bound():
    problem = qm.generate("uniform", 70)
    result = qm.solve(problem, node_limit=3)
    assert qm.bounds(problem, "lap")["lap"].value <= result.bound < result.objective
    with pytest.raises(qm.InputError, match="at most 50"):
        qm.solve(problem, bound="rlt1")


@pytest.mark.slow
def test_a_second_process_compiles_nothing_and_loads_no_pyomo(example):
    qm.solve(example)
    program = """
import logging, sys, qapmodels as qm
logging.basicConfig(level="INFO")
assert qm.solve(qm.generate("example")).objective == 17
assert "pyomo" not in sys.modules
"""
    run = subprocess.run([sys.executable, "-c", program], capture_output=True, check=True)
    assert run.stderr == b""


@pytest.mark.slow
def test_the_cache_moves_on_from_a_folder_that_cannot_be_written(tmp_path):
    (tmp_path / "file").touch()
    program = "from qapmodels.solvers.kernels.cache import *; print(cache_folder())"
    folders = {"NUMBA_CACHE_DIR": tmp_path / "file", "XDG_CACHE_HOME": tmp_path / "cache"}
    output = subprocess.check_output([sys.executable, "-c", program], env=os.environ | folders)
    assert output.decode().startswith(str(tmp_path / "cache" / "qapmodels"))

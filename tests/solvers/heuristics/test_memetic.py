"""The heuristic: its arithmetic against plain sums, and its answers against enumeration."""

from itertools import combinations

import numpy as np
import pytest

import qapmodels as qm
from qapmodels.solvers.heuristics.embedding import Embedding
from qapmodels.solvers.heuristics.landscape import Landscape
from qapmodels.solvers.heuristics.variation import Variation
from qapmodels.solvers.heuristics.walker import new_walk
from qapmodels.solvers.kernels.heuristics.annealing import anneal
from qapmodels.solvers.kernels.heuristics.tabu import tabu_search
from tests.support import (
    COSTS,
    awkward_problem,
    brute_force,
    sweep,
    symmetric_id,
    symmetric_problem,
)

ALONE = {"heuristic_only": True, "workers": 1}
CALM = np.zeros(1, dtype=np.int64)


def random_problem(kind, size=19):
    random = np.random.default_rng(1)
    flow, distance, linear = random.integers(-9, 30, (3, size, size))
    if kind == "four-index":
        others = 1 - np.eye(size)
        tensor = random.integers(-9, 30, (size,) * 4) * np.multiply.outer(others, others)
        return qm.Problem.from_tensor(tensor, linear=linear)
    if kind != "asymmetric":
        distance = distance + distance.T
    flow *= random.random(flow.shape) < (0.2 if kind == "sparse" else 1)
    return qm.Problem.from_matrices(flow, distance, linear=linear)


def swapped(layout, p, q):
    other = layout.astype(np.int64)
    other[[p, q]] = other[[q, p]]
    return other


def walk_on(landscape):
    walk = new_walk(landscape.terms, 9, has_table=landscape.has_table)
    walk.who[:] = walk.at[:] = np.arange(landscape.size)
    return walk


@pytest.mark.parametrize("kind", ["symmetric", "asymmetric", "sparse", "four-index"])
def test_each_tabu_iteration_makes_the_best_swap_that_is_not_banned(kind):
    landscape = Landscape(random_problem(kind).root)
    before = np.arange(19)
    for iterations in range(1, 7):  # all downhill, where a ban changes nothing
        tabu_search(landscape.terms, walk := walk_on(landscape), iterations, 4, CALM)
        best = min(landscape.cost(swapped(before, *pair)) for pair in combinations(range(19), 2))
        before = walk.who.astype(np.int64)
        assert landscape.cost(before) == best


@pytest.mark.parametrize("largest", [0, 300], ids=["without a table", "with a table"])
@pytest.mark.parametrize("kind", ["symmetric", "asymmetric", "sparse"])
def test_annealing_without_heat_ends_where_no_swap_helps(tune, kind, largest):
    tune(walks={"largest_with_table": largest})
    landscape = Landscape(random_problem(kind).root)
    walk, cold = walk_on(landscape), np.zeros(1, dtype=np.float32)
    anneal(landscape.terms, walk, cold, 1.0, (0.1, 0.1), (50_000, 1, 1), CALM)
    cost = landscape.cost(walk.who.astype(np.int64))
    assert all(
        landscape.cost(swapped(walk.who, *pair)) >= cost for pair in combinations(range(19), 2)
    )


@pytest.mark.slow
@pytest.mark.parametrize("costs", sweep(COSTS, quick=3))
def test_it_finds_what_enumeration_does(costs):
    for size, seed in [(1, 0), (2, 1), (3, 2), *((6, seed) for seed in range(8))]:
        problem = awkward_problem(costs, size, seed)
        result, optimum = qm.solve(problem, **ALONE, iteration_limit=40_000), brute_force(problem)
        if optimum is None:
            assert result.status == "infeasible"
        else:
            assert result.objective == pytest.approx(optimum, rel=1e-8, abs=0)
            assert problem.sign * (result.bound - optimum) <= 1e-12 * abs(optimum)


@pytest.mark.parametrize("seed", sweep(range(8), quick=4, name=symmetric_id))
def test_it_finds_the_optimum_among_identical_facilities(seed):
    problem = symmetric_problem(seed)
    found = qm.solve(problem, **ALONE, iteration_limit=40_000)
    assert found.objective == pytest.approx(qm.solve(problem).objective)


def test_huge_costs_do_not_drown_the_others():
    problem = qm.generate("uniform", 10)
    flow = problem.costs.flow.copy()
    flow[0, 1] = flow[2, 3] = 1e10
    problem = qm.Problem.from_matrices(flow, problem.costs.distance)
    assert (
        qm.solve(problem, **ALONE, iteration_limit=200_000).objective == qm.solve(problem).objective
    )


def test_one_worker_with_one_seed_repeats():
    problem = qm.generate("uniform", 45)
    first, again, other = (
        qm.solve(problem, **ALONE, iteration_limit=20_000, seed=seed) for seed in (1, 1, 2)
    )
    assert (first.status, first.stop_reason) == ("feasible", "iteration_limit")
    assert first.assignment.tolist() == again.assignment.tolist() != other.assignment.tolist()


def test_it_never_ends_above_its_start():
    problem = qm.generate("grid", 30)
    good = qm.solve(problem, **ALONE, iteration_limit=200_000)
    again = qm.solve(problem, **ALONE, iteration_limit=1, start=good.assignment)
    assert again.objective <= good.objective


def test_a_large_problem_keeps_to_its_mask(tune):
    tune(walks={"largest_with_table": 0})
    random, costs = np.random.default_rng(0), qm.generate("grid", 40).costs
    forbidden = np.argwhere((random.random((40, 40)) < 0.7) & ~np.eye(40, dtype=bool)).tolist()
    problem = qm.Problem.from_matrices(
        costs.flow, costs.distance, forbidden=forbidden, fixed=[(3, 3)]
    )
    at = qm.solve(problem, heuristic_only=True, iteration_limit=20_000).assignment
    assert at[3] == 3
    assert not any(at[i] == p for i, p in forbidden)


def test_a_drawing_finds_a_grid_that_noisy_distances_hide():
    random, points = np.random.default_rng(0), np.array(list(np.ndindex(7, 9)))
    touches = np.abs(points[:, None] - points).sum(axis=2) == 1
    flow, noise = (np.triu(random.integers(least, 11, touches.shape), 1) for least in (1, 2))
    problem = qm.Problem.from_matrices(flow * touches, np.where(touches, 1, noise + noise.T))
    landscape = Landscape(problem.selected(*map(random.permutation, (63, 63))).root)
    embedding = Embedding.of(landscape)
    least = min(landscape.cost(embedding.layout(random)) for _ in range(24))
    assert least == (flow * touches).sum()


@pytest.mark.parametrize("seed", [1, 2, 3], ids=symmetric_id)
def test_variations_are_permutations(seed):
    variation, random = (
        Variation(Landscape(symmetric_problem(seed).square)),
        np.random.default_rng(0),
    )
    for _ in range(30):
        first, second = random.permutation(8), random.permutation(8)
        children = variation.mixed(first, second, random), variation.shaken(first, random)
        for child in (*children, variation.traded(first, random)):
            assert sorted(child) == list(range(8))


@pytest.mark.parametrize(
    "flags",
    [
        "--heuristic-only --bound lap",
        "--heuristic-only --no-heuristic",
        "--heuristic-only --proof p",
        "--heuristic-only --estimate",
        "--heuristic-only --time-limit inf",
        "--heuristic-only --iteration-limit -1",
        "--iteration-limit 5",
    ],
)
def test_options_that_clash_are_refused(cli, example, flags):
    qm.write(example, "a.json")
    run = cli("solve", "a.json", *flags.split())
    assert (run.code, run.err.count("\n")) == (2, 1)

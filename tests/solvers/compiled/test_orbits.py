from itertools import permutations

import numpy as np
import pytest

import qapmodels as qm
from qapmodels.problem.structure.symmetry import coloured_graphs
from qapmodels.solvers.search.nodes import Fate
from tests.support import sweep

UNAIDED = qm.SearchOptions(heuristic=False)


def cube(dimensions, seed=0):
    corners = np.random.default_rng(seed).permutation(2**dimensions)
    return np.bitwise_count(corners[:, None] ^ corners).astype(int)


def generated(generators):
    known, fresh = set(), {tuple(range(generators.shape[1]))}
    while fresh := fresh - known:
        known |= fresh
        fresh = {tuple(g[list(element)].tolist()) for g in generators for element in fresh}
    return known


def test_the_generators_give_the_group_that_enumeration_finds():
    distance = cube(3)
    _, locations = coloured_graphs(qm.Problem.from_matrices(np.ones((2, 2)), distance).root)
    every = np.array(list(permutations(range(8))))
    keeps = (distance[every[:, :, None], every[:, None]] == distance).all(axis=(1, 2))
    assert generated(locations.generators) == set(map(tuple, every[keeps].tolist()))


def test_orbital_branching_keeps_one_child_per_orbit_of_a_group_too_large_to_list():
    """On a cube, two corners are alike if they lie alike within each class of coordinates."""
    corners = np.random.default_rng(0).permutation(128)
    flow, reports = qm.generate("uniform", 4).costs.flow, []
    problem = qm.Problem.from_matrices(flow, cube(7))
    qm.solve(problem, bound="lap", options=UNAIDED, workers=1, callback=reports.append)
    branched = [report.placed for report in reports if report.fate is Fate.BRANCHED]
    assert max(map(len, branched)) >= 2
    for placed in branched:
        taken = corners[[p for _, p in placed]]
        bits = ((taken ^ taken[:1])[:, None] >> np.arange(7)) & 1
        orbits = np.prod(np.unique(bits.T, axis=0, return_counts=True)[1] + 1) if placed else 1
        children = [r for r in reports if r.placed and r.placed[:-1] == placed]
        assert sum(child.fate is not Fate.SYMMETRIC for child in children) == orbits - len(placed)


def test_identical_facilities_are_tried_on_each_set_of_locations_once():
    distance, reports = qm.generate("uniform", 14).costs.distance, []
    problem = qm.Problem.from_matrices(np.ones((6, 6)), distance)
    qm.solve(problem, bound="lap", options=UNAIDED, callback=reports.append)
    sets = [
        frozenset(p for i, p in r.placed if i < 6)
        for r in reports
        if r.bounded and r.placed and r.placed[-1][0] < 6
    ]
    assert len(sets) == len(set(sets)) > 20


@pytest.mark.parametrize("seed", sweep(range(6), quick=3))
def test_a_shuffled_cube_has_the_optimum_of_the_search_without_symmetries(monkeypatch, seed):
    random = np.random.default_rng(seed)
    kinds = random.integers(0, 4, 6)
    problem = qm.Problem.from_matrices(
        random.integers(0, 5, (4, 4))[kinds][:, kinds], cube(4, seed)
    )
    found = qm.solve(problem, bound="lap", options=UNAIDED)
    monkeypatch.setattr(
        "qapmodels.solvers.engines.compiled.engine._usable_symmetries", lambda *_: None
    )
    plain = qm.solve(problem, bound="lap", options=UNAIDED)
    assert (found.objective, found.nodes < plain.nodes) == (plain.objective, True)

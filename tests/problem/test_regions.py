import numpy as np
import pytest

import qapmodels as qm
from qapmodels.problem.structure.regions import find_regions, regions_of


def as_sets(regions):
    return {frozenset(np.flatnonzero(region ^ region[0]).tolist()) for region in regions}


@pytest.mark.parametrize("factor", [1.0, -0.1])
def test_the_regions_of_a_shuffled_grid_are_the_sides_of_its_lines(factor):
    row, column = np.divmod(np.random.default_rng(0).permutation(20), 5)
    distance = abs(row[:, None] - row) + abs(column[:, None] - column)
    sides = [row < k for k in range(1, 4)] + [column < k for k in range(1, 5)]
    assert as_sets(find_regions(factor * distance)) == as_sets(sides)


def test_clusters_are_the_weightiest_regions():
    random = np.random.default_rng(1)
    cluster = random.permutation(18) % 2 == 0
    points = 100 * cluster[:, None] + 10 * random.random((18, 2))
    distance = np.linalg.norm(points[:, None] - points, axis=2)
    assert as_sets(find_regions(distance)[:1]) == as_sets([cluster])


def test_noise_has_none_and_the_distances_may_be_either_matrix():
    costs = qm.generate("grid", 12).costs
    assert not len(find_regions(qm.generate("uniform", 20).costs.distance))
    transposed, regions = regions_of(qm.Problem.from_matrices(costs.distance, costs.flow).root)
    assert (transposed, as_sets(regions)) == (True, as_sets(find_regions(costs.distance)))

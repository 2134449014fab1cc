import networkx as nx
import numpy as np
import pytest

from qapmodels.solvers.backends.highs import Solver
from qapmodels.solvers.bounds.picard_queyranne.network import (
    END,
    ORIGIN,
    path_length,
    shortest_paths,
)
from qapmodels.solvers.bounds.picard_queyranne.tdtsp_model import build_shortest_path
from qapmodels.solvers.engines.loading import load_bound
from qapmodels.solvers.runtime.deadline import Deadline
from tests.support import awkward_id, awkward_problem


def test_the_network_has_an_origin_n_phases_and_an_end(example):
    network = load_bound("tdtsp").network(example.root, Deadline())
    assert [len(phase) for phase in nx.topological_generations(network)] == [1, 4, 4, 4, 4, 1]
    assert network.number_of_edges() == 4 + 3 * 4 * 3 + 4


SEEDS = [seed for seed in range(12) if awkward_problem("negative", 4, seed).root.feasible][:8]


@pytest.mark.parametrize("seed", SEEDS, ids=lambda seed: awkward_id("negative", 4, seed))
def test_labels_and_the_lp_agree_with_all_paths_at_any_penalties(seed):
    root = awkward_problem("negative", 4, seed).root
    network = load_bound("tdtsp").network(root, Deadline())
    paths = [tuple(path[1:-1]) for path in nx.all_simple_paths(network, ORIGIN, END)]
    solver, random = Solver(build_shortest_path(network)), np.random.default_rng(seed)
    for _ in range(3):
        penalties = {i: random.uniform(-50, 50) for i in network.graph["facilities"]}
        lengths = {
            path: path_length(network, path)
            + sum(penalties[i] for i, _ in path)
            - sum(penalties.values())
            for path in paths
        }
        solver.model.penalty.store_values(penalties)
        assert solver.optimum(Deadline()) == pytest.approx(min(lengths.values()))
        for reverse, phase in ((False, -1), (True, 0)):
            labelled = shortest_paths(network, penalties, reverse=reverse)
            assert labelled.keys() == {path[phase] for path in paths}
            for node, (label, path) in labelled.items():
                through = min(length for other, length in lengths.items() if other[phase] == node)
                assert label == pytest.approx(through) == lengths[path]

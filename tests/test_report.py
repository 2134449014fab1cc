"""The figures of Picard and Queyranne's example. They list the facility at each location."""

import networkx as nx
import numpy as np
import pytest

import qapmodels as qm
from qapmodels.solvers.backends.highs import Solver
from qapmodels.solvers.bounds.picard_queyranne.network import END, ORIGIN, path_length
from qapmodels.solvers.bounds.picard_queyranne.tdtsp_model import (
    build_exact_tdtsp,
    build_shortest_path,
)
from qapmodels.solvers.engines.loading import load_bound, load_cost_tables
from qapmodels.solvers.runtime.deadline import Deadline
from tests.support import REPORT_BOUNDS, reference

TABLES = reference("example_tables")


def path(*facilities):
    return tuple((facility - 1, location) for location, facility in enumerate(facilities))


def network_of(example, name):
    return load_bound(name).network(example.root, Deadline())


@pytest.mark.parametrize("bound", REPORT_BOUNDS)
def test_the_optimum_is_17_at_2_3_4_1(example, engine, bound):
    result = qm.solve(example, bound=bound, engine=engine)
    assert result.objective == 17
    assert (np.argsort(result.assignment) + 1).tolist() == [2, 3, 4, 1]


def test_3_1_4_2_costs_32(example):
    assert qm.evaluate(example, np.argsort([3, 1, 4, 2])) == 32


@pytest.mark.parametrize(
    ("name", "key", "entry", "length"),
    [("lap", "table_iv_b", 6, 19), ("ilap", "table_vi_b_prime", 11, 24)],
)
def test_tables_iv_and_vi(example, engine, name, key, entry, length):
    table = load_cost_tables(name, engine).placements(example.root, Deadline())
    assert table.tolist() == TABLES[key]
    assert table[0, 1] == entry
    assert sum(table[placement] for placement in path(3, 1, 4, 2)) == length
    assert qm.bounds(example, name, engine=engine)[name].value == TABLES["bounds"][name] == 13


@pytest.mark.parametrize(
    ("name", "key", "entry", "length", "shortest"),
    [("tdtsp", "table_viii_c", 6, 25, 16), ("tdtsp-triangular", "table_x_d", 11, 29, 15)],
)
def test_tables_viii_and_x(example, engine, name, key, entry, length, shortest):
    arcs, last = load_cost_tables(name, engine).arcs(example.root, Deadline())
    assert np.where(np.isinf(arcs), None, arcs).tolist() == TABLES[key]["arcs"]
    assert last.tolist() == TABLES[key]["last"]
    assert arcs[1, 0, 3] == entry

    network = network_of(example, name)
    assert path_length(network, path(3, 1, 4, 2)) == length
    assert path_length(network, path(2, 3, 4, 3)) == shortest
    assert path_length(network, path(2, 3, 4, 1)) == 16


@pytest.mark.parametrize("name", ["tdtsp", "tdtsp-triangular"])
def test_the_three_levels_of_the_tdtsp_bounds(example, engine, name):
    network, levels = network_of(example, name), TABLES["bounds"][name]
    assert nx.bellman_ford_path_length(network, ORIGIN, END, "length") == levels["no_penalties"]
    assert Solver(build_shortest_path(network)).optimum(Deadline()) == levels["no_penalties"]
    best = qm.bounds(example, name, engine=engine)[name].value
    assert best == pytest.approx(levels["best_penalties"])

    exact = Solver(build_exact_tdtsp(network))
    assert exact.optimum(Deadline()) == pytest.approx(levels["best_permutation"])
    flows = zip(network.edges, exact.values(exact.model.flow.values()), strict=True)
    assert [head for (_, head), flow in flows if flow > 0.5] == [*path(2, 3, 4, 1), END]


def test_the_triangular_search_must_branch_because_16_is_below_17(example):
    reports = []
    qm.solve(example, bound="tdtsp-triangular", engine="pyomo", callback=reports.append)
    root = reports[0]
    assert (root.fate, root.bound, root.incumbent) == ("branched", pytest.approx(16), 17)

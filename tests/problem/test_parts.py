import numpy as np
import pytest

import qapmodels as qm
from qapmodels.problem.structure.parts import split_flows
from tests.support import DATA, assert_solved, crossed


def two_blocks(flows, extra, seed):
    """Return a triangle with a tail, on eight locations."""
    random = np.random.default_rng(seed)
    links = np.array([[0, 1, 1, 0], [1, 0, 1, 0], [0, 1, 0, 1], [0, 0, 1, 0]])
    flow = links * random.choice([-2, 1, 3, 4], (4, 4))
    if flows == "fractional":
        flow = flow * 0.1
    extras = {
        "plain": {},
        "linear": {"linear": random.integers(-3, 4, (4, 8))},
        "forbidden": {"forbidden": {0: 1}},
        "maximize": {"maximize": True},
    }
    return qm.Problem.from_matrices(flow, random.integers(0, 5, (8, 8)), **extras[extra])


@pytest.mark.parametrize("flows", ["whole", "fractional"])
@pytest.mark.parametrize(
    ("extra", "seed"), crossed(["plain", "linear", "forbidden", "maximize"], range(4), quick=4)
)
def test_the_bound_by_parts_never_hides_the_optimum(tune, flows, extra, seed):
    tune(auto={"largest_unsplit": 0})
    problem = two_blocks(flows, extra, seed)
    assert [len(part.facilities) for part in split_flows(problem.root)[1]] == [2, 3]
    assert_solved(problem, qm.solve(problem, options=qm.SearchOptions(heuristic=False)))


@pytest.mark.slow
def test_it_proves_what_the_search_of_the_whole_would_take_long_for():
    """Each of six triangles on a grid has a perimeter of at least 4, and can have that."""
    problem = qm.Problem.from_matrices(
        np.kron(np.eye(6), np.ones((3, 3))), qm.generate("grid", 49).costs.distance
    )
    result = qm.solve(problem)
    assert (result.status, result.objective) == ("optimal", 6 * 2 * 4)


def test_flows_without_room_are_not_split():
    assert split_flows(qm.generate("sparse", 10).root)[1] == []


@pytest.mark.parametrize("tiny", [1e-25, -1e-25], ids=["positive", "negative"])
def test_a_part_too_small_to_solve_counts_with_its_trivial_bound(tiny):
    flow = np.zeros((4, 4))
    flow[0, 1], flow[2, 3] = 1, tiny
    line = abs(np.arange(8)[:, None] - np.arange(8))
    constant, parts = split_flows(qm.Problem.from_matrices(flow, line).root)
    assert constant == min(tiny * 1, tiny * 7)
    assert [part.costs.flow.max() for part in parts] == [1]


def test_a_tiny_part_does_not_refuse_the_whole(cli):
    path = DATA / "inputs" / "exactness" / "tiny_part.json"
    run = cli("solve", path, "--time-limit", 20, "--json")
    assert (run.code, run.json["objective"]) == (0, 1)

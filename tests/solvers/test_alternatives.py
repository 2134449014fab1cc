"""The K best assignments, against enumeration."""

from itertools import permutations

import numpy as np
import pytest

import qapmodels as qm
from tests.support import all_costs, ruled_id, ruled_problem, sweep


def distinct_costs(problem):
    """Return the costs of all layouts, best first, with one for each set of symmetric ones."""
    costs, (m, n) = all_costs(problem), problem.costs.shape
    flow, distance = problem.costs.flow, problem.costs.distance

    def symmetries(matrix, image_of):
        maps = (np.array(image) for image in permutations(range(len(matrix))))
        kept = (image for image in maps if (matrix[np.ix_(image, image)] == matrix).all())
        return [s for s in kept if all(costs.get(image_of(at, s)) == costs[at] for at in costs)]

    rows = symmetries(flow * (1 - np.eye(m)), lambda at, s: tuple(np.array(at)[s]))
    columns = symmetries(distance * (1 - np.eye(n)), lambda at, s: tuple(s[list(at)]))
    firsts = {min(tuple(c[np.array(at)[r]]) for r in rows for c in columns) for at in costs}
    return sorted((costs[at] for at in firsts), reverse=problem.maximize)


def check(problem, count, **how):
    result = qm.solve(problem, best=count, **how)
    assert result.status == "optimal"
    assert [a.objective for a in result.alternatives] == distinct_costs(problem)[:count]
    assert all(all_costs(problem)[tuple(at)] == cost for cost, at in result.alternatives[-3:])
    assert result.objective == result.alternatives[0].objective


SHOPS = {
    "twins on a grid": (1, [0, 0, 1, 2, 3, 4], (2, 3), False),
    "a spare location, maximized": (2, range(5), (2, 3), True),
    "a grid": (0, range(6), (2, 3), False),
    "a line": (3, range(6), (1, 6), False),
}


@pytest.mark.parametrize("bound", ["auto", "lap", "ilap", "tdtsp", "rlt1", "dnn"])
@pytest.mark.parametrize("shop", sweep(SHOPS, quick=2))
def test_the_list_is_that_of_enumeration_without_symmetric_solutions(bound, shop):
    seed, kinds, floor, maximize = SHOPS[shop]
    flow = np.random.default_rng(seed).integers(0, 9, (6, 6))[np.ix_(kinds, kinds)]
    problem = qm.Problem.from_matrices(flow, qm.grid(*floor), maximize=maximize)
    options = qm.SearchOptions(heuristic=bound == "auto")
    check(problem, 5 if bound == "dnn" else 25, bound=bound, engine="compiled", options=options)


def test_the_pyomo_engine_lists_them_too_and_all_if_there_are_few():
    problem = qm.Problem.from_matrices(qm.generate("uniform", 4).costs.flow, qm.grid(2, 2))
    assert len(distinct_costs(problem)) == 3
    for engine in ("pyomo", "compiled"):
        check(problem, 10, engine=engine)
    check(qm.generate("uniform", 5), 7, engine="pyomo")


@pytest.mark.parametrize("seed", sweep(range(30), quick=13, name=ruled_id))
def test_under_rules_no_cost_is_missing_and_no_layout_comes_twice(seed):
    problem = ruled_problem(seed)
    listed = qm.solve(problem, best=8, engine="compiled").alternatives
    costs = sorted(
        {round(cost, 6) for cost in all_costs(problem).values()}, reverse=problem.maximize
    )
    found = list(dict.fromkeys(round(cost, 6) for cost, _ in listed))
    assert found == costs[: len(found) if len(listed) == 8 else None]
    assert len({tuple(at) for _, at in listed}) == len(listed)


@pytest.mark.parametrize(
    "other",
    [{"best": 0}, {"proof": "a.proof"}, {"checkpoint": "a.json"}, {"milp": "auto"}],
    ids=str,
)
def test_what_is_about_one_assignment_is_refused(other):
    with pytest.raises(qm.InputError):
        qm.solve(qm.generate("grid", 4), **{"best": 3} | other)

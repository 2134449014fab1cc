"""The K best assignments, against enumeration."""

from itertools import permutations

import numpy as np
import pytest

import qapmodels as qm
from tests.support import all_costs, ruled_problem


def distinct_costs(problem):
    """Return the costs of all layouts, best first, with one for each set of mirror images."""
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


@pytest.mark.parametrize("bound", ["auto", "lap", "ilap", "tdtsp", "rlt1", "dnn"])
@pytest.mark.parametrize("seed", range(4))
def test_the_list_is_that_of_enumeration_without_mirror_images(bound, seed):
    random = np.random.default_rng(seed)
    kinds = [range(6), [0, 0, 1, 2, 3, 4], range(5), range(6)][seed]
    flow = random.integers(0, 9, (6, 6))[np.ix_(kinds, kinds)]
    problem = qm.Problem.from_matrices(
        flow, qm.grid(*[(2, 3), (1, 6)][seed == 3]), maximize=seed == 2
    )
    options = qm.SearchOptions(heuristic=bound == "auto")
    check(problem, 5 if bound == "dnn" else 25, bound=bound, engine="compiled", options=options)


def test_the_pyomo_engine_lists_them_too_and_all_if_there_are_few():
    problem = qm.Problem.from_matrices(qm.generate("uniform", 4).costs.flow, qm.grid(2, 2))
    assert len(distinct_costs(problem)) == 3
    for engine in ("pyomo", "compiled"):
        check(problem, 10, engine=engine)
    check(qm.generate("uniform", 5), 7, engine="pyomo")


@pytest.mark.parametrize("seed", range(30))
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
    "other", [{"best": 0}, {"proof": "a.proof"}, {"checkpoint": "a.json"}, {"milp": "auto"}]
)
def test_what_is_about_one_assignment_is_refused(other):
    with pytest.raises(qm.InputError):
        qm.solve(qm.generate("grid", 4), **{"best": 3} | other)

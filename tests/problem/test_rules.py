"""Stating rules, breaking them, and why they clash."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

import qapmodels as qm
from qapmodels.solvers.results.feasibility import explain_infeasibility
from tests.support import all_costs, keeps_rules, ruled_id, ruled_problem, sweep

SHOP = qm.Problem.from_matrices(np.ones((6, 6)), qm.grid(2, 3), facilities="ABCDEF")


@pytest.mark.parametrize("seed", sweep(range(60), quick=20, name=ruled_id))
def test_a_layout_is_found_if_and_only_if_there_is_one(seed):
    problem = ruled_problem(seed)
    at, costs = problem.square.any_permutation, all_costs(problem)
    assert (at is not None) == bool(costs)
    if costs:
        cost = costs[tuple(problem.from_square(at))]
        assert problem.sign * problem.square.cost(at) == pytest.approx(cost)


@pytest.mark.slow
@pytest.mark.parametrize("seed", sweep(range(12), quick=3))
def test_no_fewer_rules_clash_than_those_that_are_named(seed):
    random = np.random.default_rng(seed)
    pairs = [random.permutation(6)[:2] for _ in range(9)]
    problem = SHOP.constrained(
        within=[(*pair, 1) for pair in pairs[:6]], apart=[(*pair, 3) for pair in pairs[6:]]
    )
    named = [rule for rule in problem.rules if str(rule) in explain_infeasibility(problem)]
    layouts = [list(at) for at in all_costs(SHOP)]
    kept = {
        r: {k for k, at in enumerate(layouts) if keeps_rules(replace(SHOP, rules=(r,)), at)}
        for r in problem.rules
    }
    assert not set.intersection(*(kept[rule] for rule in named))
    for fewer in combinations(kept.values(), len(named) - 1):
        assert set.intersection(*fewer)


@pytest.mark.slow
def test_a_clash_is_in_the_users_words_and_hides_behind_no_other_rules():
    floor = qm.Problem.from_matrices(np.ones((30, 30)), qm.grid(5, 6))
    others = [(k, k + 1, 1) for k in range(0, 16, 2)]
    result = qm.solve(floor.constrained(within=[*others, (27, 28, 1), (28, 29, 1), (27, 29, 1)]))
    assert result.status == "infeasible"
    assert result.explanation.startswith(
        "these 3 rules cannot all hold: '28' and '29' are at most 1"
    )
    fixed = SHOP.constrained(fixed={"A": "R1C1"}, current=[1, 0, 2, 3, 4, 5], max_moves=1)
    assert "at most 1 facility moves; 'A' is fixed to 'R1C1'" in qm.solve(fixed).explanation
    assert "hold 5 facilities" in qm.solve(SHOP.constrained(capacity={"R1C1": 0})).explanation


def test_a_layout_that_breaks_rules_is_costed_and_they_are_listed():
    problem = SHOP.constrained(
        within=[("A", "F", 1), ("A", "B", 1)],
        only={"C": ["R2C1"]},
        capacity={"R1C2": 1},
        current=range(6),
        max_moves=0,
    )
    assert qm.evaluate(problem, [0, 1, 1, 3, 4, 5]) == 44
    assert qm.broken_rules(problem, [0, 1, 1, 3, 4, 5]) == [
        "'A' and 'F' are at most 1 apart, but here they are 3 apart",
        "'C' is only at 'R2C1', but here it is at 'R1C2'",
        "at most 0 facilities move, but here that number is 1",
        "'R1C2' holds at most 1, but here it has 2",
    ]


def test_a_rule_holds_in_both_directions_and_allows_for_rounding():
    problem = qm.Problem.from_matrices(np.ones((2, 2)), [[0, 0.1 + 0.2], [0.1, 0]])
    assert not qm.broken_rules(problem.constrained(within=[(0, 1, 0.3)]), [0, 1])
    assert qm.broken_rules(problem.constrained(within=[(1, 0, 0.2)]), [0, 1])
    assert qm.broken_rules(problem.constrained(apart=[(0, 1, 0.2)]), [0, 1])


@pytest.mark.parametrize(
    ("rules", "cause"),
    [
        ({"within": [("A", "B")]}, "two facilities and a distance"),
        ({"within": [("A", "A", 1)]}, "twice"),
        ({"apart": [("A", "B", float("nan"))]}, "need a distance"),
        ({"apart": [("A", "Z", 1)]}, "unknown facility 'Z'"),
        ({"only": {"A": ["R9C9"]}}, "unknown location"),
        ({"capacity": {"R1C1": 1.5}}, "whole number"),
        ({"max_moves": 2}, "needs the current layout"),
        ({"current": range(6), "max_moves": -1}, "0 or more"),
        ({"current": {"A": "R1C1"}}, "no location to 'B'"),
    ],
)
def test_a_bad_rule_is_refused_with_its_cause(rules, cause):
    with pytest.raises(qm.InputError, match=cause):
        SHOP.constrained(**rules)


def test_four_index_costs_take_capacities_but_no_rule_on_distances():
    costs = np.random.default_rng(0).integers(0, 9, (4, 4, 2, 2)) * (1 - np.eye(4))[..., None, None]
    problem = qm.Problem.from_tensor(costs, capacity=2)
    assert qm.solve(problem).objective == min(all_costs(problem).values())
    with pytest.raises(qm.InputError, match="needs distances"):
        problem.constrained(within=[(0, 1, 1)])


@pytest.mark.parametrize("seed", range(12), ids=lambda seed: ruled_id(seed, 5))
def test_rules_survive_files_and_a_new_order(seed, tmp_path):
    problem = ruled_problem(seed, 5)
    for name in ("a.json", "a.npz"):
        qm.write(problem, tmp_path / name)
        again = qm.read(tmp_path / name)
        assert (all_costs(again), again.current) == (all_costs(problem), problem.current)
    shuffled = problem.selected(*map(np.random.default_rng(0).permutation, problem.costs.shape))
    assert sorted(all_costs(shuffled).values()) == pytest.approx(
        sorted(all_costs(problem).values())
    )


@pytest.mark.parametrize(
    "rule", [{"apart": [(0, 1, 2)]}, {"capacity": 2}, {"current": range(4)}], ids=str
)
def test_a_file_that_cannot_hold_a_rule_is_refused(rule, tmp_path):
    with pytest.raises(qm.InputError, match="cannot hold"):
        qm.write(qm.generate("grid", 4).constrained(**rule), tmp_path / "a.dat")
    assert not list(tmp_path.iterdir())

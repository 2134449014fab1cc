"""Rules that are hard to settle hold up neither a limit nor an answer."""

import signal
from itertools import combinations

import numpy as np
import pytest

import qapmodels as qm
from qapmodels.problem.assessment.clashes import ClashSearch
from qapmodels.solvers.results.feasibility import explain_infeasibility
from tests.support import DATA, keeps_rules, sweep

EXACTNESS = DATA / "inputs" / "exactness"


@pytest.fixture(scope="module")
def planted():
    """Return 1,000 tight rules on a 7 x 7 floor, and the layout that they were read from."""
    random = np.random.default_rng(0)
    free = qm.generate("grid", 49)
    layout, pairs = random.permutation(49), random.permutation(list(combinations(range(49), 2)))
    ways = [(i, j, free.costs.distance[layout[i], layout[j]]) for i, j in pairs[:1000]]
    return free.constrained(apart=ways), layout


METHODS = {
    "heuristic": {"heuristic_only": True, "iteration_limit": 1},
    "unaided search in another order": {
        "node_limit": 1,
        "options": qm.SearchOptions(order="variance", heuristic=False),
    },
    "search": {"node_limit": 1},
    "search in another order": {"node_limit": 1, "options": qm.SearchOptions(order="variance")},
}


@pytest.mark.slow
@pytest.mark.parametrize("method", sweep(METHODS, quick=2))
@pytest.mark.parametrize("given_as", ["start", "current"])
def test_a_known_layout_settles_the_rules(monkeypatch, planted, given_as, method):
    monkeypatch.delattr("qapmodels.problem.square.feasibility._Backtracking")
    problem, layout = planted
    if given_as == "current":
        result = qm.solve(problem.constrained(current=layout), **METHODS[method])
    else:
        result = qm.solve(problem, start=layout, **METHODS[method])
    assert keeps_rules(problem, result.assignment.tolist())
    assert result.objective <= qm.evaluate(problem, layout)


def test_a_contradiction_is_found_among_rules_that_are_hard_to_settle():
    explanation = explain_infeasibility(qm.read(EXACTNESS / "contradiction30.json"))
    assert explanation.startswith("these 2 rules cannot all hold: 'F0' and 'F1' are at most 1")


def test_ctrl_c_ends_the_explanation_and_keeps_the_answer(cli, monkeypatch):
    def endless(*_):
        signal.raise_signal(signal.SIGINT)
        while True:
            pass

    monkeypatch.setattr(ClashSearch, "_smallest", endless)
    run = cli("solve", EXACTNESS / "crowded_grid.json")
    assert "Infeasible: these" in run.out
    assert "there was no time to look for fewer" in run.out

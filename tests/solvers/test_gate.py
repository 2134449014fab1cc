"""A method that is wrong gives an error, and never an answer."""

import math
from dataclasses import replace

import numpy as np
import pytest

import qapmodels as qm
from qapmodels.solvers.results.result import result_of
from qapmodels.solvers.results.status import Method, SearchStatus
from qapmodels.solvers.runtime.deadline import Deadline
from qapmodels.views.sentences import describe

# Along a line, 0-1-2-3 costs 6, which is the optimum, and 1-0-2-3 costs 8.
CHAIN = qm.Problem.from_matrices(np.eye(4, k=1) + np.eye(4, k=-1), qm.grid(1, 4))
BEST, WORSE = np.arange(4), np.array([1, 0, 2, 3])
RIGHT = SearchStatus(BEST, 6.0, 1, "completed")

WRONG = {
    "no permutation": (CHAIN, {"assignment": np.array([0, 0, 1, 2])}, "no assignment"),
    "a forbidden pair": (CHAIN.constrained(forbidden=[(0, 0)]), {}, "forbidden"),
    "a fixed pair": (CHAIN.constrained(fixed=[(0, 3)]), {}, "is fixed to"),
    "a pair rule": (CHAIN.constrained(apart=[(0, 1, 2)]), {}, "at least 2 apart"),
    "too many moves": (CHAIN.constrained(current=WORSE, max_moves=1), {}, "at most 1 facility"),
    "a dearer assignment": (CHAIN, {"assignment": WORSE}, "8 is called optimal"),
    "a bound past the cost": (CHAIN, {"bound": 8.0, "stop_reason": "time_limit"}, "the bound 8"),
    "a bound that is NaN": (CHAIN, {"bound": math.nan}, "not a number"),
    "a false infeasible": (CHAIN, {"assignment": None, "bound": math.inf}, "is infeasible, but"),
    "infeasible with a bound": (CHAIN, {"assignment": None}, "is called infeasible"),
    "worse than today": (
        CHAIN.constrained(current=BEST),
        {"assignment": WORSE, "bound": 8.0},
        "an assignment costs 6",
    ),
    "a changed runner-up": (CHAIN, {"pool": [(6.0, BEST), (6.0, WORSE)]}, "found at 6 costs 8"),
}


def test_a_right_answer_passes():
    result = result_of(CHAIN, RIGHT, Method("any", "any"), Deadline())
    assert (result.status, result.objective, result.bound) == ("optimal", 6, 6)


@pytest.mark.parametrize("fault", WRONG)
def test_a_wrong_answer_is_withheld(fault):
    problem, changes, words = WRONG[fault]
    with pytest.raises(qm.SolverError, match=words):
        result_of(problem, replace(RIGHT, **changes), Method("any", "any"), Deadline())


@pytest.mark.parametrize(
    "method",
    [
        ["--engine", "pyomo"],
        ["--engine", "compiled"],
        ["--best", 2],
        ["--milp", "xia-yuan"],
        ["--heuristic-only", "--iteration-limit", 10],
    ],
    ids=lambda method: " ".join(map(str, method)),
)
def test_every_method_passes_it_after_its_last_change(cli, monkeypatch, tmp_path, method):
    monkeypatch.setattr(
        "qapmodels.solvers.strategy.finishing.nearest_symmetric_solution", lambda *_: WORSE
    )
    qm.write(CHAIN.constrained(current=WORSE, forbidden=[(0, 1)]), "chain.json")
    run = cli("solve", "chain.json", *method, "-o", "layout.csv")
    assert (run.code, run.out, (tmp_path / "layout.csv").exists()) == (1, "", False)
    assert "is withheld" in run.err


def test_a_users_milp_is_marked_as_unverified():
    model = qm.build_model(CHAIN, "xia-yuan")
    model.x[0, 0].fix(0)
    model.x[0, 3].fix(0)
    result = qm.solve(CHAIN, milp=model)
    assert (result.objective, result.unverified_bound) == (8, model.name)
    assert describe(result)[0].startswith(f"If your model {model.name} is valid, which is not")
    assert qm.solve(CHAIN, milp="xia-yuan").unverified_bound is None

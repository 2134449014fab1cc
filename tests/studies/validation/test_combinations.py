"""`validate --random` tries features together, and finds the faults that lie where they meet."""

from collections import Counter

import numpy as np
import pytest

import qapmodels as qm
from qapmodels.basics.digits import shown
from qapmodels.problem.rules import MoveLimit, Only, PairRule
from qapmodels.problem.structure.symmetry import coloured_graphs
from qapmodels.solvers.bounds.dnn.lifting import Lifting
from qapmodels.solvers.engines.compiled import move_enumeration
from qapmodels.studies.validation import combinations
from qapmodels.studies.validation.awkward import LARGER_SIZES, awkward_problem
from qapmodels.studies.validation.enumeration import enumerated
from qapmodels.studies.validation.shrinking import Shrinker
from tests.support import DATA, all_costs

EXACTNESS = DATA / "inputs" / "exactness"


def features_of(problem):
    rows, columns = coloured_graphs(problem.square)
    count, kinds = len(problem.facilities), set(map(type, problem.rules))
    present = {
        "pair rule": PairRule in kinds,
        "only": Only in kinds,
        "move limit": MoveLimit in kinds,
        "fixed": problem.fixed,
        "forbidden": problem.forbidden,
        "capacity": problem.capacity,
        "current": problem.current,
        "maximize": problem.maximize,
        "spare": problem.square.size > count,
        "identical facilities": len(set(rows.classes[:count])) < count,
        "symmetric floor": any(map(columns.has_image, range(problem.square.size))),
        "extreme": max(abs(problem.linear).max(), abs(problem.costs.tensor()).max()) > 1e8,
    }
    return {name for name, is_present in present.items() if is_present}


@pytest.mark.slow
def test_every_two_features_meet():
    drawn = [features_of(awkward_problem(index, 0, LARGER_SIZES)) for index in range(600)]
    meetings = Counter((one, other) for names in drawn for one in names for other in names)
    assert len(meetings) == 12 * 12


@pytest.mark.parametrize("index", range(12), ids="problem {}".format)
def test_the_enumeration_is_that_of_the_definition(index):
    problem = awkward_problem(index, seed=3)
    layouts, totals = enumerated(problem)
    found = dict(zip(map(tuple, layouts.tolist()), totals, strict=True))
    assert found == pytest.approx(all_costs(problem), rel=0, abs=2 * problem.precision.noise)


@pytest.mark.slow
def test_a_short_soak_is_clean_and_reaches_every_method(monkeypatch):
    methods, solve = Counter(), combinations.solve

    def counting(*arguments, **named):
        result = solve(*arguments, **named)
        methods.update(result.method.split("+"))
        return result

    monkeypatch.setattr(combinations, "solve", counting)
    validation = qm.validate(random=8, bounds="auto")
    assert [check for check in validation.checks if check.outcome != "passed"] == []
    assert methods.keys() >= {"lap", "rlt1", "dnn", "enumeration", "heuristic", "bounds"}


@pytest.mark.slow
def test_the_time_limit_stops_a_scenario_that_has_no_limit_of_its_own(monkeypatch):
    """The DNN bound cannot separate near ties at 10**9, so this search would take minutes."""
    by_dnn = [
        one for one in combinations.SCENARIOS if one.name == "as if large, for the three best"
    ]
    monkeypatch.setattr(combinations, "SCENARIOS", by_dnn)
    near_ties = awkward_problem(11, 200, LARGER_SIZES)
    check = qm.validate(near_ties, bounds="auto", time_limit=0.5).checks[-1]
    assert (check.outcome, check.detail) == ("inconclusive", "the time ran out")


def image_by_stale_classes(root, at, moves):
    from scipy.optimize import linear_sum_assignment

    rows, columns = coloured_graphs(root)
    for twins in (rows.classes, columns.classes[at]):
        costs = np.where(twins[:, None] == twins, moves[:, at], np.inf)
        at = at[linear_sum_assignment(costs)[1]]
    return at


def clashing_with_itself(lifting):
    return lifting.subproblem.rules.between(*lifting._placements())


def all_costs_as_given(problem):
    costs = problem.costs.scaled(problem.sign)
    linear = problem.sign * problem.linear + costs.diagonal()
    return type(costs)(costs.flow - np.diag(costs.flow.diagonal()), costs.distance), linear


FAULTS = {
    "the layout is changed after the search": (
        ("qapmodels.solvers.strategy.finishing.nearest_symmetric_solution", image_by_stale_classes),
        "current_shared_rooms.json",
    ),
    "a bound is rounded to nearest": (
        (combinations, "shown_bound", lambda bound, maximize: shown(bound)),
        "just_below_two.dat",
    ),
    "a cell clashes with itself": (
        (Lifting, "clashing", property(clashing_with_itself)),
        "twins_apart.json",
    ),
    "an unpaid cost drowns the moves": (
        (move_enumeration, "_payable_costs", all_costs_as_given),
        "huge_diagonal.json",
    ),
}


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:invalid value")  # a planted fault leaves infinite costs
@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_of_the_release_is_caught_when_it_is_planted_again(monkeypatch, fault):
    planting, file = FAULTS[fault]
    problem = qm.read(EXACTNESS / file)
    assert qm.validate(problem, bounds="auto").passed
    monkeypatch.setattr(*planting)
    monkeypatch.setattr(Shrinker, "shrunk", lambda _, check, __: check)
    assert qm.validate(problem, bounds="auto").failures


def test_costs_that_cancel_before_they_are_measured_are_caught(monkeypatch):
    monkeypatch.setattr(qm.Problem, "magnitude", property(lambda self: self.square.magnitude()))
    monkeypatch.setattr(Shrinker, "shrunk", lambda _, check, __: check)
    assert qm.validate(qm.read(EXACTNESS / "cancelling.dat"), bounds="auto").failures

"""Planted slips are found on awkward problems, and shrunk."""

import json
import runpy
import shlex
from dataclasses import replace
from pathlib import Path

import numpy as np
import pyomo.environ as pyo
import pytest

import qapmodels as qm
from qapmodels.models.catalogue import MILPS
from qapmodels.problem.square.costs import FourIndex
from qapmodels.studies.validation.awkward import awkward_problem
from qapmodels.studies.validation.restrictions import RESTRICTIONS, arrays_of
from tests.support import ROOT, sweep

sound = MILPS["adams-johnson"].build
cheapest_partners = runpy.run_path(ROOT / "examples" / "own_bound.py")["cheapest_partners"]


def with_costs(change):
    return lambda node: sound(replace(node, costs=FourIndex(change(node.quadratic))))


def missing_row(node):
    model = MILPS["kaufman-broeckx"].build(node)
    model.pay_interaction[model.placements.first()].deactivate()
    return model


def breaks_ties(node):
    """Interchangeable facilities keep their order. The value stays, and some optima go."""
    model, swap = sound(node), np.r_[1, 0, 2 : node.size]
    twins = node.size > 1 and node.allowed.all() and node.select(swap, np.arange(node.size))
    if twins and (twins.quadratic == node.quadratic).all() and (twins.linear == node.linear).all():
        place = [sum(p * model.x[i, p] for p in model.locations) for i in (0, 1)]
        model.cut = pyo.Constraint(expr=place[0] <= place[1])
    return model


def takes_all_as_allowed_in_big_m(node):
    model = sound(node)
    if not node.allowed.all():
        model.total_cost.set_value(model.total_cost.expr + 1)
    return model


MODELS = {
    "a lost factor of 2": (with_costs(lambda c: c / 2), None),
    "a missing row": (missing_row, None),
    "only if asymmetric": (with_costs(lambda c: c.transpose(1, 0, 2, 3)), "symmetric"),
    "only if negative": (with_costs(lambda c: c.clip(min=0)), "nonnegative"),
    "only if fractional": (with_costs(np.rint), "integer"),
    "no linear costs": (lambda node: sound(replace(node, linear=0 * node.linear)), "no-linear"),
    "only flows and distances": (lambda node: (node.costs.flow, sound(node))[1], "product"),
    "a cut that removes some optima": (breaks_ties, None),
    "only with a mask": (takes_all_as_allowed_in_big_m, None),
}
BOUNDS = {
    "too high only at depth 2": (lambda node: node.floor() + 3 * (len(node.placed) == 2), None),
    "zero as a bound": (lambda node: 0, "nonnegative"),
    "a NaN": (lambda node: np.nan if node.size == 2 else node.floor(), None),
}


@pytest.mark.slow
@pytest.mark.parametrize("slip", sweep([*BOUNDS, *MODELS], quick=7))
def test_a_slip_is_found_and_shrunk(slip):
    function, needed = (MODELS | BOUNDS)[slip]
    subject = {"milp" if slip in MODELS else "bounds": function}
    (failure,) = qm.validate(random=40, **subject).checks
    values = np.concatenate([array.ravel() for array in arrays_of(failure.reproducer)])
    assert (failure.outcome, len(failure.reproducer.locations) <= 4) == ("failed", True)
    assert np.count_nonzero(values) <= 4
    assert abs(values).max() <= 3
    assert needed in (None, *failure.passes_when)


def test_a_declared_restriction_is_kept_to():
    builder, _ = MODELS["only if asymmetric"]
    validation = qm.validate(random=6, milp=builder, assume="symmetric")
    assert validation.passed
    assert not any("search" in check.name for check in validation.checks)
    with pytest.raises(qm.InputError, match="assumed that the costs are symmetric"):
        qm.validate(qm.generate("general", 3), milp=builder, assume="symmetric")


def test_a_sound_bound_passes_and_is_the_only_thing_checked():
    checks = qm.validate(random=7, bounds=cheapest_partners).checks
    assert {(check.outcome, "cheapest_partners" in check.name) for check in checks} == {
        ("passed", True)
    }


def test_an_empty_list_of_bounds_is_none(example):
    assert len(qm.validate(example, bounds=[]).checks) == 3


def test_forty_problems_break_every_restriction_and_can_keep_it():
    problems = [awkward_problem(index, seed=0) for index in range(40)]
    for restriction in RESTRICTIONS.values():
        assert sum(not restriction.holds(problem) for problem in problems) >= 4
        assert all(restriction.holds(restriction.impose(problem)) for problem in problems)
    assert 30 <= sum(problem.root.feasible for problem in problems) < 40


@pytest.mark.slow
def test_a_failure_on_a_users_file_is_printed_and_saved_with_its_command(cli):
    Path("half.py").write_text("""
from qapmodels.models.catalogue import MILPS
def build(node):
    model = MILPS["xia-yuan"].build(node)
    model.total_cost.set_value(model.total_cost.expr / 2)
    return model
""")
    run = cli("validate", ROOT / "data" / "clinic.json", "--milp", "half.py:build")
    assert (run.code, "costs every assignment half" in run.out) == (1, True)
    saved = json.loads(Path("clinic-failure-1.json").read_text())
    assert len(saved["locations"]) <= 2
    assert cli(*shlex.split(saved["description"])[2:]).code == 1

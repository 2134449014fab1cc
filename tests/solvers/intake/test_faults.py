"""`validate` names the slip in a model, whatever layer it is written in."""

from functools import partial

import pyomo.environ as pyo
import pytest

import qapmodels as qm
from qapmodels.studies.validation import admission
from tests.solvers.intake.test_shapes import LOPSIDED
from tests.solvers.intake.textbook import LAYERS, write

FAULTS = {
    "half": "costs every assignment half",
    "twice": "costs every assignment twice",
    "thrice": "costs every assignment 3 times as much",
    "constant": "is off by a constant, 7",
    "no linear costs": "leaves out the linear or diagonal costs",
    "cut": "by the row `both_0_1_2_0`; it cuts off 2 of 24",
    "row left out": "admits an x that is no assignment: the location",
}


def fault_of(problem, builder):
    """The model is given as it stands, so that no time goes into shrinking."""
    (failure,) = qm.validate(problem, milp=builder(problem.square)).failures
    return failure.detail


@pytest.mark.parametrize("layer", LAYERS)
@pytest.mark.parametrize("slip", FAULTS)
def test_a_slip_is_named(layer, slip):
    pytest.importorskip(layer)
    location_first = layer == "pulp" and slip != "no linear costs"
    builder = partial(write, LAYERS[layer], slip=slip, first=1, location_first=location_first)
    assert FAULTS[slip] in fault_of(LOPSIDED, builder)


def test_the_assignment_that_is_cut_off_is_given_by_name():
    detail = fault_of(LOPSIDED, partial(write, LAYERS["pyomo"], slip="cut"))
    assert detail.startswith("cuts off the assignment [Front desk=B1, Lab=A1, X-ray=")


def test_a_maximization_is_told_in_its_own_sense():
    problem = LOPSIDED.constrained(maximize=True)
    builder = partial(write, LAYERS["highspy"], slip="constant")
    assert "is off by a constant, -7" in fault_of(problem, builder)


@pytest.mark.slow
def test_one_missing_assignment_of_720_is_found():
    problem = qm.generate("uniform", 6)

    def without_one(square):
        model = qm.build_model(problem, "kaufman-broeckx")
        model.slip = pyo.Constraint(expr=sum(model.x[i, (i + 2) % 6] for i in range(6)) <= 5)
        return model

    detail = fault_of(problem, without_one)
    assert detail.startswith("cuts off the assignment [1=3, 2=4, 3=5, 4=6, 5=1, 6=2]")
    assert detail.endswith("by the row `slip`")


def test_a_fractional_x_and_a_fixed_one_are_named():
    relaxed = qm.build_model(LOPSIDED, "lawler", relax=True)
    assert "no assignment: 'Front desk' has 0." in fault_of(LOPSIDED, lambda _: relaxed)
    fixed = qm.build_model(LOPSIDED, "lawler")
    fixed.x[1, 2].fix(0)
    assert "fixed variable for 'Lab' at 'B1'" in fault_of(LOPSIDED, lambda _: fixed)


def test_assignments_that_would_pass_the_time_limit_are_sampled_and_that_is_said(monkeypatch):
    monkeypatch.setattr(admission, "_BATCH", 5)
    monkeypatch.setattr(admission, "_TIME_MARGIN", 1e12)
    validation = qm.validate(LOPSIDED, milp=partial(write, LAYERS["highspy"]))
    assert validation.passed
    assert "priced on 10 of 24 assignments" in validation.left_out[0]
    assert validation.checks[1].name.endswith("gives sampled assignments their cost")


@pytest.mark.slow
def test_a_counterexample_keeps_the_fault_that_was_found():
    def with_a_side_row(square):
        model = write(LAYERS["pyomo"], square)
        model.slip = pyo.Constraint(expr=model.at_2_0 == 0)
        return model

    (failure,) = qm.validate(LOPSIDED, milp=with_a_side_row).failures
    assert failure.reproducer.square.size == 3
    assert "by the row `slip`" in failure.counterexample

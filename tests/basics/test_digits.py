import math
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from qapmodels.basics.digits import brief_bound, shown_bound, shown_gap

SENSES = pytest.mark.parametrize("maximize", [False, True], ids=["lower", "upper"])


@SENSES
@pytest.mark.parametrize("write", [shown_bound, brief_bound])
@given(bound=st.floats(-1e15, 1e15, allow_subnormal=False))
def test_a_written_bound_is_close_and_claims_no_more(write, maximize, bound):
    written, exact = Fraction(write(bound, maximize=maximize)), Fraction(repr(bound))
    assert written >= exact if maximize else written <= exact
    assert abs(written - exact) <= abs(exact) / 10_000


@SENSES
@pytest.mark.parametrize("text", ["4445.5", "0.3", "-0.3", "0", "9007199254740991", "1e-07"])
def test_an_ordinary_bound_keeps_its_digits(text, maximize):
    assert shown_bound(float(text), maximize=maximize) == text


def test_only_stated_noise_lets_a_bound_reach_a_round_number():
    below = math.nextafter(2, 0)
    assert shown_bound(below, maximize=False) == "1.99999999999"
    assert shown_bound(below, maximize=False, noise=1e-14) == "2"


@pytest.mark.parametrize(
    ("gap", "text"),
    [(0, "0.00%"), (1e-300, "0.01%"), (0.12341, "12.35%"), (1 - 0.95, "5.00%"), (math.inf, "inf%")],
)
def test_a_gap_is_rounded_up(gap, text):
    assert shown_gap(gap, 2) == text

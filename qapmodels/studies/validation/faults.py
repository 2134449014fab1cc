"""Name the fault of a model that gives assignments other values than their costs."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from qapmodels.basics.arrays import Floats
from qapmodels.basics.digits import brief

_FACTORS = {0.5: "half", 2.0: "twice", -1.0: "with the opposite sign"}


@dataclass(frozen=True)
class Prices:
    """For some assignments, in the problem's own sense: each one's cost, and the model's error.

    Attributes
    ----------
    linear
        The part of each cost that is linear or diagonal.
    tolerance
        How far rounding may have moved a value.
    """

    costs: Floats
    errors: Floats
    linear: Floats
    tolerance: float

    @property
    def values(self) -> Floats:
        return self.costs + self.errors

    def are(self, expected: Floats) -> bool:
        return bool(np.abs(self.values - expected).max() <= 2 * self.tolerance)


def name_fault(prices: Prices, every: str, name_of: Callable[[int], str]) -> str:
    """Return what the model does, with an example. ``every`` is "every assignment", or the like."""
    wrong = np.flatnonzero(np.abs(prices.errors) > prices.tolerance)
    first, noise = wrong[0], prices.tolerance / 100
    cost, value = brief(prices.costs[first], noise), brief(prices.values[first], noise)
    example = f"it gives {value} for {name_of(int(first))}, which costs {cost}"
    if pattern := _pattern(prices, every):
        return f"{pattern}: {example}"
    errors = prices.errors[wrong]
    how = "wrongly"
    if errors.max() < 0 or errors.min() > 0:
        how = "too low" if errors[0] < 0 else "too high"
    return f"costs {len(wrong):,} of {len(prices.costs):,} assignments {how}: {example}"


def _pattern(prices: Prices, every: str) -> str | None:
    costs, values = prices.costs, prices.values
    for factor, words in _FACTORS.items():
        if prices.are(factor * costs):
            return f"costs {every} {words}"
    if prices.are(0 * costs):
        return f"costs {every} nothing"
    if prices.are(costs - prices.linear):
        return "leaves out the linear or diagonal costs"
    if np.ptp(costs) <= prices.tolerance:  # one cost cannot tell a factor from a constant
        return None
    constant = float(prices.errors.mean())
    if prices.are(costs + constant):
        return f"is off by a constant, {brief(constant, prices.tolerance / 100)}"
    factor = float(values @ costs / (costs @ costs))
    if prices.are(factor * costs):
        return f"costs {every} {factor:.6g} times as much"
    return None

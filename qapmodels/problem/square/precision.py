"""When a bound proves that nothing better than a given cost exists."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from qapmodels.basics.arrays import Floats, common_divisor, is_whole
from qapmodels.problem.square.costs import KoopmansBeckmann
from qapmodels.problem.square.subproblem import Subproblem

ROUNDING = 1e-13
"""The rounding error allowed to a double-precision bound, as a share of the costs' magnitude."""


# Fractional totals that differ by less than this share of a small cost may count as equal.
_NEGLIGIBLE = 1e-6


@dataclass(frozen=True)
class Precision:
    """The resolution of a problem's costs.

    Attributes
    ----------
    step
        Every assignment costs a multiple of this. It is 0 unless all costs are integers.
    noise
        How far a computed bound may exceed its exact value.
    margin
        How far below the incumbent's cost a bound may be, and still close its node. It is negative
        where rounding could hide a difference that matters.
    """

    step: float
    noise: float
    margin: float

    @classmethod
    def of(cls, square: Subproblem, magnitude: float, *, is_exact: bool) -> Self:
        """Measure a whole problem, before any placement.

        Parameters
        ----------
        magnitude
            That of the terms as the user gave them. Some may have cancelled in ``square``.
        is_exact
            Whether they were added without rounding, which could have made a sum look whole.
        """
        divisor = square.costs.divisor() if is_exact else None
        if divisor is not None and is_whole(square.linear):
            step = math.gcd(divisor, common_divisor(square.linear)) or 1
            noise = ROUNDING * square.magnitude()  # whatever has cancelled left no error
            return cls(float(step), noise, step - noise)
        noise = ROUNDING * magnitude
        return cls(0.0, noise, noise if noise <= negligible_cost(square) else -noise)

    @property
    def tolerance(self) -> float:
        """How far two sums of the same costs may differ. It never hides a whole step."""
        return min(2 * self.noise, self.step / 4) if self.step else 2 * self.noise

    def round_up(self, bound: float) -> float:
        """Raise a bound to the next cost that an assignment can have."""
        if self.step == 0 or math.isinf(bound):
            return bound + min(self.margin, 0.0)
        return math.ceil((bound - self.noise) / self.step) * self.step

    def cutoff(self, incumbent: float) -> float:
        """Return the least bound that leaves no room below the incumbent's cost."""
        return incumbent - self.margin


def negligible_cost(square: Subproblem) -> float:
    """Return a tiny share of a small cost: the lowest decile, since the least may be an outlier."""

    def low(values: Floats) -> float:
        return float(np.quantile(np.abs(values[values != 0]), 0.1)) if values.any() else math.inf

    costs = square.costs
    quadratic = (
        low(costs.flow) * low(costs.distance)
        if isinstance(costs, KoopmansBeckmann)
        else low(costs.quadratic)
    )
    return _NEGLIGIBLE * min(low(square.linear), quadratic)

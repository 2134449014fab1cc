"""A problem in the integers that a proof is about.

Format 1 fixes this translation, since `verify` repeats it to see that a proof is of its problem.
"""

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Self

import numpy as np

from qapmodels.basics.arrays import Floats, is_whole
from qapmodels.basics.errors import InputError
from qapmodels.problem import Problem
from qapmodels.problem.square.costs import FourIndex, KoopmansBeckmann
from qapmodels.problem.square.precision import Precision
from qapmodels.problem.square.subproblem import Subproblem
from qapmodels.proof.checker import MAX_DUALS_SIZE

# Fractional flows times fractional distances keep half the bits each. If that loses more than this
# share of the costs' magnitude, and the problem is small enough, the products are rounded instead.
_TINY, _LARGEST_EXPANDED = 1e-10, 40


@dataclass(frozen=True, eq=False)
class IntegerProblem:
    """``square`` has whole costs, which total 2^exponent times the true ones, within ``margin``.

    Attributes
    ----------
    scale
        A witness counts in units of ``1 / scale`` of these costs.
    """

    problem: Problem
    square: Subproblem
    exponent: int
    margin: int
    scale: int

    @classmethod
    def of(cls, problem: Problem) -> Self:
        square, size = problem.square, problem.square.size
        if isinstance(square.costs, FourIndex) and size > MAX_DUALS_SIZE:
            raise InputError(f"a proof takes four-index costs up to n = {MAX_DUALS_SIZE}")
        # If the largest cost has so many bits, the checker's sums mostly fit in 64-bit integers.
        bits = 61 - (32 * (size + 4) ** 3).bit_length()
        largest = _largest_cost(square)
        if problem.precision.step:
            whole = cls(problem, _rounded(square, 0, 0), 0, 0, 1)
            if (room := 59 - whole.beyond_all.bit_length()) < 0:
                raise InputError("these costs are too large for a proof: use larger units")
            wanted = max(bits - _bit_length(largest), (64 * size * size).bit_length())
            return replace(whole, scale=2 ** min(wanted, 30, room))
        exponent = min(max(bits, 40), 57 - (2 * size * size).bit_length()) - _bit_length(largest)
        rounded = cls._rounding(problem, square, exponent)
        is_coarse = rounded.margin > _TINY * math.ldexp(square.magnitude(), exponent)
        if is_coarse and size <= _LARGEST_EXPANDED:
            expanded = replace(square, costs=FourIndex(square.quadratic))
            return cls._rounding(problem, expanded, exponent)
        return rounded

    @classmethod
    def _rounding(cls, problem: Problem, square: Subproblem, exponent: int) -> Self:
        costs, size, flow_exponent = square.costs, square.size, 0
        # Each term is off by half a unit, and a product of doubles by less again.
        margin = size * size
        if isinstance(costs, KoopmansBeckmann) and costs.count_nonzero():
            flow, distance = (float(np.abs(m).max()) for m in (costs.flow, costs.distance))
            even = (exponent + _bit_length(distance) - _bit_length(flow)) // 2
            flow_exponent = even
            if is_whole(costs.flow) and even > 0:
                flow_exponent = 0
            elif is_whole(costs.distance) and even < exponent:
                flow_exponent = exponent
            f, d = (
                np.ldexp(costs.flow, flow_exponent),
                np.ldexp(costs.distance, exponent - flow_exponent),
            )
            f_off, d_off = (float(np.abs(m - np.rint(m)).max()) for m in (f, d))
            # Whole numbers below 2^53 add exactly, in any order.
            f_sum, d_sum = (float(np.ceil(np.abs(m) + 1).sum()) for m in (f, d))
            margin += math.ceil(f_off * d_sum + d_off * f_sum)
        return cls(problem, _rounded(square, exponent, flow_exponent), exponent, margin, 1)

    def arrays(self) -> list[Floats]:
        """Return the problem's frame."""
        square = self.square
        header = np.array([square.size, self.problem.sign, self.exponent, self.margin, self.scale])
        arrays = [header, square.allowed * 1.0, *self._cost_arrays()]
        if rules := square.rules:
            moves = np.append(rules.spare_moves, rules.moves)
            arrays += (array * 1.0 for array in (rules.kinds, rules.clashes, moves))
        return arrays

    def _cost_arrays(self) -> list[Floats]:
        costs = self.square.costs
        if isinstance(costs, KoopmansBeckmann):
            return [self.square.linear, costs.flow, costs.distance]
        return [self.square.linear, costs.quadratic.transpose(0, 2, 1, 3)]

    @property
    def finest(self) -> float:
        """A witness's smallest unit, in the problem's own costs."""
        return math.ldexp(1 / self.scale, -self.exponent)

    @cached_property
    def beyond_all(self) -> int:
        """A claim that leaves no assignment at all, as the checker sees it."""
        linear, *parts = (int(np.abs(array).max()) for array in self._cost_arrays())
        size = self.square.size
        return size * (linear + 2 * size * math.prod(part + 1 for part in parts)) + 1

    @cached_property
    def precision(self) -> Precision:
        """The precision under which a closed node stays closed when its witness is rounded."""
        plain, lost = self.problem.precision, self._lost * self.finest
        if not plain.step:
            return plain  # the claim allows for it
        return Precision(plain.step, plain.noise + lost, plain.margin - lost)

    def claim(self, bound: float) -> int:
        """Return the claim that a search's bound on the minimization stands for."""
        if bound == math.inf:
            return self.beyond_all
        if self.problem.precision.step:
            return int(bound)
        safe = Fraction(bound) - 2 * Fraction(self.problem.precision.noise)
        return math.floor(safe * Fraction(2) ** self.exponent) - self.margin - self._lost

    @property
    def whole_margin(self) -> float:
        """How far below an optimum its proved bound may be, in the problem's own costs."""
        if self.problem.precision.step:
            return 0.0
        return 4 * self.problem.precision.noise + (2 * self.margin + self._lost + 1) * self.finest

    @property
    def _lost(self) -> int:
        return 4 * self.square.size**2


def _rounded(square: Subproblem, exponent: int, flow_exponent: int) -> Subproblem:
    def whole(values: Floats, exponent: int) -> Floats:
        return np.rint(np.ldexp(values, exponent)) + 0.0

    costs = square.costs
    if isinstance(costs, FourIndex):
        costs = FourIndex(whole(costs.quadratic, exponent))
    elif costs.count_nonzero():
        distance = whole(costs.distance, exponent - flow_exponent)
        costs = KoopmansBeckmann(whole(costs.flow, flow_exponent), distance)
    else:
        costs = KoopmansBeckmann(np.zeros_like(costs.flow), np.zeros_like(costs.flow))
    return replace(square, costs=costs, linear=whole(square.linear, exponent))


def _largest_cost(square: Subproblem) -> float:
    return float(max(np.abs(square.costs.pair_ranges()).max(), np.abs(square.linear).max()))


def _bit_length(value: float) -> int:
    return math.frexp(value)[1]

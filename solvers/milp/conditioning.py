"""Restate a subproblem in numbers that suit a solver with absolute tolerances."""

import math
from dataclasses import dataclass, replace

import numpy as np

from qapmodels.basics.arrays import Floats, off_diagonal
from qapmodels.problem.square.costs import FourIndex, KoopmansBeckmann, QuadraticCosts
from qapmodels.problem.square.precision import Precision
from qapmodels.problem.square.subproblem import Subproblem
from qapmodels.solvers.backends.protocol import ABSOLUTE_TOLERANCE
from qapmodels.solvers.parameters import parameters

# Magnitudes between these powers of two reach the solver unchanged. Fractional costs have no step
# that keeps their differences above an absolute tolerance, so they are scaled further up.
_LEAST_EXPONENT, _LEAST_FRACTIONAL_EXPONENT, _GREATEST_EXPONENT = 8, 20, 22
_GREATEST_DISTANCE_EXPONENT = 7


@dataclass(frozen=True)
class Conditioned:
    """A subproblem whose cost ``c`` stands for ``offset + unit * c`` in the original."""

    subproblem: Subproblem
    unit: float
    offset: float

    def original(self, cost: float) -> float:
        """Translate a cost back."""
        return self.offset + self.unit * cost

    def safe_bound(self, bound: float, noise: float) -> float:
        """Translate a solver's bound back, less what its tolerances may have added."""
        return self.original(bound - ABSOLUTE_TOLERANCE - noise * self.subproblem.magnitude())


def condition(subproblem: Subproblem, precision: Precision) -> Conditioned:
    """Take the constant out, and scale by a power of two, which is exact."""
    offset, subproblem = subproblem.constant, replace(subproblem, constant=0.0)
    _, exponent = math.frexp(subproblem.magnitude())
    least = _LEAST_EXPONENT if precision.step else _LEAST_FRACTIONAL_EXPONENT
    unit = 2.0 ** (exponent - min(max(exponent, least), _GREATEST_EXPONENT))
    costs = _balanced(subproblem.costs.scaled(1 / unit))
    return Conditioned(
        replace(subproblem, costs=costs, linear=subproblem.linear / unit), unit, offset
    )


def _balanced(costs: QuadraticCosts) -> QuadraticCosts:
    """Some models have flows or distances as variables, so neither may be extreme on its own."""
    if not isinstance(costs, KoopmansBeckmann):
        return costs
    _, exponent = math.frexp(np.abs(costs.distance).max())
    unit = 2.0 ** (exponent - min(max(exponent, 1), _GREATEST_DISTANCE_EXPONENT))
    return KoopmansBeckmann(costs.flow * unit, costs.distance / unit)


def suits_solvers(subproblem: Subproblem) -> bool:
    """Tell whether the costs can stand in a model's rows as they are."""
    magnitude = subproblem.magnitude()
    return magnitude == 0 or 2**-6 <= magnitude <= 2**32


def needs_centring(subproblem: Subproblem, precision: Precision) -> bool:
    """Tell whether a solver would be helped by `centred` costs."""
    if precision.step:
        return precision.step < parameters().milp.finest_step * subproblem.magnitude()
    rest = replace(centred(subproblem), constant=0.0)
    return rest.magnitude() < parameters().milp.nearly_tied * subproblem.magnitude()


def centred(subproblem: Subproblem) -> Subproblem:
    """Move to the constant what every assignment pays, so that 1e9 + 1 and 1e9 + 2 become 0 and 1.

    An assignment meets each pair of facilities once, and likewise each pair of locations, each
    facility and each location.
    """
    given, linear = subproblem.costs, subproblem.linear
    costs = _centred_factors(given) if isinstance(given, KoopmansBeckmann) else _centred(given)
    identity = np.arange(subproblem.size)
    constant = subproblem.constant + (given.total(identity) - costs.total(identity))
    for axis in (1, 0):
        least = linear.min(axis=axis, keepdims=True, where=subproblem.allowed, initial=np.inf)
        linear = (linear - least) * subproblem.allowed
        constant += float(least.sum())
    return replace(subproblem, costs=costs, linear=linear, constant=constant)


def _centred_factors(costs: KoopmansBeckmann) -> KoopmansBeckmann:
    def towards_zero(matrix: Floats) -> Floats:
        apart = off_diagonal(len(matrix))
        common = np.clip(0, matrix[apart].min(), matrix[apart].max()) if apart.any() else 0
        return np.where(apart, matrix - common, 0.0)

    return KoopmansBeckmann(towards_zero(costs.flow), towards_zero(costs.distance))


def _centred(costs: FourIndex) -> FourIndex:
    quadratic, apart = costs.quadratic, off_diagonal(len(costs.quadratic))
    possible = np.multiply.outer(apart, apart)
    for axes in ((2, 3), (0, 1)):
        least = quadratic.min(axis=axes, keepdims=True, where=possible, initial=np.inf)
        quadratic = (quadratic - np.where(np.isinf(least), 0.0, least)) * possible
    return FourIndex(quadratic)

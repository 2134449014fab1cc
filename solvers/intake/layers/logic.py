"""Logical constraints on binaries, as the linear rows that admit the same solutions."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from qapmodels.basics.errors import InputError
from qapmodels.solvers.intake.layers.assembly import INFINITE_BOUND, Assembly, unsupported

LARGEST_BIG_M = 1e6
"""Solvers take a binary within 1e-6 of 1 as 1. With a larger M, its row could be off by a unit."""


class Literal(NamedTuple):
    """States that a binary column has a value."""

    column: int
    value: bool = True

    def negated(self) -> "Literal":
        return Literal(self.column, not self.value)


def add_indicator(
    assembly: Assembly,
    name: str,
    conditions: Sequence[Literal],
    lower: float,
    upper: float,
    columns: Sequence[int],
    weights: Sequence[float],
) -> None:
    """Add a row that need only hold if all conditions do. Each that fails relaxes it by M."""
    if not conditions:
        assembly.add_row(name, lower, upper, columns, weights)
        return
    constant, switches, signs = _count(assembly, name, [each.negated() for each in conditions])
    least, most = _activity_range(assembly, columns, weights)
    if upper < min(most, INFINITE_BOUND):
        big_m = _big_m(name, most - upper)
        relaxed = [*weights, *(-big_m * sign for sign in signs)]
        assembly.add_row(name, None, upper + big_m * constant, [*columns, *switches], relaxed)
    if lower > max(least, -INFINITE_BOUND):
        big_m = _big_m(name, lower - least)
        relaxed = [*weights, *(big_m * sign for sign in signs)]
        assembly.add_row(name, lower - big_m * constant, None, [*columns, *switches], relaxed)


def add_cardinality(
    assembly: Assembly,
    name: str,
    literals: Sequence[Literal],
    least: float,
    most: float = np.inf,
    conditions: Sequence[Literal] = (),
) -> None:
    """Bound the number of true literals, if all conditions hold."""
    constant, columns, signs = _count(assembly, name, literals)
    add_indicator(assembly, name, conditions, least - constant, most - constant, columns, signs)


def add_and(assembly: Assembly, name: str, result: Literal, operands: Sequence[Literal]) -> None:
    """Make the result true exactly if all operands are."""
    for operand in operands:
        add_cardinality(assembly, name, [result.negated(), operand], least=1)
    add_cardinality(assembly, name, [result, *(each.negated() for each in operands)], least=1)


def add_or(assembly: Assembly, name: str, result: Literal, operands: Sequence[Literal]) -> None:
    """Make the result true exactly if some operand is."""
    add_and(assembly, name, result.negated(), [each.negated() for each in operands])


def _count(
    assembly: Assembly, name: str, literals: Sequence[Literal]
) -> tuple[int, list[int], list[int]]:
    """Return the number of true literals as a constant, and columns with their signs."""
    known = assembly.columns
    columns = [literal.column for literal in literals]
    for column in columns:
        if not (known.is_integer[column] and known.lower[column] > -1 and known.upper[column] < 2):
            raise unsupported("a logical constraint on a variable that is not binary", name)
    signs = [1 if literal.value else -1 for literal in literals]
    return signs.count(-1), columns, signs


def _activity_range(
    assembly: Assembly, columns: Sequence[int], weights: Sequence[float]
) -> tuple[float, float]:
    least = most = 0.0
    for column, weight in zip(columns, weights, strict=True):
        if weight != 0:
            ends = weight * assembly.columns.lower[column], weight * assembly.columns.upper[column]
            least += min(ends)
            most += max(ends)
    return least, most


def _big_m(name: str, violation: float) -> float:
    if violation > LARGEST_BIG_M:
        raise InputError(
            f"the indicator constraint {name} has no safe linear form: within the bounds of its "
            f"variables it can be violated by {violation:g}, and the limit is {LARGEST_BIG_M:g}"
        )
    return violation

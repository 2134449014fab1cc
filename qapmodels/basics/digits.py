"""Costs as people like to read them."""

import math
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal

LAST_DIGITS = 1e-14
"""As a share of a computed value, how much of it may be no more than the rounding of a few sums."""


def plain(value: float) -> int | float:
    """Return a whole number as an integer, so that it prints without a decimal point."""
    return int(value) if value.is_integer() and abs(value) < 2**53 else value


def shown(value: float) -> str:
    """Return every digit of a whole number, and twelve significant digits of any other."""
    number = plain(float(value))
    return str(number) if isinstance(number, int) else f"{number:.12g}"


def brief(value: float, noise: float = 0.0) -> str:
    """Return a number for a crowded table: to five digits, or to the unit if it has more.

    A value within the noise of 0 is 0.
    """
    if math.isinf(value):
        return "-\u221e" if value < 0 else "\u221e"
    if abs(value) <= noise:
        return "0"
    return f"{value:.0f}" if abs(value) >= 1e4 else f"{value:.5g}"


def rounded_outward(bound: float, digits: int, *, maximize: bool, noise: float = 0.0) -> float:
    """Round a bound to significant digits, so that it claims no more. A whole number stays.

    A bound within the noise of a round number is taken for that number.
    """
    bound = float(bound)
    if not math.isfinite(bound) or bound.is_integer():
        return bound
    nearest = float(f"{bound:.{digits}g}")
    if abs(nearest - bound) <= noise:
        return nearest
    context = Context(prec=digits, rounding=ROUND_CEILING if maximize else ROUND_FLOOR)
    return float(context.create_decimal(repr(bound)))


def shown_bound(bound: float, *, maximize: bool, noise: float = 0.0) -> str:
    """Return a bound as `shown` does, but rounded outward."""
    return shown(rounded_outward(bound, 12, maximize=maximize, noise=noise))


def brief_bound(bound: float, *, maximize: bool, noise: float = 0.0) -> str:
    """Return a bound as `brief` does, but rounded outward."""
    digits = max(5, len(f"{abs(bound):f}".partition(".")[0]))
    return brief(rounded_outward(bound, digits, maximize=maximize, noise=noise), noise)


def shown_gap(gap: float, decimals: int) -> str:
    """Return a gap as a percentage, rounded up. So only a gap of 0 reads as 0."""
    if not math.isfinite(gap):
        return f"{gap:.0%}"
    # The division that gave the gap must not turn 5% into 5.01%.
    units = math.ceil(Decimal(f"{gap:.14g}").scaleb(2 + decimals))
    return f"{units / 10**decimals:.{decimals}f}%"

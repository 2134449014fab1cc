"""The range of costs in which double precision gives the right answer."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from qapmodels.basics.errors import InputError

EXACT_LIMIT = 2.0**53
"""Double precision holds every integer below this."""

_LEAST_MAGNITUDE = 1e-20  # with room below it in single precision

_is_deferred = ContextVar("is_deferred", default=False)


def check_magnitude(magnitude: float) -> None:
    """Refuse costs whose totals are too large or too small."""
    if 0 < magnitude < _LEAST_MAGNITUDE:
        raise InputError(f"the costs total at most {magnitude:.3g}: use smaller units")
    if not magnitude < EXACT_LIMIT:
        raise InputError(
            f"the costs are too large for exact arithmetic: a total could reach "
            f"{magnitude:.3g}, and the limit is 2^53 = {EXACT_LIMIT:.3g}; use larger units, "
            "and forbid a pair instead of giving it a huge cost"
        )


@contextmanager
def deferring_the_check() -> Iterator[None]:
    """Let a problem be built in steps, since a later rule may exclude a huge cost.

    In the block, no problem is refused for its magnitude. Call `Problem.checked` after it.
    """
    token = _is_deferred.set(True)
    try:
        yield
    finally:
        _is_deferred.reset(token)


def is_check_deferred() -> bool:
    return _is_deferred.get()

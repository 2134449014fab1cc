"""The penalties of the phase network, as users give them: by name or by index."""

import math
from collections.abc import Mapping
from numbers import Integral, Real
from typing import Any, TypeAlias

from qapmodels.basics.arguments import spelled
from qapmodels.basics.errors import InputError
from qapmodels.problem import Key, Problem
from qapmodels.problem.names import index_of

GivenPenalties: TypeAlias = Mapping[Any, float]
"""By a facility's name, or by its index from 0."""


def penalties_by_index(problem: Problem, given: GivenPenalties) -> dict[int, float]:
    """Return a penalty for each free facility, which is 0 where none is given.

    A fixed facility is visited just once, so its penalty is always refunded, and changes nothing.
    """
    if not hasattr(given, "items"):
        raise InputError(
            f"{spelled('penalties')} needs a number by facility, as in "
            f"{{{problem.facilities[0]!r}: 40}}, not {given!r:.40}"
        )
    penalties: dict[int, float] = {}
    for key, value in given.items():
        facility = facility_index(problem, key)
        if facility in penalties:
            raise InputError(f"{problem.padded_facilities[facility]!r} has two penalties")
        if not (isinstance(value, Real) and math.isfinite(value)):
            raise InputError(f"the penalty of {key!r} must be a finite number, not {value!r:.40}")
        penalties[facility] = float(value)
    return {i: penalties.get(i, 0.0) for i in problem.root.facilities.tolist()}


def facility_index(problem: Problem, key: Key) -> int:
    """Return the index of a facility or a dummy. An integer is an index, whatever the names are."""
    names = problem.padded_facilities
    if isinstance(key, Integral) and 0 <= int(key) < len(names):
        return int(key)
    if key in names:
        return names.index(str(key))
    return index_of("facility", key, problem.facilities)

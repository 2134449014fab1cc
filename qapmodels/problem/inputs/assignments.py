"""A user's assignment, by indices or by names."""

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike

from qapmodels.basics.arrays import Indices
from qapmodels.basics.errors import InputError
from qapmodels.problem.names import index_of

Assignment = ArrayLike | Mapping[str, str]
"""The 0-based location of each facility, or facility name -> location name."""


def as_locations(
    assignment: Assignment, facilities: Sequence[str], locations: Sequence[str], *, may_share: bool
) -> Indices:
    """Return the 0-based location of each facility."""
    if isinstance(assignment, Mapping):
        assignment = _from_names(assignment, facilities, locations)
    at, count = np.asarray(assignment), len(facilities)
    if at.shape != (count,) or at.dtype.kind not in "iu":
        raise InputError(f"an assignment needs {count} integers: the location of each facility")
    holder: dict[int, str] = {}
    for facility, p in zip(facilities, at.tolist(), strict=True):
        if not 0 <= p < len(locations):
            raise InputError(f"location index {p} is outside 0 to {len(locations) - 1}")
        if (other := holder.setdefault(p, facility)) != facility and not may_share:
            raise InputError(f"{other!r} and {facility!r} are both assigned to {locations[p]!r}")
    return at.astype(np.int64)


def _from_names(
    assignment: Mapping[str, str], facilities: Sequence[str], locations: Sequence[str]
) -> list[int]:
    location_of = {
        index_of("facility", facility, facilities): index_of("location", location, locations)
        for facility, location in assignment.items()
    }
    if len(location_of) < len(assignment):
        raise InputError("the assignment names a facility twice")
    for i, facility in enumerate(facilities):
        if i not in location_of:
            raise InputError(f"the assignment gives no location to {facility!r}")
    return [location_of[i] for i in range(len(facilities))]

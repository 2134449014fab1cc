"""What a layout must keep to, in the user's names."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from numbers import Integral, Real
from typing import Any, TypeAlias

import numpy as np

from qapmodels.basics.arrays import Floats, Mask
from qapmodels.basics.digits import shown
from qapmodels.basics.errors import InputError
from qapmodels.problem.names import index_of, indexer, listing

_ROUNDING = 1e-12  # so that a way of 0.1 and 0.2 is within 0.3


@dataclass(frozen=True)
class PairRule:
    """Two facilities are at most, or else at least, so far apart: in both directions."""

    first: str
    second: str
    distance: float
    is_within: bool

    def __str__(self) -> str:
        limit = f"at {'most' if self.is_within else 'least'} {shown(self.distance)}"
        return f"{self.first!r} and {self.second!r} are {limit} apart"

    def clashes(self, distance: Floats) -> Mask:
        """Return the pairs of locations that the two may not take."""
        return self.is_broken_by(self.worse_direction(distance))

    def worse_direction(self, distance: Floats) -> Floats:
        """Return, for each two locations, the one of their two distances that decides."""
        worse = np.maximum if self.is_within else np.minimum
        return worse(distance, distance.T)

    def is_broken_by(self, distance: Floats) -> Mask:
        """Return which of these distances break the rule."""
        slack = _ROUNDING * abs(self.distance)
        if self.is_within:
            return distance > self.distance + slack
        return distance < self.distance - slack


@dataclass(frozen=True)
class Only:
    """A facility is at one of these locations."""

    facility: str
    locations: tuple[str, ...]

    def __str__(self) -> str:
        where = f"only at {listing(self.locations)}" if self.locations else "allowed nowhere"
        return f"{self.facility!r} is {where}"


@dataclass(frozen=True)
class MoveLimit:
    """At most so many facilities leave their current location."""

    most: int

    def __str__(self) -> str:
        return f"at most {self.most} {'facility moves' if self.most == 1 else 'facilities move'}"


Rule: TypeAlias = PairRule | Only | MoveLimit


def pair_rules(
    given: Iterable[Any], facilities: Sequence[str], *, is_within: bool
) -> Iterator[PairRule]:
    """Read a user's triples of two facilities and a distance."""
    for rule in given:
        *keys, distance = as_triple(rule)
        first, second = (facilities[index_of("facility", key, facilities)] for key in keys)
        if first == second:
            raise InputError(f"a rule on a distance needs two facilities, not {first!r} twice")
        if not _is_number(distance):
            raise InputError(f"{first!r} and {second!r} need a distance, not {distance!r:.40}")
        yield PairRule(first, second, float(distance), is_within)


def as_triple(rule: Any, where: str = "") -> tuple[Any, Any, Any]:
    """Return the three entries of a pair rule. ``where`` starts the error's message."""
    if isinstance(rule, str | Mapping) or not hasattr(rule, "__len__") or len(rule) != 3:
        raise InputError(f"{where}{rule!r:.60} is not two facilities and a distance")
    first, second, distance = rule
    return first, second, distance


def clashes_by_pair(
    rules: Iterable[Rule], facilities: Sequence[str], distance: Floats
) -> dict[tuple[int, int], Mask]:
    """Return what each two facilities may not take. Equal rules share one read-only mask."""
    index = {name: i for i, name in enumerate(facilities)}
    worse: dict[bool, Floats] = {}
    masks: dict[tuple[bool, float], Mask] = {}
    pairs: dict[tuple[int, int], Mask] = {}
    for rule in rules:
        if not isinstance(rule, PairRule):
            continue
        if rule.is_within not in worse:
            worse[rule.is_within] = rule.worse_direction(distance)
        limit = (rule.is_within, rule.distance)
        if limit not in masks:
            masks[limit] = rule.is_broken_by(worse[rule.is_within])
            masks[limit].flags.writeable = False
        i, j = sorted((index[rule.first], index[rule.second]))
        pairs[i, j] = pairs[i, j] | masks[limit] if (i, j) in pairs else masks[limit]
    return pairs


def only_rules(
    given: Mapping[Any, Any], facilities: Sequence[str], locations: Sequence[str]
) -> Iterator[Only]:
    """Read a user's locations, or one location, by facility."""
    location = indexer("location", locations)
    for key, places in given.items():
        several = (
            places if isinstance(places, Iterable) and not isinstance(places, str) else [places]
        )
        indices = sorted({location(place) for place in several})
        facility = facilities[index_of("facility", key, facilities)]
        yield Only(facility, tuple(locations[p] for p in indices))


def capacities(given: Any, locations: Sequence[str], earlier: Sequence[int]) -> tuple[int, ...]:
    """Read one number for all locations, or numbers by location."""
    if not isinstance(given, Mapping):
        return (as_count("a capacity", given),) * len(locations)
    stated = {
        index_of("location", key, locations): as_count(f"the capacity of {key!r}", number)
        for key, number in given.items()
    }
    if len(stated) < len(given):
        raise InputError("the capacities name a location twice")
    return tuple(stated.get(p, number) for p, number in enumerate(earlier))


def as_count(what: str, number: Any) -> int:
    if not (_is_number(number) and number >= 0 and number == int(number)):
        raise InputError(f"{what} must be a whole number, 0 or more, and not {number!r:.40}")
    return int(number)


def _is_number(value: Any) -> bool:
    if isinstance(value, bool) or not isinstance(value, Real):
        return False
    return abs(int(value)) < 2**63 if isinstance(value, Integral) else math.isfinite(value)


def rules_among(
    rules: Iterable[Rule], facilities: Sequence[str], locations: Sequence[str]
) -> Iterator[Rule]:
    """Return what is left of rules when only some facilities and locations are."""
    for rule in rules:
        match rule:
            case PairRule() if rule.first in facilities and rule.second in facilities:
                yield rule
            case Only() if rule.facility in facilities:
                places = set(rule.locations)
                yield replace(rule, locations=tuple(p for p in locations if p in places))
            case MoveLimit():
                yield rule

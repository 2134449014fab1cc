"""The parts of a document, with errors that name them."""

from collections.abc import Iterable, Mapping
from typing import Any

from qapmodels.basics.errors import InputError


def typed(document: Mapping[str, Any], key: str, kind: type, description: str) -> Any:
    """Return a part of the right type, or None if it is absent."""
    value = document.get(key)
    if value is not None and not isinstance(value, kind):
        raise InputError(f'"{key}" must be {description}')
    return value


def name_pairs(pairs: Iterable[Any]) -> list[tuple[str, str]]:
    """Return pairs of a facility's and a location's name."""
    for pair in pairs:
        if not isinstance(pair, list | tuple) or len(pair) != 2:
            raise InputError(f"{pair!r:.40} is not a pair of a facility and a location")
    return [(as_name(facility), as_name(location)) for facility, location in pairs]


def as_name(value: object) -> str:
    """A number is a name too, such as a room's, and never an index."""
    if isinstance(value, bool) or not isinstance(value, str | int | float):
        raise InputError(f"{value!r:.40} is not a name")
    return str(value)

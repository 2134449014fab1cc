"""The names that other programs give to the parts of an instance."""

import re
from collections.abc import Collection, Mapping
from typing import Any

from qapmodels.basics.errors import InputError

_SYNONYMS = {
    "flow": ("f", "w", "weight", "traffic", "trip"),
    "distance": ("d", "dist"),
    "linear": ("lin", "linearcost", "placementcost", "assignmentcost"),
    "quadratic": ("quadraticcost",),
    "facilities": ("facility", "fac", "facilityname", "department", "dept", "machine"),
    "locations": ("loc", "locationname", "site", "room"),
    "coordinates": ("coord",),
    "maximize": ("maximise",),
    "capacity": ("capacities",),
}


def key_meant(name: str, keys: Collection[str]) -> str | None:
    """Return the key that a name stands for, in any letter case, singular or plural."""
    stem = _stem(name)
    for key in keys:
        if stem in map(_stem, (key, *_SYNONYMS.get(key, ()))):
            return key
    return None


def with_exact_keys(
    document: Mapping[str, Any], keys: Collection[str], notes: list[str]
) -> dict[str, Any]:
    """Rename the keys that nearly match. An unknown key stays as it is."""
    spellings: dict[str, str] = {}
    for name in document:
        key = key_meant(name, keys) or name
        if key in spellings:
            raise InputError(f"the keys {spellings[key]!r} and {name!r} both mean {key!r}")
        spellings[key] = name
        if key != name:
            notes.append(f"read the key {name!r} as {key!r}")
    return {key: document[name] for key, name in spellings.items()}


def _stem(name: str) -> str:
    letters = re.sub(r"[\s_-]", "", name.casefold())
    return re.sub(r"(matrix|mat)$", "", letters).removesuffix("s")

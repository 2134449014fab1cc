"""Cells such as "Saw-Drill-Paint". One sign separates the steps; others may be in names."""

import re

from qapmodels.basics.errors import InputError
from qapmodels.problem.names import name_key

_ARROW, _SPACE = r"\s*(?:[-=]*>+|\u2192)\s*", r"\s+"
_SIGNS = (
    r"\s+(?:[-\u2013]|to|then)\s+",
    *(rf"\s*{s}\s*" for s in (";", ",", r"\|", "[-\u2013]", "/")),
)
_CODES = re.compile(r"[^\W\d]+-\d+(?:\s+[^\W\d]+-\d+)*")  # as in "M-1 M-2"
_ANY = re.compile("|".join((_ARROW, *_SIGNS)))


def has_separator(cell: str) -> bool:
    return bool(_ANY.search(cell)) and not re.fullmatch(r"[^\W\d]+-\d+", cell)


def split_sequences(cells: list[str]) -> list[list[str]]:
    """Return each cell's steps. One that seems to have another separator is refused."""
    separator = _separator(cells)
    split = re.compile(separator).split
    routes = [[step for step in split(cell) if step] for cell in cells]
    known = set(map(name_key, {step for route in routes if len(route) > 1 for step in route}))
    for cell, route in zip(cells, routes, strict=True):
        is_new = len(route) == 1 and name_key(route[0]) not in known
        if is_new and (has_separator(cell) or not known.isdisjoint(map(name_key, cell.split()))):
            raise InputError(f"the routing {cell[:60]!r} separates its steps unlike the others")
    return routes


def _separator(cells: list[str]) -> str:
    """Return an arrow if there is any, and else the first of the signs that most cells have."""
    if re.search(_ARROW, "\n".join(cells)):
        return _ARROW
    cells = cells[:1000]
    if all(map(_CODES.fullmatch, cells)) or not any(map(_ANY.search, cells)):
        return _SPACE
    return max(_SIGNS, key=lambda sign: sum(bool(re.search(sign, cell)) for cell in cells))


def are_sequences(cells: set[str], names: set[str]) -> bool:
    """A name may have parts too, but as many as the other names, and each in its own place."""
    parts = {cell: _ANY.sub(" ", cell).split() for cell in cells | names}
    if len(set(map(len, parts.values()))) == 1:
        return False
    places = {(step, k) for cell in cells for k, step in enumerate(parts[cell])}
    is_long = any(len(_ANY.split(cell)) > 2 for cell in cells)
    return is_long or len(places) > len({step for step, _ in places})

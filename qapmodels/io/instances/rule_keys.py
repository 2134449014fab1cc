"""The rules, the capacities and the current layout of a document."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from qapmodels.basics.digits import plain
from qapmodels.io.instances.parts import as_name, name_pairs, typed
from qapmodels.io.number_stream import NUMBER
from qapmodels.problem import Problem
from qapmodels.problem.rules import MoveLimit, Only, PairRule, as_triple

RULE_KEYS = ("within", "apart", "only", "capacity", "current", "max_moves")


def capacity_in(document: Mapping[str, Any]) -> Any:
    capacity = document.get("capacity")
    if isinstance(capacity, dict):
        return {location: _number(most) for location, most in capacity.items()}
    return _number(capacity)


def rules_in(document: Mapping[str, Any]) -> dict[str, Any]:
    """Return arguments for `Problem.constrained`."""
    only = typed(document, "only", dict, "an object from facilities to lists of locations") or {}
    current = typed(document, "current", dict, "an object from facilities to locations")
    return {
        "within": _triples(document, "within"),
        "apart": _triples(document, "apart"),
        "only": {
            facility: list(map(as_name, places if isinstance(places, list) else [places]))
            for facility, places in only.items()
        },
        "capacity": capacity_in(document),
        "current": None if current is None else dict(name_pairs(current.items())),
        "max_moves": _number(document.get("max_moves")),
    }


def _triples(document: Mapping[str, Any], key: str) -> list[tuple[str, str, Any]]:
    rules = typed(document, key, list, "a list, with two facilities and a distance for each rule")
    triples = [as_triple(rule, f'in "{key}", ') for rule in rules or ()]
    return [(as_name(a), as_name(b), _number(distance)) for a, b, distance in triples]


def _number(value: Any) -> Any:
    """As in the matrices, a number may be text."""
    return float(value) if isinstance(value, str) and NUMBER.fullmatch(value.strip()) else value


def rule_parts(problem: Problem) -> dict[str, Any]:
    """Return only the keys that the problem needs."""
    parts: dict[str, Any] = {}
    for rule in problem.rules:
        match rule:
            case PairRule(first, second, distance, is_within):
                key = "within" if is_within else "apart"
                parts.setdefault(key, []).append([first, second, plain(distance)])
            case Only(facility, locations):
                earlier = parts.setdefault("only", {}).get(facility, locations)
                parts["only"][facility] = [name for name in earlier if name in locations]
            case MoveLimit(most):
                parts["max_moves"] = most
    if problem.capacity:
        parts["capacity"] = dict(zip(problem.locations, problem.capacity, strict=True))
    if problem.current:
        parts["current"] = problem.named(np.array(problem.current))
    return parts

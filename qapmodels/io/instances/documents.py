"""An instance as named parts. JSON and ``.npz`` files both hold such a document."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from qapmodels.basics.arrays import as_costs
from qapmodels.basics.errors import InputError, require_choice
from qapmodels.io.instances.parts import as_name, name_pairs, typed
from qapmodels.io.instances.rule_keys import RULE_KEYS, capacity_in, rule_parts, rules_in
from qapmodels.problem import Problem
from qapmodels.problem.names import listing
from qapmodels.problem.special_cases import linear_assignment, linear_ordering, ranking, tdtsp, tsp
from qapmodels.problem.square.costs import FourIndex

_COSTS = {
    "qap": ("flow", "distance", "quadratic", "linear", "coordinates"),
    "tsp": ("distance", "coordinates"),
    "tdtsp": ("first", "transition", "last"),
    "linear-ordering": ("flow", "positions"),
    "ranking": ("flow",),
}
ARRAYS = {key for keys in _COSTS.values() for key in keys}
_DETAILS = ("kind", "facilities", "locations", "maximize", "fixed", "forbidden")
_REMARKS = ("name", "description", "tables")  # for people; nothing reads them
KEYS = (*sorted(ARRAYS), *_DETAILS, *RULE_KEYS, *_REMARKS)


def from_document(document: Mapping[str, Any]) -> Problem:
    """Make a problem. An unknown key is refused, because it may be a misspelt constraint."""
    kind = typed(document, "kind", str, "text") or "qap"
    require_choice("kind", kind, _COSTS)
    for key in document:
        require_choice("key", key, (*_COSTS[kind], *_DETAILS, *RULE_KEYS, *_REMARKS))
    problem = _from_costs(kind, document)

    if "coordinates" in document:
        coordinates = as_costs("coordinates", document["coordinates"], 2)
        if len(coordinates) != len(problem.locations):
            raise InputError("coordinates needs a row per location")
        problem = replace(problem, coordinates=coordinates)
    return problem.constrained(
        maximize=typed(document, "maximize", bool, "true or false"),
        fixed=name_pairs((typed(document, "fixed", dict, "an object") or {}).items()),
        forbidden=name_pairs(typed(document, "forbidden", list, "a list of pairs") or []),
        **rules_in(document),
    )


def to_document(problem: Problem) -> dict[str, Any]:
    """Return all of a problem, without the parts that are empty."""
    facilities, locations = problem.facilities, problem.locations
    document: dict[str, Any] = {
        "kind": problem.kind != "qap" and problem.kind,
        "facilities": facilities,
        "locations": locations,
        "maximize": problem.maximize,
        "fixed": {facilities[i]: locations[p] for i, p in problem.fixed},
        "forbidden": [(facilities[i], locations[p]) for i, p in problem.forbidden],
        **rule_parts(problem),
        **_costs_of(problem),
    }
    parts = {
        key: part
        for key, part in document.items()
        if isinstance(part, np.ndarray) or part or key in RULE_KEYS
    }
    if problem.kind == "ranking":  # which maximizes, unless it says otherwise
        parts["maximize"] = problem.maximize
    return parts


def _from_costs(kind: str, document: Mapping[str, Any]) -> Problem:
    make: Callable[..., Problem]
    names = {key: _names(document, key) for key in ("facilities", "locations")}
    linear = document.get("linear")
    match kind, sorted(document.keys() & ARRAYS - {"linear", "coordinates", "positions"}):
        case "qap", ["distance", "flow"]:
            make = partial(
                Problem.from_matrices,
                document["flow"],
                document["distance"],
                linear,
                capacity=capacity_in(document),
            )
        case "qap", ["quadratic"]:
            make = partial(
                Problem.from_tensor, document["quadratic"], linear, capacity=capacity_in(document)
            )
        case "qap", [] if linear is not None:
            make = partial(linear_assignment, linear, capacity=capacity_in(document))
        case "tsp", ["distance"]:
            make = partial(tsp, document["distance"])
        case "tdtsp", ["first", "last", "transition"]:
            make = partial(tdtsp, document["first"], document["transition"], document["last"])
        case "linear-ordering", ["flow"]:
            make = partial(linear_ordering, document["flow"], document.get("positions"))
        case "ranking", ["flow"]:
            make = partial(ranking, document["flow"])
        case "qap", ["flow"]:
            raise InputError(
                'an instance needs either "distance" beside "flow", or a "kind" such as "ranking"'
            )
        case "qap", _:
            raise InputError(
                'an instance needs either "flow" and "distance", "quadratic", or "linear" alone'
            )
        case _:
            needed = [key for key in _COSTS[kind] if key not in ("coordinates", "positions")]
            raise InputError(f"a {kind} needs {listing(needed)}")
    return make(**names)


def _costs_of(problem: Problem) -> dict[str, Any]:
    costs, linear, points = problem.costs, problem.linear, problem.coordinates
    optional = {"linear": linear if linear.any() else None, "coordinates": points}
    if isinstance(costs, FourIndex) and problem.kind == "tdtsp":
        steps = np.moveaxis(costs.quadratic.diagonal(1, axis1=2, axis2=3), 2, 0)
        return {
            "first": linear[:, 0],
            "transition": steps,
            "last": linear[:, -1] * (len(steps) > 0),
        }
    if isinstance(costs, FourIndex):
        return {"quadratic": costs.quadratic, **optional}
    if problem.kind == "tsp":
        return {"distance": costs.flow, **optional}
    if problem.kind == "ranking":
        return {"flow": costs.flow}
    if problem.kind == "linear-ordering" and points is not None:
        return {"flow": costs.flow, "positions": points[:, 0]}
    return {"flow": costs.flow, "distance": costs.distance, **optional}


def _names(document: Mapping[str, Any], key: str) -> list[str] | None:
    names = typed(document, key, list, "a list of names")
    return None if names is None else [as_name(name) for name in names]

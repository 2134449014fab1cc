"""JSON documents, strictly read and portably written."""

import json
import math
import re
from collections import Counter
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from qapmodels.basics.caps import MAX_JSON_DEPTH
from qapmodels.basics.digits import plain
from qapmodels.basics.errors import InputError
from qapmodels.basics.files import read_text

# The closing quote is optional, so that an unclosed string is passed once and not at every quote.
_NO_BRACKET = re.compile(r'"(?:[^"\\]++|\\.)*+"?|[^\[\]{}"]++', re.DOTALL)


def read_object(path: Path, notes: list[str]) -> dict[str, Any]:
    """Read a JSON object that has no key twice."""
    document = parse_json(read_text(path, notes))
    if not isinstance(document, dict):
        raise InputError("the JSON document must be an object")
    return document


def parse_json(text: str) -> Any:
    brackets = np.frombuffer(_NO_BRACKET.sub("", text).encode(), dtype=np.uint8)
    steps = np.where((brackets == ord("[")) | (brackets == ord("{")), np.int8(1), np.int8(-1))
    if steps.cumsum(dtype=np.int32).max(initial=0) > MAX_JSON_DEPTH:
        raise InputError(f"the JSON is nested deeper than the limit of {MAX_JSON_DEPTH}")
    try:
        return json.loads(text, object_pairs_hook=_without_repeats)
    except InputError:
        raise
    except ValueError as error:
        raise InputError(f"not valid JSON: {error}") from None


def _without_repeats(members: list[tuple[str, Any]]) -> dict[str, Any]:
    for key, uses in Counter(key for key, _ in members).items():
        if uses > 1:
            raise InputError(f"the key {key!r} is given {uses} times")
    return dict(members)


def json_text(document: Mapping[str, object]) -> str:
    """Return a document with whole costs as integers, and null for infinity, which JSON lacks."""
    return json.dumps(_portable(document), indent=2) + "\n"


def _portable(value: object) -> object:
    if isinstance(value, Mapping):
        return {key: _portable(member) for key, member in value.items()}
    if isinstance(value, list | tuple):
        return [_portable(member) for member in value]
    if isinstance(value, float):
        return plain(value) if math.isfinite(value) else None
    return value

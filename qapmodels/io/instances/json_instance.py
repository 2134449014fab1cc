"""Instances as JSON."""

import json
from pathlib import Path
from typing import Any

from qapmodels.basics.arrays import Floats
from qapmodels.basics.digits import plain
from qapmodels.basics.files import write_text
from qapmodels.io.instances.documents import ARRAYS, KEYS, from_document, to_document
from qapmodels.io.instances.json_numbers import as_numbers
from qapmodels.io.instances.near_keys import with_exact_keys
from qapmodels.io.json_text import read_object
from qapmodels.problem import Problem


def read_json(path: Path, notes: list[str]) -> Problem:
    """Read an instance."""
    document = with_exact_keys(read_object(path, notes), KEYS, notes)
    costs = {key: as_numbers(key, part, notes) for key, part in document.items() if key in ARRAYS}
    return from_document(document | costs)


def write_json(problem: Problem, path: Path, **remarks: str) -> None:
    """Write all of an instance."""
    document: dict[str, Any] = remarks | to_document(problem)
    members = (
        f'"{key}": '
        + (_array_text(part, 1) if key in ARRAYS else json.dumps(part, ensure_ascii=False))
        for key, part in document.items()
    )
    write_text(path, "{\n  " + ",\n  ".join(members) + "\n}\n")


def _array_text(array: Floats, depth: int) -> str:
    """Return an array with one row per line, where `json` would give each number a line."""
    if array.ndim == 1:
        return json.dumps([plain(value) for value in array.tolist()])
    indent = "\n" + "  " * depth
    rows = ",".join(f"{indent}  {_array_text(row, depth + 1)}" for row in array)
    return f"[{rows}{indent}]"

"""An instance as a tidy workbook, with a sheet for each table."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from qapmodels.basics.arrays import Floats
from qapmodels.basics.errors import InputError
from qapmodels.basics.files import replacing
from qapmodels.basics.notices import silenced
from qapmodels.io import read
from qapmodels.io.instances.documents import to_document
from qapmodels.io.instances.matrices import matrices_of
from qapmodels.io.instances.rule_keys import rule_parts
from qapmodels.io.xlsx_writer import Cell, Sheet, xlsx_bytes
from qapmodels.problem import Problem

_HOLDS = (
    "names",
    "spare locations",
    "fixed or forbidden pairs",
    "rules",
    "capacities",
    "a current layout",
)


def write_xlsx(problem: Problem, path: Path) -> None:
    """Write an instance, or refuse if the sheets would lose part of it."""
    sheets = {}
    for name, matrix in matrices_of(problem, path, "a workbook", _HOLDS).items():
        rows = problem.locations if name == "distance" else problem.facilities
        columns = problem.facilities if name == "flow" else problem.locations
        sheets[name] = _labelled(matrix, rows, columns)
    if rules := _rules(problem):
        sheets["rules"] = Sheet([["rule"], *rules])
    if problem.current:
        today = problem.named(np.array(problem.current))
        sheets["current"] = Sheet([("facility", "location"), *today.items()])
    with replacing(path) as draft:
        draft.write_bytes(xlsx_bytes(sheets))
        _require_same(problem, draft)


def _labelled(matrix: Floats, rows: Sequence[str], columns: Sequence[str]) -> Sheet:
    body = ([name, *values] for name, values in zip(rows, matrix.tolist(), strict=True))
    return Sheet([[None, *columns], *body])


def _rules(problem: Problem) -> list[list[Cell]]:
    facilities, locations, parts = problem.facilities, problem.locations, rule_parts(problem)
    rows: list[list[Cell]] = [["fixed", facilities[i], locations[p]] for i, p in problem.fixed]
    rows += (["forbidden", facilities[i], locations[p]] for i, p in problem.forbidden)
    for kind in ("within", "apart"):
        rows += ([kind, *rule] for rule in parts.get(kind, ()))
    rows += (["only", facility, *places] for facility, places in parts.get("only", {}).items())
    rows += (["capacity", *pair] for pair in parts.get("capacity", {}).items())
    if "max_moves" in parts:
        rows.append(["max moves", parts["max_moves"]])
    return rows


def _require_same(problem: Problem, draft: Path) -> None:
    """Read the draft back, since a table's reader tidies names and leaves out rows of totals."""
    try:
        with silenced():
            found = to_document(read(draft))
    except InputError as error:
        cause = str(error).replace(str(draft), "the workbook")
        raise InputError(f"it could not be read back ({cause}); write .json instead") from None
    wanted = to_document(problem)
    for key in dict.fromkeys([*wanted, *found]):
        part, other = wanted.get(key), found.get(key)
        is_array = isinstance(part, np.ndarray) or isinstance(other, np.ndarray)
        is_same = np.array_equal(np.asarray(part), np.asarray(other)) if is_array else part == other
        if not is_same and key != "coordinates":  # which only pictures and plans use
            raise InputError(f"a workbook would not keep {key!r} as it is; write .json instead")

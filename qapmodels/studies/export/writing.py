"""Pyomo models as ``.lp`` and ``.mps`` files, and the side file that names their symbols."""

import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import TextIO

from pyomo.common.gc_manager import PauseGC
from pyomo.common.log import LoggingIntercept
from pyomo.repn.plugins.mps import ProblemWriter_mps

from qapmodels.basics.files import replacing
from qapmodels.models.expressions import Model
from qapmodels.models.lp_file import write_lp
from qapmodels.models.transforms import objective_of, symbol_of
from qapmodels.problem import Problem

# Pyomo writes the row fill_location(2) as c_e_fill_location(2)_.
_ROW_DECORATION = re.compile(r"(?<!\S)c_[elu]_(\S+)_(?=[:\s])")

_WIDTH = 100
_LP_COMMENT, _MPS_COMMENT = COMMENT_MARKS = "\\", "*"


def write_model(model: Model, problem: Problem, header: list[str], path: Path) -> list[Path]:
    """Write a model and its side file: both whole, or neither.

    Symbols hold indices only, so that no name of the user's can alter the model.
    """
    side_path = path.with_name(f"{path.name}.names.json")
    with replacing(side_path) as side_draft, replacing(path) as draft, PauseGC():
        # The side file's draft is free until the end, and is removed on any failure.
        _write_with_pyomo(model, side_draft, path.suffix.lower())
        with (
            side_draft.open() as decorated,
            draft.open("w", encoding="utf-8", newline="\n") as plain,
        ):
            is_lp = path.suffix.lower() == ".lp"
            mark = _LP_COMMENT if is_lp else _MPS_COMMENT
            plain.writelines(f"{mark} {line}".rstrip() + "\n" for line in header)
            lines = _undecorated(decorated)
            plain.writelines(_with_joined_terms(lines) if is_lp else lines)
        names = json.dumps(_names(model, problem), ensure_ascii=False, indent=2)
        side_draft.write_bytes(f"{names}\n".encode())
    return [path, side_path]


def _undecorated(file: TextIO) -> Iterator[str]:
    """Yield Pyomo's lines with plain names for the rows, and without its own comment."""
    while lines := file.readlines(2**20):
        for line in _ROW_DECORATION.sub(r"\1", "".join(lines)).splitlines(keepends=True):
            if not line.startswith(COMMENT_MARKS):
                yield line


def _with_joined_terms(lines: Iterator[str]) -> Iterator[str]:
    """Pyomo gives each term a line. Put a row's name, its terms and its side on as few as fit."""
    row = ""
    for line in lines:
        if row and line.startswith(("+", "-", "=", "<", ">", "]")):
            if len(row) + len(line) > _WIDTH:
                yield row + "\n"
                row = "   "
            row += " " + line[:-1]
            continue
        was_in_a_row, is_name = bool(row), line.endswith(":\n")
        if was_in_a_row:
            yield row + "\n"
        row = " " + line[:-1] if is_name else ""
        if not is_name and not (was_in_a_row and line == "\n"):
            yield line


def _write_with_pyomo(model: Model, path: Path, ending: str) -> None:
    model.name = re.sub(r"\W", "_", model.name, flags=re.ASCII)  # it is written unescaped
    if ending == ".lp":
        write_lp(model, path, labeler=symbol_of)
        return
    # GLPK refuses an OBJSENSE section, and minimization needs none.
    options = {"labeler": symbol_of, "skip_objective_sense": objective_of(model).is_minimizing()}
    with LoggingIntercept(module="pyomo"):  # it warns of a constant objective, which is fine
        ProblemWriter_mps(int_marker=True)(model, str(path), lambda _: True, options)


def _names(model: Model, problem: Problem) -> dict[str, object]:
    facilities, locations = problem.padded_facilities, problem.padded_locations

    def placement(i: int, p: int) -> dict[str, str]:
        return {"facility": facilities[i], "location": locations[p]}

    symbols: dict[str, object] = {}
    if hasattr(model, "x"):
        symbols = {symbol_of(x): placement(*pair) for pair, x in model.x.items()}
    else:  # a flow's index is two placements, or one beside "origin" or "end"
        for index, flow in model.flow.items():
            numbers = [part for part in index if isinstance(part, int)]
            ends = [placement(*numbers[k : k + 2]) for k in range(0, len(numbers), 2)]
            tail = index[0] if isinstance(index[0], str) else ends[0]
            head = index[-1] if isinstance(index[-1], str) else ends[-1]
            symbols[symbol_of(flow)] = {"from": tail, "to": head}
    names: dict[str, object] = {
        "facilities": dict(enumerate(facilities)),
        "locations": dict(enumerate(locations)),
        "symbols": symbols,
    }
    if (intake := getattr(model, "intake", None)) and intake.columns:
        names["your_names"] = {
            **{symbol_of(each): intake.columns[k] for k, each in model.column.items()},
            **{symbol_of(each): intake.rows[k] for k, each in model.row.items()},
        }
    return names

"""Instances as AMPL data, which GNU MathProg and Pyomo read too."""

from collections.abc import Sequence
from pathlib import Path

from qapmodels.basics.arrays import Floats
from qapmodels.basics.digits import plain
from qapmodels.basics.errors import InputError
from qapmodels.basics.files import write_text
from qapmodels.io.instances.matrices import matrices_of
from qapmodels.problem import Problem
from qapmodels.problem.names import numbered


def write_ampl(problem: Problem, path: Path) -> None:
    """Write ``flow``, ``distance`` and any ``linear`` costs.

    They are indexed from 1 to ``n``. With names or spare locations, they are indexed by the sets
    ``FACILITIES`` and ``LOCATIONS``.
    """
    matrices = matrices_of(problem, path, "an AMPL data file", holds=("names", "spare locations"))
    facilities, locations = _labels(problem.facilities, path), _labels(problem.locations, path)
    if facilities == locations == numbered(problem.size):
        parts = [f"param n := {problem.size};"]
    else:
        parts = [
            f"set FACILITIES := {' '.join(facilities)};",
            f"set LOCATIONS := {' '.join(locations)};",
        ]
    for name, matrix in matrices.items():
        rows = locations if name == "distance" else facilities
        columns = facilities if name == "flow" else locations
        parts.append(_table(name, matrix, rows, columns))
    write_text(path, "\n\n".join(parts) + "\n")


def _labels(names: tuple[str, ...], path: Path) -> tuple[str, ...]:
    if names == numbered(len(names)):
        return names
    for name in names:
        if any(character < " " for character in name):
            raise InputError(
                f"{path}: AMPL data cannot hold the name {name!r}; write .json instead"
            )
    return tuple("'" + name.replace("'", "''") + "'" for name in names)


def _table(name: str, matrix: Floats, rows: Sequence[str], columns: Sequence[str]) -> str:
    lines = [f"param {name} : {' '.join(columns)} :="]
    for label, row in zip(rows, matrix.tolist(), strict=True):
        lines.append(f"  {label} " + " ".join(str(plain(value)) for value in row))
    return "\n".join(lines) + ";"

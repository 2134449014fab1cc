"""Instances as AMPL data, which GNU MathProg and Pyomo read too."""

from pathlib import Path

from qapmodels.basics.arrays import Floats
from qapmodels.basics.digits import plain
from qapmodels.basics.files import write_text
from qapmodels.io.instances.qaplib import plain_matrices
from qapmodels.problem import Problem


def write_ampl(problem: Problem, path: Path) -> None:
    """Write ``n``, ``flow``, ``distance`` and any ``linear`` costs, with indices from 1."""
    matrices = plain_matrices(problem, path, "an AMPL data file")
    tables = (_table(name, matrix) for name, matrix in matrices.items())
    write_text(path, "\n\n".join([f"param n := {problem.size};", *tables]) + "\n")


def _table(name: str, matrix: Floats) -> str:
    columns = " ".join(str(column + 1) for column in range(len(matrix)))
    lines = [f"param {name} : {columns} :="]
    for index, row in enumerate(matrix.tolist(), 1):
        lines.append(f"  {index} " + " ".join(str(plain(value)) for value in row))
    return "\n".join(lines) + ";"

"""QAPLIB instances: the size, the flows, the distances, and optionally linear costs.

Mirrors add numbers before or after the matrices. Those are recognized by where the lines break,
and none of them is ever taken for the optimum.
"""

import re
from pathlib import Path

import numpy as np

from qapmodels.basics.arrays import Floats
from qapmodels.basics.digits import plain, shown
from qapmodels.basics.errors import InputError, naming
from qapmodels.basics.files import write_text
from qapmodels.io.instances.matrices import matrices_of
from qapmodels.io.number_stream import NumberStream, as_size, numbers_after_title
from qapmodels.problem import Problem

_LONGEST_HEADER = 3  # the size, the optimum and the best known value


def qaplib_instance(text: str, notes: list[str]) -> Problem:
    """Read an instance. The first matrix is indexed by facility."""
    if first := re.match(r"\s*(\d{1,30})\s", text, re.ASCII):
        as_size(float(first[1]))  # before the time that a huge file takes
    with naming("read as QAPLIB"):
        stream = numbers_after_title(text, notes)
        size = as_size(stream.values[0])
    if len(stream.values) == 1 + size * size:
        raise InputError(
            f"too few numbers for QAPLIB: one {size} x {size} matrix, and not two; if this is a "
            "LOLIB file, for the greatest sum above the diagonal, give --kind ranking"
        )
    start = _header_length(stream, size)
    count = 3 if _has_linear_costs(stream.values[start + 2 * size * size :], size) else 2
    end = start + count * size * size

    if start > 1:
        notes.append(f"ignored {' and '.join(map(shown, stream.values[1:start]))} after the size")
    if count == 3:
        notes.append("read the third matrix as linear costs, a row per facility")
    if end < len(stream.values):
        notes.append("ignored the value or solution after the matrices")
    return Problem.from_matrices(*stream.values[start:end].reshape(count, size, size))


def _header_length(stream: NumberStream, size: int) -> int:
    """Return the one length of header that leaves whole matrices, on whole lines."""
    first_line, needed, total = stream.line_ends[0], 2 * size * size, len(stream.values)
    plain_header = first_line if first_line <= _LONGEST_HEADER and total > 3 else 1
    if total - plain_header in (needed, 3 * size * size):
        return plain_header

    ends = set(stream.line_ends)
    lengths = [
        length
        for length in range(1, _LONGEST_HEADER + 1)
        if {length, length + needed} <= ends and _fits(stream.values[length + needed :], size)
    ]
    if len(lengths) == 1:
        return lengths[0]
    found = total - plain_header
    cause = "too few numbers" if found < needed else "cannot tell which numbers are the matrices"
    raise InputError(
        f"{cause}: two {size} x {size} matrices need {needed} after the header, and {found} follow"
    )


def _fits(rest: Floats, size: int) -> bool:
    """Tell whether what follows two matrices is known: linear costs, a result, or both."""
    return _is_result(rest, size) or _has_linear_costs(rest, size)


def _has_linear_costs(rest: Floats, size: int) -> bool:
    return len(rest) >= size * size and _is_result(rest[size * size :], size)


def _is_result(numbers: Floats, size: int) -> bool:
    """Tell whether numbers are nothing, a value, or a permutation with its size or value."""
    if len(numbers) <= 1:
        return True
    windows = (numbers[first : first + size] for first in range(len(numbers) - size + 1))
    return len(numbers) <= size + 2 and any(
        np.array_equal(np.sort(window), np.arange(base, base + size))
        for window in windows
        for base in (0, 1)
    )


def write_qaplib(problem: Problem, path: Path) -> None:
    """Write an instance, or refuse if the format would lose part of it."""
    matrices = matrices_of(problem, path, "a QAPLIB file").values()
    write_text(path, "\n\n".join([str(problem.size), *map(_matrix_text, matrices)]) + "\n")


def _matrix_text(matrix: Floats) -> str:
    rows = [[str(plain(value)) for value in row] for row in matrix.tolist()]
    width = max(len(cell) for row in rows for cell in row)
    return "\n".join(" ".join(cell.rjust(width) for cell in row) for row in rows)

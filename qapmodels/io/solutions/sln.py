"""QAPLIB solutions: the size, the value, then the 1-based location of each facility.

Published files also come 0-based, with commas, without the size, inverted, or with a wrong value.
"""

from pathlib import Path

import numpy as np

from qapmodels.basics.arrays import Indices
from qapmodels.basics.digits import plain, shown
from qapmodels.basics.errors import InputError
from qapmodels.basics.files import read_text, write_text
from qapmodels.io.number_stream import read_numbers
from qapmodels.io.solutions.stated_cost import check_stated_cost, has_cost
from qapmodels.problem import Problem
from qapmodels.problem.assessment.evaluation import evaluate


def read_sln(path: Path, problem: Problem, notes: list[str]) -> Indices:
    """Read an assignment. The stated value only decides between it and its inverse."""
    stream = read_numbers(read_text(path, notes).replace(",", " ").replace(";", " "))
    numbers, size = stream.values.tolist(), len(problem.facilities)
    header, listed = numbers[:-size], numbers[-size:]
    whole_lines = not header or len(header) in stream.line_ends or len(stream.line_ends) == 1
    wrong_size = len(header) == 2 and header[0] != size
    if len(listed) < size or len(header) > 2 or wrong_size or not whole_lines:
        raise InputError(
            f"expected the size {size}, the value and {size} locations, "
            f"but found {len(numbers)} numbers that start with {shown(numbers[0])}"
        )

    base = 0 if 0 in listed else 1
    if base == 0:
        notes.append("read the locations as 0-based")
    for number in listed:
        if not (number.is_integer() and base <= number < base + len(problem.locations)):
            raise InputError(f"{shown(number)} is not the number of a location")
    assignment = problem.locations_in([int(number) - base for number in listed])

    if len(header) == 1:
        notes.append("the header has one number, not the size and the value")
    if header and header != [size] and not has_cost(problem, assignment, stated := header[-1]):
        inverse = np.argsort(assignment)
        if (
            size == len(problem.locations)
            and not problem.capacity
            and has_cost(problem, inverse, stated)
        ):
            assignment = inverse
            notes.append("read the inverse permutation, which has the stated value")
        else:
            check_stated_cost(path, problem, assignment, stated)
    return assignment


def write_sln(problem: Problem, assignment: Indices, path: Path) -> None:
    """Write an assignment."""
    locations = " ".join(map(str, (assignment + 1).tolist()))
    write_text(path, f"{len(assignment)} {plain(evaluate(problem, assignment))}\n{locations}\n")

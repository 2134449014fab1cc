"""A solution whose ending does not tell a table of pairs from QAPLIB's list of locations."""

from pathlib import Path

from qapmodels.basics.arrays import Indices
from qapmodels.basics.files import read_text, unpacked_name
from qapmodels.io.number_stream import NUMBER
from qapmodels.io.solutions.sln import read_sln
from qapmodels.problem import Problem
from qapmodels.problem.names import numbered
from qapmodels.problem.structure.floor_plan import floor_of


def read_text_solution(path: Path, problem: Problem, notes: list[str]) -> Indices:
    """Read whichever it is."""
    is_sln = unpacked_name(path).suffix.lower() == ".sln"
    may_be_table = not is_sln and path.is_file()  # a pipe is read only once
    text = read_text(path, []) if may_be_table else ""
    if _has_a_row_each(text, len(problem.facilities)) or _is_plan(text, problem):
        from qapmodels.io.solutions.table import read_table_solution

        return read_table_solution(path, problem, notes)
    return read_sln(path, problem, notes)


def _has_a_row_each(text: str, size: int) -> bool:
    """Tell whether the text ends in a row per facility, with names or with two numbers."""
    lines = text.replace(",", " ").replace(";", " ").split("\n")
    rows = [words for line in lines if (words := line.partition("#")[0].split())][-size:]
    # Up to size 2, a list of locations and its header have two numbers a line as well.
    return len(rows) == size and all(
        len(words) == 2 < size or not all(map(NUMBER.fullmatch, words)) for words in rows
    )


def _is_plan(text: str, problem: Problem) -> bool:
    """Tell whether it has the floor's shape. Numbers for numbered locations are a list of those."""
    lines = [line for line in text.split("\n") if line.partition("#")[0].strip()]
    floor = floor_of(problem) if lines else None
    if floor is None or len(lines) != len(floor):
        return False
    words = [line.partition("#")[0].replace(",", " ").replace(";", " ").split() for line in lines]
    if not all(NUMBER.fullmatch(word) for line in words for word in line):
        return True
    is_numbered = problem.locations == numbered(len(problem.locations))
    return len(floor) > 1 and not is_numbered and all(len(line) == floor.shape[1] for line in words)

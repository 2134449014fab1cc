"""TSPLIB's tours: the cities in the order of their visits, and then -1."""

import re
from pathlib import Path

import numpy as np

from qapmodels.basics.arrays import Indices
from qapmodels.basics.digits import shown
from qapmodels.basics.errors import InputError
from qapmodels.basics.files import read_text
from qapmodels.io.number_stream import read_numbers
from qapmodels.problem import Problem
from qapmodels.problem.names import listing, numbered

_SECTION = re.compile(r"^[ \t]*TOUR_SECTION[ \t]*:?", re.MULTILINE | re.IGNORECASE)
_DIMENSION = re.compile(r"^[ \t]*DIMENSION[ \t]*:?[ \t]*(\d{1,9})", re.MULTILINE | re.IGNORECASE)


def read_tour(path: Path, problem: Problem, notes: list[str]) -> Indices:
    """Return the position of each city in the tour."""
    if problem.kind != "tsp":
        raise InputError("this is a TSPLIB tour, but the problem is not a TSP")
    header, *sections = _SECTION.split(read_text(path, notes))
    if len(sections) != 1:
        raise InputError("a tour needs one TOUR_SECTION")
    if (stated := _DIMENSION.search(header)) and int(stated[1]) != problem.size:
        raise InputError(f"the tour has {stated[1]} cities, but the problem has {problem.size}")
    section = re.split(r"(?i)\bEOF\b", sections[0])[0]
    numbers = read_numbers("\n" * header.count("\n") + section).values.tolist()
    while numbers and numbers[-1] == -1:
        numbers.pop()
    if -1 in numbers:
        raise InputError("the file has several tours: keep one")
    if len(numbers) == problem.size + 1 and numbers[0] == numbers[-1]:
        numbers.pop()  # the return to the start

    visits = [shown(number) for number in numbers]
    cities = _city_numbers(problem, visits, notes)
    if sorted(visits) != sorted(cities):
        missing = sorted(set(cities) - set(visits), key=int)
        fault = f"it misses {listing(missing)}" if missing else f"it has {len(visits)} visits"
        raise InputError(f"the tour must visit each of the {problem.size} cities once, but {fault}")
    position = {city: k for k, city in enumerate(visits)}
    return problem.locations_in(np.array([position[city] for city in cities]))


def _city_numbers(problem: Problem, visits: list[str], notes: list[str]) -> tuple[str, ...]:
    """Return the number by which the tour calls each city."""
    if set(visits) == set(problem.facilities):
        return problem.facilities
    if "0" in visits:
        notes.append("read the cities as 0-based")
        return tuple(map(str, range(problem.size)))
    if problem.facilities != numbered(problem.size):
        notes.append(f"counted the cities in their order, so that 1 is {problem.facilities[0]!r}")
    return numbered(problem.size)

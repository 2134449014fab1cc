"""Which variables of a solver's solution may say who is where."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from qapmodels.basics.errors import InputError
from qapmodels.io.symbols import families_in, family_by_pattern, readings_of, without_punctuation
from qapmodels.problem import Problem
from qapmodels.problem.square.subproblem import Placement

AssignmentVariables: TypeAlias = str | Mapping[str, Placement]
"""A pattern such as ``assign[{p},{i}]``, or each variable's facility and location, by its name."""

# A placement's variable, or an arc of the phase network that arrives at it.
_EXPORTED = re.compile(r"(?:x\(|flow\((?:origin|\d+_\d+)_)(\d{1,9})_(\d{1,9})\)")
_NUMBERED = re.compile(r"(\D+)(\d{1,9})")


@dataclass(frozen=True)
class Candidate:
    """The placement of some variables, by their positions in the file.

    Attributes
    ----------
    note
        What to tell the user, if it is taken.
    is_a_guess
        Whether it counts only if the file states its cost.
    """

    placements: Mapping[int, Placement]
    note: str | None = None
    is_a_guess: bool = False


def candidates_in(
    symbols: Sequence[str], problem: Problem, x: AssignmentVariables | None
) -> Iterator[Candidate]:
    """Yield each way to read the symbols, the most likely first."""
    names = dict(enumerate(symbols))
    if isinstance(x, str):
        for reading in readings_of(family_by_pattern(x, names, problem), problem):
            yield Candidate(reading.placements)
    elif x is not None:
        placement_of = {without_punctuation(name): placement for name, placement in x.items()}
        keys = {k: without_punctuation(name) for k, name in names.items()}
        placements = {k: placement_of[key] for k, key in keys.items() if key in placement_of}
        if not placements:
            raise InputError(f"it has no variable such as {next(iter(x))}, as the model has")
        yield Candidate(placements)
    else:
        exported = {k: found for k, name in names.items() if (found := _EXPORTED.fullmatch(name))}
        if exported:
            yield Candidate({k: (int(found[1]), int(found[2])) for k, found in exported.items()})
        for family in families_in(names, problem):
            for reading in readings_of(family, problem):
                note = f"the assignment variables are taken to be {reading.description}"
                yield Candidate(reading.placements, note)
        yield from _numbered(symbols, len(problem.padded_locations))


def _numbered(symbols: Sequence[str], size: int) -> Iterator[Candidate]:
    """Where a layer only numbers its variables, those of the assignment are usually the first."""
    numbers: dict[str, dict[int, int]] = defaultdict(dict)
    for k, symbol in enumerate(symbols):
        if found := _NUMBERED.fullmatch(symbol):
            numbers[found[1]][k] = int(found[2])
    for stem, number_of in numbers.items():
        for first in (0, 1):
            last = first + size**2 - 1
            cells = {k: divmod(n - first, size) for k, n in number_of.items() if first <= n <= last}
            note = f"the assignment variables are taken to be {stem}{first} to {stem}{last}"
            yield Candidate(cells, note, is_a_guess=True)
            transposed = {k: (i, p) for k, (p, i) in cells.items()}
            yield Candidate(transposed, f"{note}, with the location first", is_a_guess=True)

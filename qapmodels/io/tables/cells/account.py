"""Every cell that is not empty is used, or left out for a reason. Nothing is dropped unseen."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal, TypeAlias

import numpy as np

from qapmodels.basics.errors import InputError
from qapmodels.io.tables.options import TableOptions
from qapmodels.problem.names import name_key

if TYPE_CHECKING:
    from qapmodels.io.tables.cells.grid import Grid

Kind: TypeAlias = Literal["line", "column", "harmless"]
"""What is left out: a line of text, a column that may hold anything, or what cannot be data."""

_RULE_WORDS = re.compile(
    r"\b(?:within|apart|only|fixed|forbidden|capacity|max.moves|must|near|next to|adjacent|away)\b"
)
_ONE_WAY = re.compile(r"\b(?:one.?way|einbahn\w*|sens unique|no return|closed|blocked)\b")
_BETWEEN_NAMES = re.compile(r"\s*(?:[,;/|+&>\u2192]|->|\s-\s|\band\b|\bor\b)\s*")


@dataclass
class Account:
    """All parts of one table share this. It has the options, the notes, and each cell's fate."""

    options: TableOptions = field(default_factory=TableOptions)
    notes: list[str] = field(default_factory=list)
    columns: list[tuple[str, str]] = field(default_factory=list)
    """For a list: each column's heading and role."""
    followed: set[tuple[str, str]] = field(default_factory=set)
    """The user's choices of a role and a heading that this table has."""
    unordered: InputError | None = None
    """The refusal that is due if it matters which end of a pair is the first."""
    used: list["Grid"] = field(default_factory=list)
    left_out: list[tuple["Grid", Kind, str]] = field(default_factory=list)

    def require_all(self, whole: "Grid") -> None:
        """Refuse a table in which some cell is neither used nor left out."""
        shape = [
            max(numbers, default=0) + 1 for numbers in (whole.row_numbers, whole.column_numbers)
        ]
        is_open = np.ones(shape, dtype=np.bool_)
        for part in (*self.used, *(part for part, *_ in self.left_out)):
            is_open[_index(part)] = False
        for r, c in np.argwhere(is_open[_index(whole)]).tolist():
            if whole.rows[r][c]:
                raise InputError(f"{whole.describe(r, c)} is no part of the table: delete it")

    def require_no_data(self, names: Collection[str], content: str) -> None:
        """Refuse a table in which a cell that was left out looks like data."""
        # Among rules, a stray number may well be a name. Elsewhere it is a year or a weight.
        words = {name for name in names if content == "rules" or not name.strip().isdecimal()}
        keys = {_key(name) for name in words if name.strip()}
        for part, kind, remedy in self.left_out:
            for text, (r, c) in _distinct_cells(part) if kind != "harmless" else ():
                if what := _looks_like(text, keys, kind, content):
                    raise InputError(
                        f"{part.describe(r, c)} would be left out, but looks like {what}: {remedy}"
                    )


def mentions(text: str, names: Collection[str]) -> int:
    """Count the names, of up to three words, and the words for rules in a text."""
    return _count_names(text, set(map(_key, names))) + len(_RULE_WORDS.findall(text.casefold()))


def _index(part: "Grid") -> tuple[np.ndarray, ...]:
    return np.ix_(np.array(part.row_numbers, dtype=int), np.array(part.column_numbers, dtype=int))


def _distinct_cells(part: "Grid") -> Iterator[tuple[str, tuple[int, int]]]:
    places: dict[str, tuple[int, int]] = {}
    for r, row in enumerate(part.rows):
        for c, cell in enumerate(row):
            places.setdefault(cell, (r, c))
    return ((text, place) for text, place in places.items() if text and not text.startswith("#"))


def _key(name: str) -> str:
    """The article "a" is not the facility A."""
    return name_key(name) if len(name) > 1 else name


def _count_names(text: str, keys: Collection[str]) -> int:
    words = re.findall(r"[^\s,;:.()=]+", text[:1000])
    runs = (words[k : k + n] for n in (1, 2, 3) for k in range(len(words) - n + 1))
    return sum(_key(" ".join(run)) in keys for run in runs)


def _looks_like(text: str, keys: Collection[str], kind: Kind, content: str) -> str | None:
    for parts in ([text], _BETWEEN_NAMES.split(text), text.split("-"), text.split()):
        if all(_key(part) in keys for part in parts):
            return "a name" if len(parts) == 1 else "a list of names"
    if content == "corridors" and _ONE_WAY.search(text.casefold()):
        return "a one-way or closed corridor"
    if kind != "line":
        return None
    names = _count_names(text, [key for key in keys if not key.isdecimal()])
    numbers, has_word = len(re.findall(r"\b\d+\b", text)), bool(_RULE_WORDS.search(text.casefold()))
    if content == "rules":
        return "a rule" if names or (has_word and numbers) else None
    return "a rule" if has_word and names and names + numbers > 1 else None

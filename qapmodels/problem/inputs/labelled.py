"""Matrices with labels, which are matched by name and never by position."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Self

import numpy as np

from qapmodels.basics.arrays import Floats
from qapmodels.basics.caps import check_size
from qapmodels.basics.errors import InputError
from qapmodels.problem.names import NameKey, cased_key, listing, name_key, numbered, resemblances


@dataclass(frozen=True, eq=False)
class Labelled:
    """A matrix and its labels, if it has any. NaN marks a missing value."""

    values: Floats
    rows: tuple[str, ...] | None = None
    columns: tuple[str, ...] | None = None
    key: NameKey = name_key
    marks: Mapping[str, str] = field(default_factory=dict)
    """The text, such as "M", that a table has in place of its diagonal's values, by its cell."""

    def squared(self) -> Self:
        """Put the columns in the order of the rows. Labels on one side serve both."""
        if self.rows is not None and self.columns is not None:
            order = self._positions(self.columns, self.rows, "the columns", "the rows")
            return replace(self, values=self.values[:, order], columns=self.rows)
        height, width = self.values.shape
        if height != width:
            raise InputError(
                f"the matrix must be square, but has {height} rows and {width} columns"
            )
        labels = self.rows or self.columns
        return replace(self, rows=labels, columns=labels)

    def arranged(
        self, rows: Sequence[str], columns: Sequence[str], kinds: tuple[str, str]
    ) -> Floats:
        """Return the values for the given names. A side without labels keeps its order."""
        values = self.values
        if self.rows is not None:
            values = values[self._positions(self.rows, rows, "its rows", kinds[0])]
        if self.columns is not None:
            values = values[:, self._positions(self.columns, columns, "its columns", kinds[1])]
        return values

    def facing(self, facilities: Sequence[str]) -> Self:
        """Transpose a table that has the facilities across the top."""
        wanted = set(map(self.key, facilities))
        down, across = (
            len(wanted & set(map(self.key, side or ()))) for side in (self.rows, self.columns)
        )
        if across <= down:
            return self
        return replace(self, values=self.values.T, rows=self.columns, columns=self.rows)

    def mirrored(self) -> tuple[Self, int]:
        """Fill each missing distance from its mirror cell. Also return how many there were."""
        values = self.values.copy()
        np.fill_diagonal(values, np.nan_to_num(values.diagonal()))
        missing = np.isnan(values)
        if (missing & missing.T).any():
            names = self.rows or numbered(len(values))
            one, other = (names[k] for k in np.argwhere(missing & missing.T)[0])
            raise InputError(f"the distance between {one!r} and {other!r} is missing")
        return replace(self, values=np.where(missing, values.T, values)), int(missing.sum())

    def _positions(
        self, labels: Sequence[str], names: Sequence[str], here: str, there: str
    ) -> list[int]:
        """Return where each name is among the labels. Both must hold the same names, once each."""
        found, wanted = self._by_key(labels, here), self._by_key(names, there)
        missing = [names[index] for key, index in wanted.items() if key not in found]
        if unknown := [labels[index] for key, index in found.items() if key not in wanted]:
            hint = (
                f"only {listing(missing)} lacks a match there"
                if len(missing) == len(unknown) == 1
                else resemblances(unknown, missing or names)
            )
            raise InputError(f"{_are(unknown)} among {here}, but not among {there}: {hint}")
        if missing:
            raise InputError(f"{_are(missing)} among {there}, but not among {here}")
        return [found[key] for key in wanted]

    def _by_key(self, labels: Sequence[str], where: str) -> dict[str, int]:
        indices: dict[str, int] = {}
        for index, label in enumerate(labels):
            if (first := indices.setdefault(self.key(label), index)) != index:
                differ = cased_key(label) != cased_key(labels[first])
                hint = f", once as {labels[first]!r}: --case keep tells them apart" * differ
                raise InputError(f"{label!r} is twice among {where}{hint}")
        return indices


def _are(names: Sequence[str]) -> str:
    return f"{listing(names)} {'is' if len(names) == 1 else 'are'}"


def from_edges(edges: Iterable[tuple[str, str, float]], key: NameKey) -> Labelled:
    """Return the square matrix of an edge list. Repeated pairs add up, and others are missing."""
    names: dict[str, tuple[int, str]] = {}

    @cache  # a long list repeats few names
    def index(name: str) -> int:
        check_size("the list", len(names))
        return names.setdefault(key(name), (len(names), name))[0]

    totals: dict[tuple[int, int], float] = {}
    for tail, head, value in edges:
        pair = index(tail), index(head)
        totals[pair] = totals.get(pair, 0.0) + value
    values = np.full((len(names), len(names)), np.nan)
    for pair, total in totals.items():
        values[pair] = total
    labels = tuple(name for _, name in names.values())
    return Labelled(values, labels, labels, key)

"""Places on a sheet, as a spreadsheet writes them: B3, or A2:G8."""

import re
import sys
from collections.abc import Iterator
from functools import lru_cache
from itertools import product
from typing import NamedTuple

_CELL = re.compile(r"\$?([A-Z]{1,7})\$?([1-9]\d{0,9})?", re.ASCII | re.IGNORECASE)


class Area(NamedTuple):
    """A rectangle of cells, by its 0-based first and last row and column."""

    top: int
    left: int
    bottom: int
    right: int

    def __str__(self) -> str:
        return f"{address(self.top, self.left)}:{address(self.bottom, self.right)}"

    def within(self, height: int, width: int) -> tuple[range, range]:
        """Return those of its rows, and of its columns, that a sheet of this size has."""
        return (
            range(self.top, min(self.bottom + 1, height)),
            range(self.left, min(self.right + 1, width)),
        )

    def cells(self, height: int, width: int) -> Iterator[tuple[int, int]]:
        return product(*self.within(height, width))


def address(row: int, column: int) -> str:
    letters, rest = "", column + 1
    while rest:
        rest, digit = divmod(rest - 1, 26)
        letters = chr(ord("A") + digit) + letters
    return f"{letters}{row + 1}"


@lru_cache(maxsize=2**14)
def column_index(letters: str) -> int:
    number = 0
    for letter in letters.upper():
        number = 26 * number + ord(letter) - ord("A") + 1
    return number - 1


def parse_area(text: str) -> Area | None:
    """Read B3, A2:G8 or $A$2:$G$8. An end without a row, as in A:C, is the sheet's end."""
    first, _, last = text.partition(":")
    start, end = _CELL.fullmatch(first), _CELL.fullmatch(last or first)
    if not (start and end):
        return None
    top, bottom = sorted((int(start[2] or 1) - 1, int(end[2] or sys.maxsize) - 1))
    left, right = sorted((column_index(start[1]), column_index(end[1])))
    return Area(top, left, bottom, right)

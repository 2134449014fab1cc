"""A list of pairs that has more columns than it needs, whose header says which count."""

import re

from qapmodels.io.tables.cells import is_text
from qapmodels.io.tables.edges import named_ends
from qapmodels.io.tables.grid import Grid
from qapmodels.problem.names import listing, name_key

_ENDS = re.compile(
    r"\b(?:start|end|node|point|room|bay|location|junction|dept|department)(?:\b|\d|_)"
)


def headings(table: Grid) -> list[str]:
    return [name_key(cell) * is_text(cell) for cell in table.rows[0]]


def headed_ends(table: Grid) -> tuple[int, int] | None:
    """Return the columns of "from" and "to", or of two such as "End 1" and "End 2"."""
    found = [c for c, word in enumerate(headings(table)) if _ENDS.search(word)]
    is_matrix = not set(table.rows[0][1:]).isdisjoint(filter(None, table.column(0)[1:]))
    return named_ends(table.rows[0]) or (
        (found[0], found[1]) if len(found) == 2 and not is_matrix else None
    )


def three_columns(table: Grid, value: re.Pattern[str], notes: list[str]) -> Grid | None:
    """Return the columns from, to and value, if the header tells which they are."""
    if (ends := headed_ends(table)) is None:
        return None
    words = headings(table)
    others = [c for c in range(len(words)) if c not in ends]
    values = others if len(others) == 1 else [c for c in others if value.search(words[c])]
    if len(values) != 1:
        return None
    if unused := [words[c] for c in others if c not in values]:
        notes.append(f"took no value from the columns {listing(unused)}")
    chosen = table.select(columns=[*ends, *values])
    chosen.rows[0][:2] = "from", "to"
    return chosen

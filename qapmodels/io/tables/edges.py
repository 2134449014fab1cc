"""A table that lists pairs: from, to, and a value."""

import math
import re
from typing import NamedTuple

from qapmodels.basics.errors import InputError
from qapmodels.io.tables.cells import (
    is_blank,
    is_number,
    is_text,
    is_zero,
    read_values,
    require_numbers,
)
from qapmodels.io.tables.grid import Grid
from qapmodels.io.tables.headings import without_units
from qapmodels.io.tables.margins import is_total
from qapmodels.io.tables.options import TableOptions
from qapmodels.io.tables.spellings import check_letter_case
from qapmodels.problem.names import NameKey, name_key

Edge = tuple[str, str, float]


class EdgeList(NamedTuple):
    edges: list[Edge]
    """Each row's pair and value, which is NaN where it is blank."""
    marks: dict[str, str]
    """As in `Labelled`: the text in place of a value from a name to itself."""


_TAILS = {"from", "source", "origin", "de", "von", "facility"}
_HEADS = {"to", "target", "destination", "dest", "vers", "nach", "location"}
_VALUES = re.compile(r"flow|trip|weight|value|count|dist|cost|load|amount|freq|q(?:ty|uant)|^[nw]$")


def is_edge_list(table: Grid, options: TableOptions) -> bool:
    """Tell a list from a matrix, given a table without empty rows and columns."""
    (height, width), first, rest = table.shape, table.rows[0], table.rows[1:]
    if named_ends(first):
        return True
    if width > 1 and 2 * sum(is_text(row[1]) for row in rest) > len(rest):
        # Unless the text is a matrix's faulty numbers, under labels that return down the side.
        return width < 4 or not set(first[1:]) <= set(table.column(0))
    if width != 3:
        return False
    if height == 1:
        return is_text(first[1])
    rest = [row for row in rest if not (is_total(row[0]) or (is_text(row[0]) and not any(row[1:])))]
    if all(map(is_text, first)):  # the header of a list of numbered pairs, or a small matrix's
        if any(is_text(row[0]) for row in rest) or _zero_diagonal(rest):
            return False
        if len(rest) != 3 or _are_indices(first) or _VALUES.search(name_key(first[2])):
            return bool(rest)
        if any(map(is_blank, [cell for row in rest for cell in row[:2]])):
            return False
    elif not all(row[0].isdecimal() and row[1].isdecimal() for row in (first, *rest)):
        return False
    elif len(rest) > 3:
        return True
    elif options.layout is None and _zero_diagonal([first, *rest]):
        return False
    if options.layout is not None:
        return options.layout == "edges"
    raise InputError(
        f"the numbers from {table.describe(0, 0)} on could be a matrix or a list of pairs: "
        "use --layout unlabelled or --layout edges"
    )


def _are_indices(header: list[str]) -> bool:
    return header[:2] == ["i", "j"]


def _zero_diagonal(rows: list[list[str]]) -> bool:
    return len(rows) == 3 and all(is_blank(row[k]) or is_zero(row[k]) for k, row in enumerate(rows))


def named_ends(header: list[str]) -> tuple[int, int] | None:
    """Return the columns of "from" and "to", if a row is a header with both."""
    tails, heads = (
        [c for c, cell in enumerate(header) if name_key(cell) in words]
        for words in (_TAILS, _HEADS)
    )
    return (tails[0], heads[0]) if len(tails) == len(heads) == 1 else None


def read_edges(table: Grid, options: TableOptions, notes: list[str]) -> EdgeList:
    """Read the rows below the header, if there is one."""
    header = max((r for r, row in enumerate(table.rows[:5]) if named_ends(row)), default=None)
    ends = (named_ends(table.rows[header]) if header is not None else None) or (0, 1)
    others = [
        c
        for c in range(table.shape[1])
        if c not in ends and (header is None or table.rows[header][c])
    ]
    numeric = [c for c in others if any(map(is_number, table.column(c)))]
    if len(numeric) != 1:
        cause = "more than one column of numbers" if numeric else "no column of numbers"
        cells = " and ".join(
            table.describe(list(map(is_number, table.column(c))).index(True), c)
            for c in numeric[:2]
        )
        raise InputError(
            f"a list needs a from, a to and a value, but this one has {cause}"
            + f": see {cells}" * bool(cells)
        )
    if header is not None or _starts_with_header(table, ends, numeric[0]):
        table = without_units(table.select(rows=range(header or 0, table.shape[0])), notes)
        table = table.select(rows=range(1, table.shape[0]))
    rows = [r for r in range(table.shape[0]) if not _is_remark(table, r, ends, options)]
    if len(rows) < table.shape[0]:
        notes.append("left out a total or a remark")

    names, body = table.select(rows, ends), table.select(rows, numeric)
    pairs = [(names.name(r, 0), names.name(r, 1)) for r in range(len(rows))]
    check_letter_case(names, options, notes)
    values = read_values(body, options.decimal, notes)
    marks = require_numbers(body, values, [(r, 0) for r, (i, j) in enumerate(pairs) if i == j])
    notes.append(f"read a list of {len(rows)} pairs")
    edges = [(*pair, value) for pair, value in zip(pairs, values[:, 0].tolist(), strict=True)]
    return EdgeList(edges, marks)


def _starts_with_header(table: Grid, ends: tuple[int, int], column: int) -> bool:
    """A first row whose names come again is a pair, although its value be no number."""
    first, *rest = table.rows
    later = {name_key(row[c]) for row in rest for c in ends}
    is_pair = any(name_key(first[c]) in later for c in ends if first[c]) and not _are_indices(first)
    return is_text(first[column]) and not any(map(str.isdigit, first[column])) and not is_pair


def _is_remark(table: Grid, r: int, ends: tuple[int, int], options: TableOptions) -> bool:
    filled = [cell for cell in table.rows[r] if cell]
    if len(filled) == 1 and is_text(filled[0]):
        return True
    names = [table.rows[r][c] for c in ends]
    if not any(map(is_total, names)):
        return False
    if options.totals is None and not all(is_total(name) or is_blank(name) for name in names):
        cell = table.describe(r, ends[is_total(names[1])])
        raise InputError(
            f"{cell} could mark a subtotal or be a name: use --totals drop or --totals keep"
        )
    return options.totals != "keep"


def without_repeats(edges: list[Edge], key: NameKey, what: str = "distance") -> list[Edge]:
    """Distances do not add up: a pair may be repeated only with the same value."""
    seen: dict[tuple[str, str], Edge] = {}
    for edge in edges:
        tail, head, value = edge
        earlier = seen.setdefault((key(tail), key(head)), edge)[2]
        if earlier != value and not (math.isnan(earlier) and math.isnan(value)):
            raise InputError(
                f"the {what} from {tail!r} to {head!r} is both {earlier:g} and {value:g}"
            )
    return list(seen.values())

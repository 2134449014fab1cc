"""Whether a table of two names and a value is a list or a matrix, and what may precede either."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import chain

from qapmodels.basics.errors import InputError
from qapmodels.io.tables.cells.grid import ABSENT, Grid, Padded, Unusable
from qapmodels.io.tables.cells.numbers import is_blank, is_number, is_text, is_total, is_zero
from qapmodels.io.tables.lists.header import SAMPLE_ROWS, find_header, is_quantity, roles_named
from qapmodels.io.tables.lists.roles import Role
from qapmodels.io.tables.matrices.captions import find_corner, without_size
from qapmodels.io.tables.matrices.margins import without_titles
from qapmodels.problem.names import name_key

_BIGRAMS = {"pair", "bigram", "digram", "digraph", "ngram", "n-gram", "letter"}


def as_list_or_matrix(
    grid: Grid, roles: Sequence[Role], labels: Sequence[str] = ()
) -> tuple[Grid, bool, int]:
    """Return a table's rows, whether they are a list, and how many names it says that it has.

    ``labels`` are names that a matrix would have across its top.
    """
    if not any(map(any, grid.rows)):
        raise InputError("there is no table of numbers")
    keys = set(map(name_key, labels))
    has_labels = any(
        sum(name_key(c) in keys for c in row if is_text(c)) > 2 for row in grid.rows[:9]
    )
    if not has_labels and is_headed_list(grid.compact(), roles):
        return grid, True, 0
    grid, count = _without_counts(without_size(without_titles(grid)))
    corner, *top = grid.compact().rows[0]
    if top and name_key(top[-1]) in keys and (has_labels or not corner):
        return grid, False, 0
    table = _split_bigrams(grid.compact())
    if count or table.shape[1] > grid.compact().shape[1] or _is_plain_list(table, roles):
        return table, True, count
    return grid, False, 0


def is_headed_list(table: Grid, roles: Sequence[Role]) -> bool:
    """Tell whether a header names both ends of a pair, or a product and what happens to it."""
    if table.shape[1] < 3 or (top := find_header(table, roles)) is None:
        return False
    header, *rows = table.rows[top : top + SAMPLE_ROWS]
    if find_corner(table) is not None:  # then "From" and "To" may be a matrix's captions
        is_filled = 2 * sum(all(row[:2]) for row in rows) > len(rows)
        if not is_filled or not set(filter(None, header)).isdisjoint(chain(*rows)):
            return False
    named = roles_named(header[:SAMPLE_ROWS], roles)
    if any(role == roles[0].name for role, _ in table.options.choices):
        named += (role for role, heading in table.options.choices if heading in header)
    first, second = (named.count(role.name) for role in roles[:2])
    if first == second == 1 or first + second == named.count("end") == 1:
        return True
    is_square = table.shape[0] - top - 1 in (table.shape[1], table.shape[1] - 1)
    is_numeric = not any(is_text(cell) for row in table.rows[top + 1 :] for cell in row[1:])
    has_ends = named.count("end") == 2 < len(named) or {"product", "step"} <= set(named)
    return has_ends and not (is_square and is_numeric and len(set(named)) < 2)


def _is_plain_list(table: Grid, roles: Sequence[Role]) -> bool:
    (height, width), (first, *rest) = table.shape, table.rows[:SAMPLE_ROWS]
    if width > 1 and 2 * sum(is_text(row[1]) and not is_quantity(row[1]) for row in rest) > len(
        rest
    ):
        # Unless the text is a matrix's faulty numbers, under labels that return down the side.
        return width < 4 or not set(first[1:]) <= set(table.column(0))
    if width != 3:
        return False
    if height == 1:
        return is_text(first[1])
    rest = [row for row in rest if not (is_total(row[0]) or (is_text(row[0]) and not any(row[1:])))]
    if all(map(is_text, first)):  # the header of a list of numbered pairs, or a small matrix's
        if any(is_text(row[0]) for row in rest) or _has_zero_diagonal(rest):
            return False
        if len(rest) != 3 or set(roles_named(first[2:], roles)) - {"end"}:
            return bool(rest)
        if any(map(is_blank, [cell for row in rest for cell in row[:2]])):
            return False
    elif not all(row[0].isdecimal() and row[1].isdecimal() for row in (first, *rest)):
        return False
    elif len(rest) > 3:
        return True
    elif table.options.layout is None and _has_zero_diagonal([first, *rest]):
        return False
    if table.options.layout is not None:
        return table.options.layout == "edges"
    raise InputError(
        f"the numbers from {table.describe(0, 0)} on could be a matrix or a list of pairs: "
        "use --layout unlabelled or --layout edges"
    )


def _has_zero_diagonal(rows: list[list[str]]) -> bool:
    return len(rows) == 3 and all(is_blank(row[k]) or is_zero(row[k]) for k, row in enumerate(rows))


def _without_counts(grid: Grid) -> tuple[Grid, int]:
    """Drop the lines above a list that only count its names, its pairs, or both."""
    table = grid.compact()
    first = next((r for r, row in enumerate(table.rows) if all(row)), 0)
    above = [cell for row in table.rows[:first] for cell in row if cell]
    if table.shape[1] != 3 or not 0 < len(above) <= 2 or not all(map(str.isdecimal, above)):
        return grid, 0
    rows = [row for row in table.rows[first:] if is_number(row[2])]
    names = {name_key(cell) for row in rows for cell in row[:2]}
    count, *pairs = (int(cell[:9]) for cell in above)
    if not pairs and count == len(rows) and count != len(names):
        count = len(names)
    if count < len(names) or pairs not in ([], [len(rows)]) or len(rows) == 3 == count:
        if table.rows[0][2] is not ABSENT or not table.separator:  # a pair with a blank value
            return grid, 0
        raise InputError(
            f"row {table.row_numbers[0] + 1} is neither a pair with its value, nor the counts of "
            f"the {len(names)} names and the {len(rows)} pairs below it"
        )
    return table.without(rows=range(first), what="the count", kind="harmless"), count


def _split_bigrams(table: Grid) -> Grid:
    """Return lines of two characters and a count as a list of pairs, and others as they are."""
    if table.shape[1] != 2:
        return table
    texts = [sum(map(is_text, table.column(c))) for c in (0, 1)]
    turned = table.select(columns=(0, 1) if texts[0] >= texts[1] else (1, 0))
    header, count = turned.rows[0]
    has_header = is_text(count) and not any(map(str.isdigit, count))
    others = [r for r, (pair, _) in enumerate(turned.rows) if r < has_header or is_total(pair)]
    body = turned.select(r for r in range(turned.shape[0]) if r not in others)
    pairs = [
        c.written if isinstance(c, Padded) and len(c.written) == 2 else c for c in body.column(0)
    ]
    is_headed = has_header and name_key(header).rstrip("s") in _BIGRAMS
    if not (pairs and (is_headed or _form_words(pairs))):
        return table
    for r, pair in enumerate(pairs):
        if len(pair) != 2 or isinstance(body.rows[r][0], Unusable):
            raise InputError(
                f"{body.describe(r, 0)} is not a pair of two characters: "
                "put a space in quotes, or give a column each to from, to and the value"
            )
    turned.select(others).use().note("read the two characters in a cell as a pair")
    rows = [[*map(Padded, pair), row[1]] for pair, row in zip(pairs, body.rows, strict=True)]
    return replace(body.select(columns=(0, 0, 1)), rows=rows)


def _form_words(cells: list[str]) -> bool:
    """Letters come first in some pairs and second in others. Those of codes such as A1 do not."""
    pairs = [cell for cell in cells if len(cell) == 2 and not is_number(cell)]
    firsts, seconds = {pair[0] for pair in pairs}, {pair[1] for pair in pairs}
    return 2 * len(pairs) > len(cells) > 2 and 2 * len(firsts & seconds) >= len(firsts)

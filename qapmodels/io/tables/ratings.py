"""Closeness letters, as in Muther's relationship chart, and their scale."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace

from qapmodels.basics.arrays import as_cost
from qapmodels.basics.errors import InputError
from qapmodels.io.number_stream import NUMBER
from qapmodels.io.tables.cells import is_blank, is_number, read_number
from qapmodels.io.tables.columns import headings, three_columns
from qapmodels.io.tables.edges import named_ends
from qapmodels.io.tables.grid import Grid, Number
from qapmodels.io.tables.options import TableOptions
from qapmodels.problem.names import listing, name_key

_EXAMPLE = "A=4,E=3,I=2,O=1,U=0,X=-4"
_SAMPLE_ROWS = 50
_RATING = re.compile("rating|closeness|letter|rel")


def parse_scale(text: str) -> dict[str, float]:
    """Return the scale in a text such as "A=4,E=3"."""
    parts = [part.partition("=") for part in text.replace(";", ",").split(",") if part.strip()]
    if not parts or not all(a.strip() and NUMBER.fullmatch(b.strip()) for a, _, b in parts):
        raise InputError(f"a scale is written as {_EXAMPLE}, and not as {text!r:.60}")
    return _scale([(letter, float(value)) for letter, _, value in parts])


def read_scale(grid: Grid, options: TableOptions, notes: list[str]) -> dict[str, float]:
    """Read a letter and its value from each row that has a number."""
    table = grid.without_title()
    rows = [
        (r, c) for r, row in enumerate(table.rows) for c in range(1, len(row)) if is_number(row[c])
    ]
    return _scale(
        [(table.name(r, 0), read_number(table, r, c, options.decimal, notes)) for r, c in rows]
    )


def _scale(entries: list[tuple[str, float]]) -> dict[str, float]:
    scale = {name_key(letter): as_cost(letter, value) for letter, value in entries}
    if len(scale) < len(entries):
        raise InputError("the scale gives a letter more than one value")
    return scale


def is_lettered(grid: Grid) -> bool:
    """Tell whether a table has closeness letters where flows belong."""
    sample = grid.select(rows=range(min(grid.shape[0], _SAMPLE_ROWS)))
    if not any(map(any, sample.rows)):
        return False
    table = sample.without_title()
    has_values = named_ends(table.rows[0]) and any(map(is_number, table.rows[-1][2:]))
    if has_values and not any(map(_RATING.search, headings(table))):
        return False  # a list of flows may have a column of classes too
    cells = [name_key(table.rows[r][c]) for r, c, is_own in _body(table) if not is_own]
    letters = [cell for cell in cells if not is_blank(cell)]
    return (
        all(len(cell) == 1 and cell.isalpha() for cell in letters)
        and len(set(letters) & set("aeioux")) > 1
    )


def with_numbers(
    grid: Grid, given: Mapping[str, float] | None, options: TableOptions, notes: list[str]
) -> Grid:
    """Put each letter's value in its place. The diagonal does not count."""
    if given is None:
        raise InputError(
            f"it has closeness letters: give their scale, such as --ratings {_EXAMPLE}"
        )
    scale, table = (
        _scale([(str(letter), value) for letter, value in given.items()]),
        grid.without_title(),
    )
    table = three_columns(table, _RATING, notes) or table
    rows, body = [list(row) for row in table.rows], list(_body(table))
    if all(name_key(cell) in scale or is_blank(cell) for cell in (*rows[0], *table.column(0))):
        if options.layout is None:
            raise InputError(
                "its first row and column could be labels or letters: "
                "use --layout labelled or --layout unlabelled"
            )
        if options.layout == "unlabelled":
            body = [(r, c, r == c) for r, row in enumerate(rows) for c in range(len(row))]
    for r, c, is_own in body:
        if is_own or is_blank(rows[r][c]):
            rows[r][c] = Number(0.0)
        elif (value := scale.get(name_key(rows[r][c]))) is not None:
            rows[r][c] = Number(value)
        else:
            letters = listing([letter.upper() for letter in scale])
            raise InputError(f"{table.describe(r, c)} is not among the --ratings {letters}")
    notes.append("read the letters by their scale")
    return replace(table, rows=rows)


def _body(table: Grid) -> Iterator[tuple[int, int, bool]]:
    """Yield each value's row and column, and whether it is of a facility with itself."""
    (height, width), header = table.shape, table.rows[0]
    top, side = list(map(name_key, header)), list(map(name_key, table.column(0)))
    ends = named_ends(header)
    is_full = width == 3 and not any(is_blank(cell) for row in table.rows for cell in row)
    has_diagonal = top[1:] == side[1:] and all(
        name_key(table.rows[k][k]) == "x" for k in range(1, width)
    )
    if ends or (is_full and not has_diagonal):
        for c in [c for c in range(width) if c not in (ends or (0, 1))][:1]:
            has_header = bool(ends) or len(header[c]) > 2
            yield from ((r, c, False) for r in range(has_header, height))
    else:
        yield from ((r, c, side[r] == top[c]) for r in range(1, height) for c in range(1, width))

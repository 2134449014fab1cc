"""Closeness letters, as in Muther's relationship chart, and their scale."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from qapmodels.basics.arrays import as_cost
from qapmodels.basics.errors import InputError
from qapmodels.io.number_stream import NUMBER
from qapmodels.io.tables.cells.grid import Grid, Letter
from qapmodels.io.tables.cells.numbers import is_blank, is_number, read_values, require_finite
from qapmodels.io.tables.lists import pairs
from qapmodels.io.tables.lists.header import SAMPLE_ROWS, find_header, roles_named
from qapmodels.io.tables.lists.reader import reading_list
from qapmodels.io.tables.lists.roles import FLOWS, SCALE
from qapmodels.io.tables.matrices.captions import find_corner, without_captions
from qapmodels.io.tables.matrices.matrix import read_square
from qapmodels.io.tables.options import key_for
from qapmodels.io.tables.shape import is_headed_list
from qapmodels.problem.inputs.labelled import Labelled, from_edges
from qapmodels.problem.names import listing, name_key

_EXAMPLE = "A=4,E=3,I=2,O=1,U=0,X=-4"
_FIRST_CODE = 10**12  # no flow that anyone types, and too large for its row to look like totals


def parse_scale(text: str) -> dict[str, float]:
    """Return the scale in a text such as "A=4,E=3"."""
    parts = [part.partition("=") for part in text.replace(";", ",").split(",") if part.strip()]
    if not parts or not all(a.strip() and NUMBER.fullmatch(b.strip()) for a, _, b in parts):
        raise InputError(f"a scale is written as {_EXAMPLE}, and not as {text!r:.60}")
    return _scale([(letter, float(value)) for letter, _, value in parts])


def read_scale(grid: Grid) -> dict[str, float]:
    with reading_list(grid, SCALE) as table:
        letter = table.one("rating")
        column = table.take("rating", [letter or 0])
        table.keep_only_data(column)
        letters, values = table.cells(column), table.cells([pairs.take_value(table, "score")])
    numbers = require_finite(values, read_values(values))[:, 0].tolist()
    return _scale([(letters.name(r, 0), number) for r, number in enumerate(numbers)])


def _scale(entries: list[tuple[str, float]]) -> dict[str, float]:
    scale = {name_key(str(letter)): as_cost(letter, value) for letter, value in entries}
    if len(scale) < len(entries):
        raise InputError("the scale gives a letter more than one value")
    return scale


def is_lettered(grid: Grid) -> bool:
    """Tell whether a table has closeness letters where flows belong."""
    sample = grid.select(rows=range(min(grid.shape[0], SAMPLE_ROWS)))
    if not any(map(any, sample.rows)):
        return False
    if is_headed_list(table := sample.compact(), FLOWS):
        named = roles_named(table.rows[find_header(table, FLOWS) or 0], FLOWS)
        if "rating" in named:
            return "volume" not in named
    cells = [cell for row in table.rows[1:] for cell in row[1:]]
    return not any(map(is_number, cells)) and len(set(map(name_key, cells)) & set("aeioux")) > 1


def read_letters(grid: Grid, given: Mapping[str, float] | None) -> tuple[Labelled, bool]:
    """Return the flows that letters stand for, and whether they were a list."""
    if given is None:
        raise InputError(
            f"it has closeness letters: give their scale, such as --ratings {_EXAMPLE}"
        )
    scale = _scale(list(given.items()))
    grid.note("read the letters by their scale")
    is_list = is_headed_list(grid.compact(), FLOWS) or _is_three_full_columns(grid)
    flows = _read_list(grid, scale) if is_list else _read_chart(grid, scale)
    return replace(flows, values=np.nan_to_num(flows.values), marks={}), is_list


def _is_three_full_columns(grid: Grid) -> bool:
    """A chart of two facilities has as many, if its diagonal is crossed out."""
    rows = [row for row in grid.compact().rows if sum(map(bool, row)) > 1]
    if not all(len(row) == 3 and not any(map(is_blank, row)) for row in rows):
        return False
    return not (len(rows) == 3 and rows[1][1].lower() == rows[2][2].lower() == "x")


def _code(cells: Grid, r: int, c: int, scale: Mapping[str, float]) -> int:
    if (key := name_key(cells.rows[r][c])) not in scale:
        letters = listing([letter.upper() for letter in scale])
        raise InputError(f"{cells.describe(r, c)} is not among the --ratings {letters}")
    return list(scale).index(key)


def _read_list(grid: Grid, scale: Mapping[str, float]) -> Labelled:
    with reading_list(grid, FLOWS) as table:
        if table.one("rating") is None and len(table.header) == 3:
            table.take("rating", (table.offered("volume") or table.unknown())[-1:])
        names = pairs.read_names(table, pairs.take_ends(table))
        cells = table.cells(table.taken("rating") or [pairs.take_value(table, "rating")])
    values = list(scale.values())
    edges = [
        (*pair, 0.0 if is_blank(cells.rows[r][0]) else values[_code(cells, r, 0, scale)])
        for r, pair in enumerate(names)
    ]
    return from_edges(edges, key_for(grid.options))


def _read_chart(grid: Grid, scale: Mapping[str, float]) -> Labelled:
    """Each letter passes through the reader of matrices as a number that is not 0."""
    table = grid.without_title()
    top, left = find_corner(table) or (0, 0)
    if all(
        name_key(cell) in scale or is_blank(cell) for cell in (*table.rows[0], *table.column(0))
    ):
        if table.options.layout is None:
            raise InputError(
                "its first row and column could be labels or letters: "
                "use --layout labelled or --layout unlabelled"
            )
        if table.options.layout == "unlabelled":
            table, top, left = grid if grid.shape[0] == grid.shape[1] else table, -1, -1
    rows = [list(row) for row in table.rows]
    for r in range(top + 1, len(rows)):
        for c, cell in enumerate(rows[r][left + 1 :], left + 1):
            is_value = is_number(cell) or (len(cell) == 1 and cell.isalpha() and cell not in "xX")
            is_own = name_key(rows[r][left]) == name_key(rows[top][c]) if top >= 0 else r == c
            if name_key(cell) in scale or (is_value and not is_own):
                rows[r][c] = Letter(cell, _FIRST_CODE + _code(table, r, c, scale))
    try:
        codes = read_square(without_captions(replace(table, rows=rows)))
    except InputError as error:
        raise InputError(str(error).replace("a finite number", "among the --ratings")) from None
    np.fill_diagonal(codes.values, 0)
    if not np.isin(np.nan_to_num(codes.values), [0, *_FIRST_CODE + np.arange(len(scale))]).all():
        raise InputError("it has numbers, and not the letters of --ratings")
    index = np.nan_to_num(codes.values - _FIRST_CODE + 1).clip(0).astype(int)
    return replace(codes, values=np.array([0.0, *scale.values()])[index])

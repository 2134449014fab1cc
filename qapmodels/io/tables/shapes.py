"""Locations as a shape: a grid's size, or a table of corridors."""

import re
from collections.abc import Sequence

import numpy as np

from qapmodels.basics.errors import InputError
from qapmodels.io.tables.columns import headings, three_columns
from qapmodels.io.tables.edges import is_edge_list, read_edges
from qapmodels.io.tables.grid import Grid
from qapmodels.io.tables.matrix import read_square
from qapmodels.io.tables.options import TableOptions, key_for
from qapmodels.problem.inputs.labelled import Labelled
from qapmodels.problem.inputs.layouts import Stretch, corridors
from qapmodels.problem.names import listing, name_key, numbered

_SIZE = re.compile(r"\s*(\d{1,9})\s*(?:x|\xd7|\*|by)\s*(\d{1,9})\s*", re.ASCII | re.IGNORECASE)
_LENGTH = re.compile(r"len(?:gth)?\b|dist|met(?:er|re)|feet|\b(?:k?m|ft)\b")
_DIRECTION = re.compile(r"\bways?\b|direct")
_ONE_WAY, _YES, _NO = (
    re.compile(r"one.?way\W*"),
    ("yes", "y", "true", "x", "1"),
    ("no", "n", "false", "", "-", "0"),
)


def grid_size(text: str) -> tuple[int, int]:
    """Return the rows and the columns in a text such as "2x3"."""
    if not (found := _SIZE.fullmatch(text)):
        raise InputError(f"a grid is ROWSxCOLUMNS, such as 2x3, and not {text!r:.40}")
    return int(found[1]), int(found[2])


def read_grid_size(grid: Grid, notes: list[str]) -> tuple[int, int]:
    """Read "2x3", or two numbers. The rows are first, unless a label for the columns is."""
    cells = [cell for row in grid.rows for cell in row if cell]
    size = grid_size("x".join(cell for cell in cells if cell[0].isdigit()))
    label = re.search("row|height|col|width", " ".join(cells).lower())
    rows, columns = size[:: -1 if label and label[0] in ("col", "width") else 1]
    notes.append(f"read {rows} rows by {columns} columns")
    return rows, columns


def read_corridors(
    grid: Grid, junctions: Sequence[str], options: TableOptions, notes: list[str]
) -> Labelled:
    """Read a list of stretches, or a matrix in which a blank or a 0 is none."""
    table, stretches = grid.compact(), list[Stretch]()
    if (named := three_columns(table, _LENGTH, notes)) or is_edge_list(table, options):
        if named is None and table.shape[1] > 3:
            raise InputError("with more than three columns, it needs the header from, to, length")
        edges, one_way = read_edges(named or table, options, notes).edges, _one_way_rows(table)
        if any(one_way) and len(one_way) != len(edges):
            raise InputError("with one-way corridors, each row below the header must be a corridor")
        for (tail, head, length), is_one_way in zip(edges, one_way, strict=False):
            if np.isnan(length):
                raise InputError(f"the corridor from {tail!r} to {head!r} has no length")
            stretches.append((tail, head, length, is_one_way))
    else:
        matrix = read_square(grid, options, notes)
        names, lengths = matrix.rows or numbered(len(matrix.values)), np.nan_to_num(matrix.values)
        stretches = [
            (name, name, length) for name, length in zip(names, lengths.diagonal(), strict=True)
        ]
        stretches += [(names[p], names[q], lengths[p, q]) for p, q in np.argwhere(lengths)]
    distances = corridors(stretches, junctions, key=key_for(options))
    notes.append(f"the locations are {listing(distances.rows or (), most=12)}")
    if not junctions:
        notes.append("--junction names any end that is no location")
    if not np.array_equal(distances.values, distances.values.T):
        notes.append("some ways differ in length from the way back")
    return distances


def _one_way_rows(table: Grid) -> list[bool]:
    for c, word in enumerate(headings(table) if table.shape[1] > 3 else ()):
        if _ONE_WAY.fullmatch(word):
            answers = list(map(name_key, table.column(c)))
            for r in (r for r in range(1, len(answers)) if answers[r] not in (*_YES, *_NO)):
                raise InputError(f"{table.describe(r, c)} must be yes or no")
            return [answer in _YES for answer in answers[1:]]
        if _DIRECTION.search(word):
            raise InputError(
                f"{table.describe(0, c)}: for directions, use a column 'one way', with yes or no"
            )
    return [False] * table.shape[0]

"""A table that is a matrix."""

import re
from collections.abc import Collection
from dataclasses import replace

import numpy as np

from qapmodels.basics.arrays import Floats
from qapmodels.basics.caps import check_size
from qapmodels.basics.errors import InputError
from qapmodels.io.tables.cells.grid import ABSENT, Grid
from qapmodels.io.tables.cells.numbers import (
    is_blank,
    is_number,
    is_text,
    is_total,
    read_values,
    require_numbers,
)
from qapmodels.io.tables.matrices.captions import without_units
from qapmodels.io.tables.matrices.labels import find_labels, without_affix
from qapmodels.io.tables.matrices.margins import find_totals
from qapmodels.io.tables.matrices.triangles import is_packed, unpacked, with_triangle_ends
from qapmodels.io.tables.options import key_for
from qapmodels.problem.inputs.labelled import Labelled
from qapmodels.problem.names import NameKey, name_key

_TO_BY_FROM = re.compile(r"(?i)to *\\ *from")
_UNCLEAR_EXTENT = (
    "with blank cells and no labels, it is unclear where the matrix starts and ends: "
    "label the rows and columns, or write 0 on the diagonal"
)


def read_square(grid: Grid, *, may_be_idle: bool = False) -> Labelled:
    """Read flows or distances, with the columns in the order of the rows.

    With ``may_be_idle``, an empty row and column could be those of a facility without flows.
    """
    table = without_units(_without_remarks(grid.compact(), ()))
    table = _labels_first(table, ())
    if not table.shape[1]:
        raise InputError("there is no table of numbers")
    on_top, on_side = find_labels(table)
    if not (on_top or on_side):
        table = _unlabelled_extent(grid, table)
        if may_be_idle:
            _refuse_gap(table)
    elif on_top != on_side:
        grid.note("took the rows and the columns to be in the same order")
    matrix = _read(table, on_top, on_side, square=True)
    has_gap = table.column_numbers[-1] - table.column_numbers[0] >= table.shape[1]
    is_sparse = np.isnan(matrix.values).any()
    if not on_top and has_gap and is_sparse and np.nan_to_num(matrix.values.diagonal()).any():
        raise InputError(_UNCLEAR_EXTENT)  # an empty column was data, and the others have moved
    matrix = with_triangle_ends(matrix).squared()
    if _TO_BY_FROM.fullmatch(table.rows[0][0]):
        grid.note("read the columns as from, and the rows as to")
        return replace(matrix, values=matrix.values.T)
    return matrix


def read_rectangle(
    grid: Grid,
    facilities: Collection[str],
    locations: Collection[str],
) -> Labelled:
    """Read linear costs. Without labels, they have exactly a cell per facility and location."""
    names, shape = (*facilities, *locations), (len(facilities), len(locations))
    table = _without_remarks(_from_header(grid.compact(), names), names)
    table = _labels_first(without_units(table), names)
    edge = table.rows[0] + table.column(0)
    if not any(map(is_text, edge)):
        if (plain := next((g for g in (table, grid) if g.shape == shape), None)) is not None:
            return _read(plain, False, False, square=False)
        if not is_blank(table.rows[0][0]):
            raise InputError(f"without labels, it needs {shape[0]} rows and {shape[1]} columns")
    return _read(table, True, True, square=False)


def _from_header(table: Grid, names: Collection[str]) -> Grid:
    """Drop a row of headings above the one that has the names."""
    known = set(map(name_key, names))
    first, *second = (row[1:] for row in table.rows[:2])
    has_names = bool(second) and all(name_key(cell) in known for cell in second[0])
    if not has_names or any(is_number(cell) or name_key(cell) in known for cell in first):
        return table
    if name_key(table.rows[1][0]) in known or not any(first):
        return table
    return table.without(rows=[0], what="the heading")


def _without_remarks(grid: Grid, names: Collection[str]) -> Grid:
    """Drop rows that are one piece of text, unless that is the label of an empty row."""
    known = set(map(name_key, (*grid.rows[0], *names)))
    remarks = [
        r
        for r, row in enumerate(grid.rows)
        if r and is_text(row[0]) and not any(row[1:]) and name_key(row[0]) not in known
    ]
    return grid.without(rows=remarks, what="the remark").compact()


def _labels_first(table: Grid, names: Collection[str]) -> Grid:
    """Move the row labels to the first column, and drop any other column of text, such as notes."""
    width = table.shape[1]
    known = set(map(name_key, (*table.column(0)[1:], *names)))
    texts = [
        c
        for c in range(width)
        if not (c and (name_key(table.rows[0][c]) in known or is_total(table.rows[0][c])))
        and any(map(is_text, column := table.column(c)[1:]))
        and not any(map(is_number, column))
    ]
    if texts in ([], [0]) or not any(map(is_text, table.rows[0])):
        return table
    numbered_rows = texts[0] and all(table.column(0)[1:]) and is_blank(table.rows[0][0])
    labels = (
        [] if numbered_rows or any(not cell for cell in table.column(texts[0])[1:]) else texts[:1]
    )
    table.without(columns=texts[len(labels) :], what="the column", kind="column")
    return table.select(columns=[*labels, *(c for c in range(width) if c not in texts)])


def _unlabelled_extent(whole: Grid, compact: Grid) -> Grid:
    """Among blanks, an empty row or column may be data: a triangle has one of each."""
    height, width = compact.shape
    has_blanks = any(
        not cell and r != c for r, row in enumerate(compact.rows) for c, cell in enumerate(row)
    )
    has_diagonal = height == width and all(
        is_blank(row[r]) or row[r] == "0" for r, row in enumerate(compact.rows)
    )
    if whole.shape == compact.shape or (height > 1 and (not has_blanks or has_diagonal)):
        return compact
    if whole.shape[0] == whole.shape[1]:
        return whole
    if height == width == 1:
        return compact
    raise InputError(_UNCLEAR_EXTENT)


def _refuse_gap(table: Grid) -> None:
    rows, columns = (
        np.subtract(numbers, numbers[0]) for numbers in (table.row_numbers, table.column_numbers)
    )
    if np.array_equal(rows, columns) and (gaps := np.flatnonzero(np.diff(rows) > 1)).size:
        raise InputError(
            f"row {table.row_numbers[gaps[0]] + 2} and its column are empty, so they could be "
            "a gap or a facility without flows: delete them, or write 0 in them"
        )


def _check_short_rows(body: Grid, values: Floats, diagonal: list[tuple[int, int]]) -> None:
    """A short row may lack its last blanks, or any other cell, which would shift its numbers."""
    width, own = body.shape[1], dict(diagonal)
    has_blanks = any(
        cell == "" and cell is not ABSENT and own.get(r) != c
        for r, row in enumerate(body.rows)
        for c, cell in enumerate(row)
    )
    for r, row in enumerate(body.rows):
        length = sum(cell is not ABSENT for cell in row)
        on_diagonal = np.nan_to_num(values[r, own[r]]) if own.get(r, width) < width else 0
        ends_at_diagonal = length <= own.get(r, r if own else -1) + 1
        if length < width and (on_diagonal or not (has_blanks or ends_at_diagonal)):
            raise InputError(
                f"row {body.row_numbers[r] + 1} has {length} of {width} values, so their "
                "columns are unclear: keep a separator for every empty cell"
            )
    body.note("took short rows to end in blanks")


def _read(
    table: Grid,
    on_top: bool,
    on_side: bool,
    *,
    square: bool,
) -> Labelled:
    height, width = table.use().shape
    check_size("the table", max(height, width) - 2)  # less a label and a total
    body = table.select(range(on_top, height), range(on_side, width))
    if 0 in body.shape:
        raise InputError("the table has labels but no values")
    rows = table.column(0)[on_top:] if on_side else [""] * body.shape[0]
    columns = table.rows[0][on_side:] if on_top else [""] * body.shape[1]
    values = read_values(body)

    total_rows, total_columns = (
        find_totals(body, values, rows, columns, table.options.totals)
        if square or on_top
        else ([], [])
    )
    if dropped := ["row"] * bool(total_rows) + ["column"] * bool(total_columns):
        table.note(f"left out the total {' and '.join(dropped)}")
    kept_rows = [r for r in range(len(rows)) if r not in total_rows]
    kept_columns = [c for c in range(len(columns)) if c not in total_columns]
    row_labels = tuple(table.name(r + on_top, 0, "label") for r in kept_rows if on_side)
    column_labels = tuple(table.name(0, c + on_side, "label") for c in kept_columns if on_top)

    if square and on_top and on_side and set(row_labels).isdisjoint(column_labels):
        given = column_labels, row_labels
        row_labels = tuple(re.sub(r"(?i)^from[ _]", "", label) for label in row_labels)
        column_labels = without_affix(column_labels, row_labels)
        row_labels = without_affix(row_labels, column_labels)
        if (column_labels, row_labels) != given:
            table.note(
                f"matched labels such as {given[0][0]!r} and {given[1][0]!r} by what differs"
            )

    body, values = body.select(kept_rows, kept_columns), values[kept_rows][:, kept_columns]
    key = key_for(table.options)
    diagonal = _diagonal(row_labels, column_labels, len(values), key) if square else []
    if square and is_packed(body, values, diagonal):
        table.note("read each row of the triangle from its diagonal on")
        marks = require_numbers(body, values, [(r, 0) for r in range(len(values))])
        values = unpacked(values)
    else:
        if table.separator and any(row[-1] is ABSENT for row in body.rows):
            _check_short_rows(body, values, diagonal)
        marks = require_numbers(body, values, [(r, c) for r, c in diagonal if c < body.shape[1]])
    return Labelled(values, row_labels or None, column_labels or None, key, marks)


def _diagonal(
    rows: tuple[str, ...], columns: tuple[str, ...], height: int, key: NameKey
) -> list[tuple[int, int]]:
    """Return each row with its own column, which without labels is the one of the same number."""
    if not (rows and columns):
        return [(r, r) for r in range(height)]
    column_of = {key(label): c for c, label in enumerate(columns)}
    return [(r, column_of[key(label)]) for r, label in enumerate(rows) if key(label) in column_of]

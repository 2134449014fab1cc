"""Headings of more than one row: captions, a second header, units, and a size."""

import re
from collections import Counter
from itertools import chain, islice, product

from qapmodels.basics.caps import MAX_SIZE
from qapmodels.basics.errors import InputError
from qapmodels.io.tables.cells.grid import Grid
from qapmodels.io.tables.cells.numbers import is_blank, is_number, is_text
from qapmodels.problem.names import cased_key, listing, name_key, numbered

_HEADING_ROWS, _HEADING_COLUMNS = 12, 4
_LENGTH = re.compile(r"[mck]?m|in|ft|yd|mi|(?:met(?:er|re)|inch(?:e)?|yard|mile)s?|feet")
_UNIT = re.compile(
    rf"{_LENGTH.pattern}|[(\[].*[)\]]|.*(?:[a-z$€£] ?/ ?\w\w|\bper\b).*|[#%$€£]|no\.?|nr\.?"
    r"|id|name|text|code|count|number|(?:unit|trip|load|piece|pc)s?|kg|t|s|h|min|m2|eur|usd"
)


def find_corner(grid: Grid) -> tuple[int, int] | None:
    """Return the cell from which labels start to the right, and return below: a matrix's corner."""
    rows = islice((r for r, row in enumerate(grid.rows) if any(row)), _HEADING_ROWS)
    columns = islice((c for c in range(grid.shape[1]) if any(grid.column(c))), _HEADING_COLUMNS)
    corners = [place for place in product(rows, columns) if _is_corner(grid, *place)]
    # Where the departments have both names and numbers, the names say more.
    return max(corners, key=lambda at: _are_words(grid.rows[at[0]][at[1] + 1 :]), default=None)


def without_captions(grid: Grid) -> Grid:
    """Cut a matrix's headings down to the labels that return down its side, if there are such."""
    if (corner := find_corner(grid)) is None:
        return grid
    top, left = corner
    height, width = grid.shape
    first_row, first_column = top + 1, left + 1
    while first_row < height and _is_second_header(grid, first_row, top, left):
        _require_one_length(grid, first_row)
        first_row += 1
    headers = [[cell for cell in row[first_column:] if cell] for row in grid.rows[:first_row]]
    side = set(map(name_key, grid.column(left)[first_row:]))

    def is_second_side(c: int) -> bool:
        cells = [cell for cell in grid.column(c)[first_row:] if cell]
        is_repeat = not cells or any(header[-len(cells) :] == cells for header in headers)
        return is_repeat and name_key(grid.rows[top][c]) not in side - {""}

    while first_column < width and is_second_side(first_column):
        first_column += 1
    above = {name_key(cell) for row in grid.rows[:top] for cell in row[left + 1 :]}
    if "from" in above and name_key(grid.rows[top][left]) == "to":
        grid.rows[top][left] = "To \\ From"
    # The rows and columns beside the labels may well repeat them.
    grid = grid.without(
        rows=set(range(first_row)) - {top}, what="the title or heading", kind="harmless"
    )
    return grid.without(
        columns=set(range(first_column)) - {left}, what="the caption", kind="harmless"
    )


def _are_words(cells: list[str]) -> bool:
    return 2 * sum(map(is_text, cells)) > sum(map(bool, cells))


def _is_corner(grid: Grid, r: int, c: int) -> bool:
    """Tell whether labels start to the right of a cell, and return below it."""
    labels = [cell for cell in grid.rows[r][c + 1 :] if cell]
    above = [row[c:] for row in grid.rows[:r]]
    with_numbers = [row[1:] for row in above if any(map(is_number, row[1:]))]
    if _are_words(labels):
        if not all(_numbers_labels(grid, row) for row in with_numbers):
            return False
    elif (  # numbers may be values, whose own labels are above them or to their left
        is_number(grid.rows[r][c])
        or with_numbers
        or any(sum(map(bool, row)) > len(labels) for row in above)
        or any(sum(map(bool, grid.column(k)[r:])) > 1 for k in range(c))
    ):
        return False
    side = [row[c] for row in grid.rows[r + 1 : r + 1 + MAX_SIZE] if row[c]]
    wanted = set(map(name_key, labels))
    returning = Counter(cased_key(cell) for cell in side if name_key(cell) in wanted)
    # One label of a compact triangle does not return, which counts in the smallest of them.
    spare = not grid.rows[r][c] and all(map(is_text, labels))
    return 2 * len(returning) + spare > len(labels) > 1 and max(returning.values()) == 1


def _is_second_header(grid: Grid, r: int, top: int, left: int) -> bool:
    label, *cells = grid.rows[r][left:]
    if not any(cells):
        return False
    if not any(map(is_number, cells)):
        is_own_row = label and name_key(label) in map(name_key, grid.rows[top][left + 1 :])
        return not is_own_row and _are_words(cells) and sum(map(bool, cells)) > 1
    return (not label or _is_unit(label)) and not label.isalpha() and _numbers_labels(grid, cells)


def _numbers_labels(grid: Grid, row: list[str]) -> bool:
    """Tell whether a row only counts the labels, or gives numbers that return down the side."""
    cells = [cell for cell in row if is_number(cell)]
    sides = (grid.column(c) for c in range(min(_HEADING_COLUMNS, grid.shape[1])))
    return len(set(cells)) == len(cells) > 1 and (
        tuple(cells) == numbered(len(cells))
        or any(list(filter(is_number, side)) == cells for side in sides)
    )


def has_second_header(table: Grid) -> bool:
    """Tell whether the row under the header has units, or goes on with the columns' names."""
    height, width = table.shape
    if height < 3 or any(map(is_number, row := table.rows[1])) or not any(row):
        return False
    below = [[row[c] for row in table.rows[2:MAX_SIZE]] for c in range(width)]
    numeric = [c for c in range(width) if any(map(is_number, below[c]))]
    names = [row[c] for c in range(width) if c not in numeric and any(map(is_text, below[c]))]
    units = [row[c] for c in numeric if not is_blank(row[c])]
    if names and all(map(is_blank, names)):
        return any(is_text(table.rows[0][c]) for c in numeric)
    is_new = set(filter(is_text, names)).isdisjoint(chain(table.rows[0], *below))
    is_one_word = len(names) > len(set(names)) == 1  # as in "Dept, Dept, crates"
    return bool(units) and is_new and (is_one_word or all(map(_is_unit, units)))


def without_units(table: Grid) -> Grid:
    if not (has_second_header(table) and all(table.rows[0][1:])):
        return table
    _require_one_length(table, 1)
    return table.without(rows=[1], what="the units", kind="harmless")


def _require_one_length(table: Grid, r: int) -> None:
    units = {cell.strip("([]) ") for cell in table.rows[r]}
    if len(lengths := sorted(filter(_LENGTH.fullmatch, units))) > 1:
        raise InputError(
            f"row {table.row_numbers[r] + 1} gives different units, {listing(lengths)}: "
            "convert the values to one"
        )


def _is_unit(cell: str) -> bool:
    # A capital letter alone is a name, or a mark on the diagonal.
    return bool(_UNIT.fullmatch(cell.lower() if len(cell) > 1 else cell))


def without_size(grid: Grid) -> Grid:
    """Drop a first row that only states the size of the square matrix below it."""
    table = grid.compact()
    size, *again = (cell for cell in table.rows[0] if cell)
    if (
        table.shape[0] < 3
        or not size.isdecimal()
        or again not in ([], [size])
        or grid.options.layout == "edges"
    ):
        return grid
    rest = table.select(rows=range(1, table.shape[0])).compact()
    height, width = rest.shape
    has_labels = any(map(is_text, rest.rows[0][1:])), any(map(is_text, rest.column(0)[1:]))
    unlabelled = height - has_labels[0], width - has_labels[1]
    if (name_key(size),) * 2 not in (tuple(map(str, shape)) for shape in (rest.shape, unlabelled)):
        return grid
    return table.without(rows=[0], what="the size", kind="harmless").compact()

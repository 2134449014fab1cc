"""Find a list's header, and leave out the titles and the remarks around its rows."""

from collections.abc import Sequence
from itertools import chain

from qapmodels.io.tables.cells.grid import Grid
from qapmodels.io.tables.cells.numbers import is_blank, is_number, is_text
from qapmodels.io.tables.lists.headings import heading_of
from qapmodels.io.tables.lists.roles import ROUTINGS, Role
from qapmodels.io.tables.lists.sequences import has_separator
from qapmodels.io.tables.lists.units import split_unit
from qapmodels.io.tables.matrices.captions import has_second_header
from qapmodels.problem.names import name_key, numbered

SAMPLE_ROWS = 200
_HEADER_ROWS, _HEADER_COLUMNS = 15, 50


def is_quantity(cell: str) -> bool:
    return is_number(cell) or bool(split_unit(cell)[1])


def holds_numbers(cells: Sequence[str]) -> bool:
    filled = [cell for cell in cells if not is_blank(cell)][:SAMPLE_ROWS]
    return 2 * sum(map(is_quantity, filled)) > len(filled)


def roles_named(row: Sequence[str], roles: Sequence[Role], least: int = 1) -> list[str]:
    """Return the role that each cell would have as a heading, for those that name one."""
    matches = (heading_of(cell).matches(roles)[:1] for cell in row if is_text(cell))
    return [match.role.name for match in chain(*matches) if match.strength >= least]


def find_header(table: Grid, roles: Sequence[Role]) -> int | None:
    """Return the row, above all data, that names the most roles or else stands over numbers."""
    sample = [row[:_HEADER_COLUMNS] for row in table.rows[:SAMPLE_ROWS]]
    width = max(sum(map(bool, row)) for row in sample)
    merits, widest_data = {}, 0
    for r, row in enumerate(sample[:_HEADER_ROWS]):
        filled, below = sum(map(bool, row)), sample[r + 1 :]
        numbers = tuple(filter(is_quantity, row))
        numbers_steps = (
            numbers == numbered(len(numbers)) and numbers[1:] and _heads_products(row, roles)
        )
        has_numbers = bool(numbers) and not numbers_steps
        if (
            table.separator == " "
            and not has_numbers
            and below
            and filled != sum(map(bool, below[0]))
        ):
            continue  # the words of a title have become cells
        if filled >= min(width, 2) and not has_numbers and _is_header(row, below, roles):
            named = len(roles_named(row, roles))
            # What looked like data above a wider header was a title, such as "Year, 2026".
            if not widest_data or (filled > widest_data and named):
                merits[r] = named, filled
        elif filled >= max(width - 1, min(width, 2)) and (has_numbers or _recurs(row, below)):
            widest_data = max(widest_data, filled)
    return max(merits, key=merits.__getitem__, default=None)


def _heads_products(row: list[str], roles: Sequence[Role]) -> bool:
    """Only routings have numbers for headings, as in "Part, Volume, 1, 2, 3"."""
    return roles == ROUTINGS and {"product", "volume"} <= set(roles_named(row, roles, least=2))


def _recurs(row: list[str], below: list[list[str]]) -> bool:
    later = {name_key(cell) for cells in below if cells != row for cell in cells if cell}
    return not later.isdisjoint(map(name_key, row))


def _is_header(row: list[str], below: list[list[str]], roles: Sequence[Role]) -> bool:
    """A row whose names come again is data, although its value be no number."""
    named = roles_named(row, roles)
    if len(set(roles_named(row, roles, least=2))) > 1 and not any(map(str.isdigit, "".join(row))):
        return True
    if _recurs(row, below) and row[:2] != ["i", "j"]:
        return False
    if any(map(str.isdigit, "".join(row))) and below and named == roles_named(below[0], roles):
        return False  # as in "Part 1, Machine 2"
    for cell, *column in zip(row, *below, strict=True):
        are_routes = column and all(map(has_separator, filter(None, column))) and any(column)
        if is_text(cell) and not has_separator(cell) and (holds_numbers(column) or are_routes):
            return True
    return bool(named) and not all(map(has_separator, row[1:] or row))


def split_header(grid: Grid, roles: Sequence[Role]) -> tuple[list[str], Grid]:
    """Return each column's heading, and the rows below. Without a header, all are empty."""
    table = grid.compact()
    if (top := find_header(table, roles)) is None:
        table = table.without_title()
        return [""] * table.shape[1], table
    table = table.without(rows=range(top), what="the title").compact()
    header, height = table.rows[0], 1
    if has_second_header(table):  # it has units, or goes on with the headings
        pairs = zip(*table.rows[:2], strict=True)
        header, height = [a if is_blank(b) else f"{a} ({b})" if a else b for a, b in pairs], 2
        if {"x", "y"} <= set(map(name_key, table.rows[1])):
            header = [below or above for above, below in zip(*table.rows[:2], strict=True)]
    is_body = [r >= height and row != table.rows[0] for r, row in enumerate(table.rows)]
    table.select(r for r, is_data in enumerate(is_body) if not is_data).use()
    return header, table.select(r for r, is_data in enumerate(is_body) if is_data)


def without_remarks(body: Grid, *, may_stand_alone: bool) -> Grid:
    """Drop the lines of text among the rows, and a block of text below them.

    With ``may_stand_alone``, a first cell can be data without any other, as a route can.
    """
    remarks, is_numeric = set(), any(map(is_quantity, body.rows[0] if body.rows else ()))
    for r, (first, *others) in enumerate(body.rows):
        filled = [cell for cell in (first, *others) if cell]
        is_sentence = len(filled) == 1 and (":" in filled[0] or len(filled[0].split()) > 3)
        if may_stand_alone and first:
            is_prose = ":" in first or (is_numeric and not has_separator(first))
            is_remark = is_sentence and is_prose
        else:
            is_remark = is_sentence or (len(filled) == 1 and is_text(first))
        if is_remark or (first.endswith(":") and len(filled) == 2):
            remarks.add(r)
    numbers = body.row_numbers
    gap = next((r for r in range(len(numbers) - 1, 0, -1) if numbers[r] > numbers[r - 1] + 1), 0)
    has_numbers = [any(map(is_quantity, row)) for row in body.rows[max(gap - 1, 0) : gap + 20]]
    if gap and has_numbers[0] and not any(has_numbers[1:]) and len(numbers) - gap < 20:
        remarks.update(range(gap, len(numbers)))
    return body.without(rows=remarks, what="the remark")

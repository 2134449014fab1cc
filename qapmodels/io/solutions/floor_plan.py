"""A layout as a floor plan: each cell has the name of the facility there."""

import re
from dataclasses import dataclass

import numpy as np

from qapmodels.basics.arrays import Indices
from qapmodels.basics.errors import InputError
from qapmodels.io.tables.cells.grid import Grid
from qapmodels.io.tables.cells.numbers import is_blank
from qapmodels.problem import Problem
from qapmodels.problem.names import find_name, listing, name_key, require_known
from qapmodels.problem.structure.floor_plan import floor_of

_EMPTY = ("", "empty", "(empty)", "free", "vacant", "x", ".")
_AISLE = re.compile(r"\W*(?:main )?(?:aisle|corridor|walkway|gangway|hallway|gang|flur)\W*\d*")
_HEADING = re.compile(r"([^\W\d]*?)[ .=]*(\d{1,4}|\b[a-z])")
_COLUMN_WORDS = ("c", "col", "column", "spalte", "colonne", "columna")


@dataclass(frozen=True)
class _Plan:
    """A plan's cells, and the headings of its rows and of its columns, where it has any."""

    cells: Grid
    side: list[str] | None = None
    top: list[str] | None = None


def is_floor_plan(grid: Grid, problem: Problem) -> bool:
    """A list of pairs has twice as many cells as facilities, and half of them name locations."""
    cells = [
        cell for row in _plan_in(grid, problem).cells.rows for cell in row if not is_blank(cell)
    ]
    strangers = [cell for cell in cells if not _is_facility(cell, problem)]
    if any(find_name(cell, problem.locations) is not None for cell in strangers):
        return False
    # Only where no name could be a location's can a plan be too large, and still a plan.
    is_clear = all(find_name(cell, problem.locations) is None for cell in cells)
    names = [name for cell in cells for name in _names_in(cell, problem)]
    is_large = len(cells) > len(problem.locations) + 1 or len(names) >= 2 * problem.size
    known = sum(_is_facility(name, problem) for name in names)
    return (is_clear or not is_large) and 2 * known > len(names)


def _is_facility(cell: str, problem: Problem) -> bool:
    return find_name(cell, problem.facilities) is not None


def _plan_in(grid: Grid, problem: Problem) -> _Plan:
    """Take off a plan's titles, its aisles and its headings."""

    def is_aisle(line: list[str]) -> bool:
        words = [cell for cell in line if _AISLE.fullmatch(name_key(cell))]
        return bool(words) and not any(_is_facility(cell, problem) for cell in line)

    def is_heading(line: list[str]) -> bool:
        is_full = len(line) > 1 and all(_names_in(cell, problem) or cell.isalpha() for cell in line)
        is_distinct = len(set(line)) == len(line)
        return is_full and is_distinct and not any(_is_facility(cell, problem) for cell in line)

    def is_remark(line: list[str]) -> bool:
        first, *others = [cell for cell in line if cell] or [""]
        return not others and len(first.split()) > 2 and not _is_facility(first, problem)

    rows = [r for r, row in enumerate(grid.rows) if not (is_aisle(row) or is_remark(row))]
    columns = [c for c in range(grid.shape[1]) if not is_aisle(grid.column(c))]
    if (len(rows), len(columns)) != grid.shape:
        grid = Grid.of(enumerate(grid.select(rows, columns).rows), grid.separator)
    table = grid.compact()
    if not any(_is_facility(cell, problem) for cell in table.rows[0]):
        table = table.without_title()
    (corner, *top), side = table.rows[0], table.column(0)[1:]
    is_list = corner and all(find_name(cell, problem.locations) is not None for cell in side)
    has_side = side and all(side) and not any(_is_facility(c, problem) for c in (corner, *side))
    if has_side and is_heading(top) and not is_list:
        return _Plan(table.select(range(1, len(side) + 1), range(1, len(top) + 1)), side, top)
    for is_top, line in ((True, [corner, *top]), (False, [corner, *side])):
        are_numbered = all(_HEADING.fullmatch(name_key(cell)) for cell in line)
        is_location = any(find_name(cell, problem.locations) is not None for cell in line)
        if top and side and is_heading(line) and are_numbered and not is_location:
            rest = table.select(range(is_top, table.shape[0]), range(not is_top, table.shape[1]))
            return _Plan(rest, top=line) if is_top else _Plan(rest, side=line)
    return _Plan(grid)


def _names_in(cell: str, problem: Problem) -> list[str]:
    if _is_facility(cell, problem):
        return [str(cell)]
    parts = re.split(r"[+,;/\n]", cell) if problem.capacity else [cell]
    return [part.strip() for part in parts if name_key(part) not in _EMPTY and not is_blank(part)]


def read_floor_plan(grid: Grid, problem: Problem, notes: list[str]) -> Indices:
    plan = _plan_in(grid, problem)
    cells = [cell for row in plan.cells.rows for cell in row]
    names = [name for cell in cells for name in _names_in(cell, problem)]
    for name in (name for name in names if names.count(name) > 1 and _is_facility(name, problem)):
        raise InputError(
            f"{name!r} is in more than one cell of the floor plan, but can take only one"
        )
    assignment: dict[str, str] = {}
    table, places = _places_by_name(plan, problem) or _places_on_floor(plan, problem, notes)
    for (r, c), place in np.ndenumerate(places):
        for name in _names_in(table.rows[r][c], problem):
            if place < 0:
                raise InputError(f"{table.describe(r, c)} is where the floor has no location")
            assignment[name] = problem.locations[place]
    require_known("facility", assignment, problem.facilities)
    for facility, location in list(assignment.items())[:1]:
        notes.append(f"read a floor plan, with {facility!r} at {location!r}")
    return problem.locations_in(assignment)


def _places_by_name(plan: _Plan, problem: Problem) -> tuple[Grid, Indices] | None:
    """Return the location of each cell, if its two headings spell one, as B and 3 spell B3."""
    if not (plan.side and plan.top):
        return None
    index = {re.sub(r"\W", "", name_key(name)): p for p, name in enumerate(problem.locations)}
    side, top = (
        [re.sub(r"\W", "", name_key(cell)) for cell in line] for line in (plan.side, plan.top)
    )
    is_filled = np.array(
        [[bool(_names_in(cell, problem)) for cell in row] for row in plan.cells.rows]
    )
    for form in ("{0}{1}", "{1}{0}"):
        places = np.array([[index.get(form.format(a, b), -1) for b in top] for a in side])
        if (places[is_filled] >= 0).all():
            return plan.cells, places
    return None


def _places_on_floor(plan: _Plan, problem: Problem, notes: list[str]) -> tuple[Grid, Indices]:
    """Return the location of each cell, by the headings' numbers or else by where it stands."""
    if (floor := floor_of(problem)) is None:
        raise InputError(
            "this is a floor plan, but the locations lie in no rows and columns: "
            "use --grid, or list each facility with its location"
        )
    table = plan.cells
    if plan.side or plan.top:
        first = _HEADING.fullmatch(name_key(plan.side[0])) if plan.side else None
        if first and first[1] in _COLUMN_WORDS:
            floor = floor.T
        # On a map, y grows upward, and the rows are where they stand.
        is_map = problem.coordinates is not None and problem.locations[0] != "R1C1"
        is_map |= bool(first and first[1] == "y")
        rows = _positions(None if is_map else plan.side, table.shape[0], floor.shape[0])
        columns = _positions(plan.top, table.shape[1], floor.shape[1])
        if is_map and plan.side and first and first[1] == "y":
            rows = [len(floor) - 1 - r for r in _positions(plan.side, len(rows), len(floor))]
    else:
        table = table.compact()
        if table.shape[0] > len(floor) and not any(_is_facility(c, problem) for c in table.rows[0]):
            table = table.without_title()
        if table.shape == floor.shape or (1 in floor.shape and table.shape == floor.T.shape):
            return table, floor.reshape(table.shape)
        notes.append("the plan fills only part of the floor, so its cells were counted from A1")
        rows, columns = list(table.row_numbers), list(table.column_numbers)
    if max(rows) >= floor.shape[0] or max(columns) >= floor.shape[1]:
        raise InputError(
            "the plan has {} rows and {} columns, but the floor has {} and {}".format(
                *table.shape, *floor.shape
            )
        )
    return table, floor[np.ix_(rows, columns)]


def _positions(headings: list[str] | None, count: int, most: int) -> list[int]:
    """Headings such as R2, R1 or B, A number the floor's lines. Others only name them."""
    found = [_HEADING.fullmatch(name_key(cell)) for cell in headings or [""]]
    marks = [match[2] for match in found if match]
    if len(marks) < count:
        return list(range(count))
    numbers = [int(mark) if mark.isdecimal() else ord(mark) - ord("a") + 1 for mark in marks]
    if len(set(numbers)) < count:
        raise InputError(f"the plan's headings {listing(headings or [])} repeat a row or a column")
    if count == most:
        return [sorted(numbers).index(number) for number in numbers]
    return [number - min(*numbers, 1) for number in numbers]

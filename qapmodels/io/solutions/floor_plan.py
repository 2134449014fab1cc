"""A layout as a floor plan: each cell has the name of the facility there."""

import re

import numpy as np

from qapmodels.basics.arrays import Indices
from qapmodels.basics.errors import InputError
from qapmodels.io.tables.cells import is_blank
from qapmodels.io.tables.grid import Grid
from qapmodels.problem import Problem
from qapmodels.problem.names import find_name, name_key, require_known
from qapmodels.problem.structure.floor_plan import floor_of

_EMPTY = ("", "empty", "(empty)", "free", "vacant", "x", ".")


def is_floor_plan(grid: Grid, problem: Problem) -> bool:
    """A list of pairs has twice as many cells as facilities, and half of them name locations."""
    cells = [
        cell for row in _without_labels(grid, problem).rows for cell in row if not is_blank(cell)
    ]
    if len(cells) > len(problem.locations) + 1:
        return False
    strangers = [cell for cell in cells if find_name(cell, problem.facilities) is None]
    if any(find_name(cell, problem.locations) is not None for cell in strangers):
        return False
    names = [name for cell in cells for name in _names_in(cell, problem)]
    known = sum(find_name(name, problem.facilities) is not None for name in names)
    return len(names) < 2 * len(problem.facilities) and 2 * known > len(names)


def _without_labels(grid: Grid, problem: Problem) -> Grid:
    """Drop the labels of a plan's rows and columns, below and beside a blank corner."""
    table = grid.compact()
    (corner, *top), side = table.rows[0], table.column(0)[1:]
    if corner or not (top and side and all(top) and all(side)) or _has_names(top + side, problem):
        return grid
    rows = [row[1:] for row in table.rows[1:]]
    return Grid.of(enumerate(rows), grid.separator) if len(top) > 1 else grid


def _names_in(cell: str, problem: Problem) -> list[str]:
    if find_name(cell, problem.facilities) is not None:
        return [str(cell)]
    parts = re.split(r"[+,;/\n]", cell) if problem.capacity else [cell]
    return [part.strip() for part in parts if name_key(part) not in _EMPTY and not is_blank(part)]


def read_floor_plan(grid: Grid, problem: Problem, notes: list[str]) -> Indices:
    if (floor := floor_of(problem)) is None:
        raise InputError(
            "this is a floor plan, but the locations lie in no rows and columns: "
            "use --grid, or list each facility with its location"
        )
    cells = _as_large_as(floor, _without_labels(grid, problem), problem, notes)
    assignment: dict[str, str] = {}
    for (r, c), cell in np.ndenumerate(cells):
        for name in _names_in(cell, problem):
            if floor[r, c] < 0:
                raise InputError(
                    f"{name!r} is in row {r + 1} and column {c + 1}, where no location is"
                )
            if name in assignment:
                raise InputError(f"{name!r} is in more than one cell")
            assignment[name] = problem.locations[floor[r, c]]
    require_known("facility", assignment, problem.facilities)
    for facility, location in list(assignment.items())[:1]:
        notes.append(f"read a floor plan, with {facility!r} at {location!r}")
    return problem.locations_in(assignment)


def _as_large_as(floor: Indices, grid: Grid, problem: Problem, notes: list[str]) -> np.ndarray:
    """Return the plan's cells. If it has empty rows or columns, it must start at A1."""
    table = grid.compact()
    if table.shape[0] > floor.shape[0] and not _has_names(table.rows[0], problem):
        table = table.without_title()
    if table.shape == floor.shape or (1 in floor.shape and table.shape == floor.T.shape):
        return np.array(table.rows, dtype=object).reshape(floor.shape)
    if table.row_numbers[-1] >= floor.shape[0] or table.column_numbers[-1] >= floor.shape[1]:
        raise InputError(
            "the plan has {} rows and {} columns, but the floor has {} and {}".format(
                *table.shape, *floor.shape
            )
        )
    notes.append("the plan fills only part of the floor, so its cells were counted from A1")
    cells = np.full(floor.shape, "", dtype=object)
    cells[np.ix_(table.row_numbers, table.column_numbers)] = table.rows
    return cells


def _has_names(row: list[str], problem: Problem) -> bool:
    return any(find_name(cell, problem.facilities) is not None for cell in row)

"""A solution as a table: a facility and its location on each row."""

import csv
import io
from pathlib import Path

from qapmodels.basics.arrays import Indices
from qapmodels.basics.errors import InputError
from qapmodels.basics.files import write_text
from qapmodels.io.solutions.floor_plan import is_floor_plan, read_floor_plan
from qapmodels.io.spreadsheet_text import as_text_cell, from_text_cell
from qapmodels.io.tables.cells.grid import Grid, Unusable, as_name
from qapmodels.io.tables.opening import read_grid
from qapmodels.io.tables.options import TableOptions
from qapmodels.problem import Problem
from qapmodels.problem.names import find_name, name_key, require_known

_HEADER = ["facility", "location"]
_FACILITY_WORDS = {"facility", "department", "dept", "activity", "machine", "city", "job", "item"}
_LOCATION_WORDS = {"location", "room", "site", "position", "slot", "place"}


def read_table_solution(path: Path, problem: Problem, notes: list[str]) -> Indices:
    return solution_in(read_grid(path, "assignment", TableOptions(), notes), problem, notes)


def solution_in(grid: Grid, problem: Problem, notes: list[str]) -> Indices:
    """Read a floor plan; or else the first two columns, in either order, below any headings."""
    if is_floor_plan(grid, problem):
        return read_floor_plan(grid, problem, notes)
    grid = grid.compact()
    has_space = " " in (*problem.facilities, *problem.locations)
    rows = [
        [from_text_cell(as_name(cell) if has_space else cell) for cell in [*row, ""][:2]]
        for row in grid.rows
    ]

    def is_pair(facility: str, location: str) -> bool:
        found = find_name(facility, problem.facilities), find_name(location, problem.locations)
        return None not in found

    as_given, turned = (sum(is_pair(*row[::step]) for row in rows) for step in (1, -1))
    headings = [list(map(name_key, row)) for row in rows[:5] if not is_pair(*row)]
    says_given, says_turned = (
        any(row[k] in _FACILITY_WORDS or row[1 - k] in _LOCATION_WORDS for row in headings)
        for k in (0, 1)
    )
    if turned > as_given or (turned == as_given and says_turned and not says_given):
        notes.append("read the locations from the first column")
        rows = [row[::-1] for row in rows]
    elif turned == as_given and not says_given:
        notes.append(
            "took the first column for the facilities (a header 'location' would say otherwise)"
        )
    while rows and find_name(rows[0][0], problem.facilities) is None:
        is_needed = sum(bool(facility) for facility, _ in rows) <= len(problem.facilities)
        if is_needed and find_name(rows[0][1], problem.locations) is not None:
            break  # a misspelt facility
        del rows[0]
    if len(rows) > len(problem.facilities) and list(map(name_key, rows[0])) == _HEADER:
        del rows[0]  # a facility is called "facility" too

    for r in range(grid.shape[0] - len(rows), grid.shape[0]):
        for c, cell in enumerate(grid.rows[r][:2]):
            if isinstance(cell, Unusable):
                raise InputError(f"{grid.describe(r, c)} needs a name")
    assignment: dict[str, str] = {}
    for facility, location in rows:
        if facility in assignment:
            raise InputError(f"{facility!r} has more than one row")
        if facility:  # else the location is listed as empty
            assignment[facility] = location
    require_known("facility", assignment, problem.facilities)
    require_known("location", assignment.values(), problem.locations)
    return problem.locations_in(assignment)


def write_csv_solution(problem: Problem, assignment: Indices, path: Path) -> None:
    """Write an assignment by name."""
    table = io.StringIO()
    rows = (map(as_text_cell, pair) for pair in problem.named(assignment).items())
    # A name that is a space is only told from an empty cell by its quotes.
    has_space = " " in (*problem.facilities, *problem.locations)
    csv.writer(table, quoting=csv.QUOTE_ALL if has_space else csv.QUOTE_MINIMAL).writerows(
        [_HEADER, *rows]
    )
    text = table.getvalue()
    # Without the mark, Excel takes UTF-8 for a legacy code page.
    write_text(path, text if text.isascii() else f"\ufeff{text}")

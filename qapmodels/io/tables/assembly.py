"""Problems from tables: text files, or the sheets of a workbook."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np

from qapmodels.basics.arrays import Floats
from qapmodels.basics.errors import InputError, naming
from qapmodels.basics.files import reading
from qapmodels.basics.notices import notices
from qapmodels.io.solutions.table import solution_in
from qapmodels.io.tables.cells import is_number
from qapmodels.io.tables.coordinates import read_coordinates
from qapmodels.io.tables.grid import Grid
from qapmodels.io.tables.margins import without_titles
from qapmodels.io.tables.opening import read_grid
from qapmodels.io.tables.options import TableOptions, table_file
from qapmodels.io.tables.prices import times_unit_costs
from qapmodels.io.tables.ratings import is_lettered, read_scale, with_numbers
from qapmodels.io.tables.roles import read_distances, read_flows, read_linear, require_unused_marks
from qapmodels.io.tables.routings import read_routings
from qapmodels.io.tables.rules import StatedRules, has_rules, read_rules
from qapmodels.io.tables.shapes import read_corridors, read_grid_size
from qapmodels.io.tables.sheets.workbook import Workbook
from qapmodels.problem import Problem
from qapmodels.problem.definition import Capacity
from qapmodels.problem.inputs import layouts
from qapmodels.problem.inputs.labelled import Labelled
from qapmodels.problem.names import CasedNames, listing, name_key, numbered

_FLOWS, _PLACES = ("flow", "routings"), ("distance", "coordinates", "grid", "corridors")
_ROLES = (*_FLOWS, *_PLACES, "linear", "unit cost", "ratings", "junctions", "rules", "current")
_LIKE_RULES = re.compile("rule|constraint|capacit", re.IGNORECASE)


@dataclass(frozen=True)
class Table:
    """``cells`` reads it, and takes a list for notes."""

    title: str
    cells: Callable[[list[str]], Grid]

    @contextmanager
    def opened(self, *, trimmed: bool = True) -> Iterator[tuple[Grid, list[str]]]:
        """Yield the cells, for a block in which errors and notes carry the table's name."""
        with reading(self.title) as notes:
            grid = self.cells(notes)
            yield without_titles(grid, notes) if trimmed else grid, notes


@dataclass(frozen=True)
class Stated:
    """What is given beside the tables, and is too short for one."""

    grid: tuple[int, int] | None = None
    ratings: Mapping[str, float] | None = None
    junctions: Sequence[str] = ()
    capacity: Capacity | None = None


def read_files(paths: Mapping[str, Path], stated: Stated, options: TableOptions) -> Problem:
    """Read a file for each role."""
    tables = {
        role: Table(str(path), partial(read_grid, path, role, options))
        for role, path in paths.items()
    }
    return _assemble(tables, stated, options, " with ".join(map(str, paths.values())))


def read_workbook(path: Path, options: TableOptions) -> Problem:
    """Read a sheet for each role."""
    with reading(path) as notes:
        if table_file(path) != path:
            raise InputError("one sheet is not a whole problem: use --flow and --distance")
        book = Workbook(path)
        sheets = _chosen_sheets(book, options)
        if unused := [sheet for sheet in book.sheets if sheet not in sheets.values()]:
            notes.append(f"did not read the sheets {listing(unused)}")
    for sheet in (sheet for sheet in unused if _LIKE_RULES.search(sheet)):
        notices.warning(
            "%s: no rule was taken from the sheet %r, but only from rows in 'rules'", path, sheet
        )
    tables = {
        role: Table(f"{path}, sheet {sheet!r}", partial(book.table, sheet, role))
        for role, sheet in sheets.items()
    }
    return _assemble(tables, _stated_in(tables, options), options, str(path))


def _chosen_sheets(book: Workbook, options: TableOptions) -> dict[str, str]:
    """Choose one source each of flows and distances, and no sheet that only has a role's name."""
    sheets = {role: sheet for role in _ROLES if (sheet := book.find(role))}
    if "distance" in sheets and "coordinates" in sheets:
        del sheets["distance" if options.metric else "coordinates"]
    flows, places = ([role for role in roles if role in sheets] for roles in (_FLOWS, _PLACES))
    if not (flows and places):
        raise InputError(
            "a workbook needs the sheets 'flow', and 'distance' or 'coordinates' (or 'routings', "
            f"'grid', 'corridors'); it has {listing(book.sheets)}; for --flow and the other "
            f"tables, {book.choices(book.sheets)}"
        )

    def holds(role: str, test: Callable[[Grid], bool]) -> bool:
        return role in sheets and test(book.table(sheets[role], role, []))

    unused = [*flows[1:], *places[1:], *["junctions"] * (places[0] != "corridors")]
    if "ratings" in sheets and holds(
        "flow",
        lambda grid: any(is_number(c) for r in grid.rows for c in r[1:]) and not is_lettered(grid),
    ):
        unused.append("ratings")
    if not holds("rules", has_rules):
        unused.append("rules")
    return {role: sheet for role, sheet in sheets.items() if role not in unused}


def _stated_in(tables: Mapping[str, Table], options: TableOptions) -> Stated:
    stated = Stated()
    if "grid" in tables:
        with tables["grid"].opened(trimmed=False) as (grid, notes):
            stated = replace(stated, grid=read_grid_size(grid, notes))
    if "ratings" in tables and "flow" in tables:
        with tables["ratings"].opened(trimmed=False) as (grid, notes):
            stated = replace(stated, ratings=read_scale(grid, options, notes))
    if "junctions" in tables:
        with tables["junctions"].opened(trimmed=False) as (grid, _):
            names = [str(cell) for row in grid.rows for cell in row if cell]
            has_header = bool(names) and name_key(names[0]) in ("junction", "junctions", "name")
            stated = replace(stated, junctions=names[has_header:])
    return stated


def _assemble(
    tables: Mapping[str, Table], stated: Stated, options: TableOptions, name: str
) -> Problem:
    flows, is_list = _flows(tables, stated, options)
    distances, points = _distances(tables, stated, options)
    if "distance" in tables:
        with naming(tables["distance"].title):
            require_unused_marks(distances, flows, "flow")
    if "flow" in tables:
        with naming(tables["flow"].title):
            require_unused_marks(flows, distances, "distance")
    as_names = CasedNames if options.case == "keep" else tuple
    facilities = as_names(flows.rows or numbered(len(flows.values)))
    locations = as_names(distances.rows or numbered(len(distances.values)))
    linear, rules = None, StatedRules()
    if "linear" in tables:
        with tables["linear"].opened() as (grid, notes):
            facilities, linear = read_linear(
                grid, flows, is_list, facilities, locations, options, notes
            )
    if "rules" in tables:
        with tables["rules"].opened(trimmed=False) as (grid, notes):
            rules = read_rules(grid, options, notes)
    capacity = rules.capacities(locations) if stated.capacity is None else stated.capacity
    with naming(name):
        if capacity is not None and distances.marks:
            raise InputError(f"{next(iter(distances.marks))} needs a number: the distance inside")
        flow = np.pad(flows.values, (0, len(facilities) - len(flows.values)))
        problem = Problem.from_matrices(
            flow,
            distances.values,
            linear,
            facilities=facilities,
            locations=locations,
            capacity=capacity,
        )
    problem = replace(
        problem, facilities=as_names(facilities), locations=locations, coordinates=points
    )
    if "current" in tables:
        try:
            with tables["current"].opened(trimmed=False) as (grid, notes):
                problem = problem.constrained(current=solution_in(grid, problem, notes))
        except InputError as error:
            if rules.max_moves is not None:
                raise
            notices.warning("left out %s", error)  # a sheet of that name may hold anything
    if "rules" not in tables:
        return problem
    with naming(tables["rules"].title):
        return problem.constrained(**rules.arguments(locations))


def _flows(
    tables: Mapping[str, Table], stated: Stated, options: TableOptions
) -> tuple[Labelled, bool]:
    """Return the flows, and whether they come without an order of the facilities."""
    if "routings" in tables:
        with tables["routings"].opened(trimmed=False) as (grid, notes):
            flows, is_list = read_routings(grid, options, notes), True
    else:
        with tables["flow"].opened(trimmed=False) as (grid, notes):
            if stated.ratings is not None or is_lettered(grid):
                grid = with_numbers(grid, stated.ratings, options, notes)
            grid = without_titles(grid, notes)
            flows, is_list = read_flows(
                grid, options, notes, may_be_priced="unit cost" not in tables
            )
    if "unit cost" in tables:
        with tables["unit cost"].opened() as (grid, notes):
            flows = times_unit_costs(flows, is_list, grid, options, notes)
    return flows, is_list


def _distances(
    tables: Mapping[str, Table], stated: Stated, options: TableOptions
) -> tuple[Labelled, Floats | None]:
    """Return the distances, and the locations' coordinates if they have any."""
    if stated.grid:
        return layouts.grid(*stated.grid, options.metric or "manhattan"), layouts.grid_points(
            *stated.grid
        )
    if "coordinates" in tables:
        with tables["coordinates"].opened() as (grid, notes):
            return read_coordinates(grid, options, notes)
    if "corridors" in tables:
        with tables["corridors"].opened() as (grid, notes):
            return read_corridors(grid, stated.junctions, options, notes), None
    with tables["distance"].opened() as (grid, notes):
        return read_distances(grid, options, notes), None

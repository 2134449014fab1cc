"""A problem from its tables: text files, or the sheets of a workbook."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from qapmodels.basics.arrays import Floats
from qapmodels.basics.errors import InputError, naming
from qapmodels.basics.notices import notices
from qapmodels.io.solutions.table import solution_in
from qapmodels.io.tables import book, places
from qapmodels.io.tables.flows import read_flows, times_unit_costs
from qapmodels.io.tables.lists.coordinates import read_coordinates
from qapmodels.io.tables.lists.roles import IGNORE, RULES
from qapmodels.io.tables.lists.routings import read_routings
from qapmodels.io.tables.lists.rules import StatedRules, read_rules
from qapmodels.io.tables.opening import Table
from qapmodels.io.tables.options import TableOptions
from qapmodels.io.tables.ratings import read_scale
from qapmodels.problem import Problem
from qapmodels.problem.definition import Capacity
from qapmodels.problem.inputs import layouts
from qapmodels.problem.inputs.labelled import Labelled
from qapmodels.problem.names import CasedNames, name_key, numbered


@dataclass(frozen=True)
class Stated:
    """What is given beside the tables, and is too short for one."""

    grid: tuple[int, int] | None = None
    ratings: Mapping[str, float] | None = None
    junctions: Sequence[str] = ()
    capacity: Capacity | None = None


def read_files(paths: Mapping[str, Path], stated: Stated, options: TableOptions) -> Problem:
    tables = {content: Table.in_file(path, content, options) for content, path in paths.items()}
    return _Assembly(tables, stated, options).problem(" with ".join(map(str, paths.values())))


def read_workbook(path: Path, options: TableOptions) -> Problem:
    tables, stated = book.tables_in(path, options), Stated()
    if "grid" in tables:
        with tables["grid"].opened() as grid:
            stated = replace(stated, grid=places.read_grid_size(grid))
    if "ratings" in tables:
        with tables.pop("ratings").opened() as grid:
            stated = replace(stated, ratings=read_scale(grid))
    if "junctions" in tables:
        with tables["junctions"].opened() as grid:
            names = [str(cell) for row in grid.use().rows for cell in row if cell]
        has_header = bool(names) and name_key(names[0]) in ("junction", "junctions", "name")
        stated = replace(stated, junctions=names[has_header:])
    return _Assembly(tables, stated, options, is_book=True).problem(str(path))


@dataclass(frozen=True)
class _Assembly:
    tables: dict[str, Table]
    stated: Stated
    options: TableOptions
    is_book: bool = False

    def problem(self, title: str) -> Problem:
        (flows, is_list), (distances, points) = self._flows(), self._distances()
        self._check_together(flows, distances)
        as_names = CasedNames if self.options.case == "keep" else tuple
        facilities = as_names(flows.rows or numbered(len(flows.values)))
        locations = as_names(distances.rows or numbered(len(distances.values)))
        linear, rules = None, StatedRules()
        if "linear" in self.tables:
            with self.tables["linear"].opened() as grid:
                facilities, linear = places.read_linear(grid, flows, is_list, facilities, locations)
        if self._has("rules", (*facilities, *locations)):
            with self.tables["rules"].opened() as grid:
                rules = read_rules(grid)
        self._check_left_out((*facilities, *locations, *self.stated.junctions))

        _warn_of_near_twins(title, facilities)
        _warn_of_near_twins(title, locations)
        capacity = self.stated.capacity
        capacity = rules.capacities(locations) if capacity is None else capacity
        with naming(title):
            if capacity is not None and distances.marks:
                raise InputError(
                    f"{next(iter(distances.marks))} needs a number: the distance inside"
                )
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
        if "current" in self.tables:
            problem = self._with_current(problem, is_needed=rules.max_moves is not None)
        if rules == StatedRules():
            return problem
        with naming(self.tables["rules"].title):
            return problem.constrained(**rules.arguments(locations))

    def _has(self, content: str, names: Sequence[str]) -> bool:
        """A sheet may have a table's name by chance, but a file was given on purpose."""
        return content in self.tables and (
            not self.is_book or book.is_about(self.tables[content], names)
        )

    def _flows(self) -> tuple[Labelled, bool]:
        """Return the flows, and whether they come without an order of the facilities."""
        if "routings" in self.tables:
            with self.tables["routings"].opened() as grid:
                flows, is_list = read_routings(grid), True
        else:
            with self.tables["flow"].opened() as grid:
                flows, is_list = read_flows(grid, self.stated.ratings)
        if not self._has("unit cost", flows.rows or numbered(len(flows.values))):
            return flows, is_list
        if (
            "flow" in self.tables
            and "unit cost" in dict(self.tables["flow"].account.columns).values()
        ):
            raise InputError(
                f"{self.tables['flow'].title}: it has unit costs, and so has another table"
            )
        with self.tables["unit cost"].opened() as grid:
            return times_unit_costs(flows, is_list, grid), is_list

    def _distances(self) -> tuple[Labelled, Floats | None]:
        """Return the distances, and the locations' coordinates if they have any."""
        if size := self.stated.grid:
            return layouts.grid(*size, self.options.metric or "manhattan"), layouts.grid_points(
                *size
            )
        if "coordinates" in self.tables:
            with self.tables["coordinates"].opened() as grid:
                return read_coordinates(grid)
        if "corridors" in self.tables:
            with self.tables["corridors"].opened() as grid:
                return places.read_corridors(grid, self.stated.junctions), None
        with self.tables["distance"].opened() as grid:
            return places.read_distances(grid), None

    def _check_together(self, flows: Labelled, distances: Labelled) -> None:
        """Refuse what is unclear in one table, if the other makes it matter."""
        for content, matrix, kind, other in (
            ("distance", distances, "flow", flows),
            ("flow", flows, "distance", distances),
        ):
            if matrix.marks and (used := np.flatnonzero(other.values.diagonal())).size:
                name = (other.rows or numbered(len(other.values)))[used[0]]
                raise InputError(
                    f"{self.tables[content].title}: {next(iter(matrix.marks))} needs a number, "
                    f"because the {kind} from {name!r} to itself is not 0"
                )
        if not any(np.array_equal(each.values, each.values.T) for each in (flows, distances)):
            for table in self.tables.values():
                if table.account.unordered:
                    raise InputError(f"{table.title}: {table.account.unordered}")

    def _check_left_out(self, names: Sequence[str]) -> None:
        for table in self.tables.values():
            table.require_no_data_left_out(names)
        followed = {choice for table in self.tables.values() for choice in table.account.followed}
        for role, heading in self.options.choices:
            is_for_rules = role in (IGNORE, *(role.name for role in RULES))  # they may come later
            if (role, heading) not in followed and not is_for_rules:
                raise InputError(
                    f"--columns: no list with the role {role!r} has a column {heading!r}"
                )

    def _with_current(self, problem: Problem, *, is_needed: bool) -> Problem:
        try:
            with self.tables["current"].opened() as grid:
                return problem.constrained(
                    current=solution_in(grid.use(), problem, grid.account.notes)
                )
        except InputError as error:
            if is_needed:
                raise
            notices.warning("left out %s", error)  # a sheet of that name may hold anything
        return problem


def _warn_of_near_twins(title: str, names: Sequence[str]) -> None:
    """A stray full stop in a list would make one more facility."""
    first_of: dict[str, str] = {}
    for name in names:
        letters = re.sub(r"[\W_]", "", name)
        if len(letters) > 3 and (other := first_of.setdefault(letters, name)) != name:
            notices.warning("%s: %r and %r were taken for two names", title, other, name)

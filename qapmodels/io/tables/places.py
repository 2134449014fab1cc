"""The locations: their distances, their corridors or their grid, and what each costs a facility."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import compress

import numpy as np

from qapmodels.basics.arrays import Floats
from qapmodels.basics.errors import InputError
from qapmodels.io.tables.cells.grid import Grid, Number
from qapmodels.io.tables.cells.numbers import is_text
from qapmodels.io.tables.lists.pairs import read_pairs, without_repeats
from qapmodels.io.tables.lists.reader import ListTable, reading_list
from qapmodels.io.tables.lists.roles import CORRIDORS, DISTANCES, LINEAR_COSTS
from qapmodels.io.tables.lists.units import read_quantities, split_unit
from qapmodels.io.tables.matrices.matrix import read_rectangle, read_square
from qapmodels.io.tables.options import key_for
from qapmodels.io.tables.shape import as_list_or_matrix
from qapmodels.problem.inputs.labelled import Labelled, from_edges
from qapmodels.problem.inputs.layouts import Stretch, corridors
from qapmodels.problem.names import listing, name_key, numbered, require_known

_SIZE = re.compile(r"\s*(\d{1,9})\s*(?:x|\xd7|\*|by)\s*(\d{1,9})\s*", re.ASCII | re.IGNORECASE)
_SIDES = re.compile(
    r"\b(?:per row|(rows?|height|zeilen|lignes)|col(?:umn|onne)?s?|width|spalten)\b"
)
_IS_ONE_WAY = {"one way": True, "oneway": True, "->": True, "two way": False, "both": False}
_IS_ONE_WAY |= {"both ways": False, "<->": False}
_YES = ("yes", "y", "true", "t", "x", "1", "ja", "oui", "si", "sí")
_NO = ("no", "n", "false", "f", "0", "nein", "non", "", "-")


def read_distances(grid: Grid) -> Labelled:
    """Return the distances. A blank takes its mirror cell's value, and is otherwise an error."""
    (grid, is_list, _), key = as_list_or_matrix(grid, DISTANCES), key_for(grid.options)
    if is_list:
        with reading_list(grid, DISTANCES) as table:
            edges, marks = read_pairs(table, "length")
        given = replace(from_edges(without_repeats(edges, key), key), marks=marks)
    else:
        given = read_square(_in_one_unit(grid))
    if given.marks:
        grid.note("read the marks on the diagonal as 0")
    distances, mirrored = given.mirrored()
    if mirrored:
        grid.note(f"mirrored {mirrored} missing distance{'s' * (mirrored > 1)}")
    if np.triu(distances.values, 1).any() != np.tril(distances.values, -1).any():
        grid.note("kept one triangle's zeros as distances of 0 (leave them blank to mirror)")
    return distances


def _in_one_unit(grid: Grid) -> Grid:
    """Turn a matrix's cells such as "4 m" into numbers."""
    if not any(split_unit(cell)[1] for cell in {cell for row in grid.rows for cell in row[1:]}):
        return grid
    values = read_quantities(grid.select(range(1, grid.shape[0]), range(1, grid.shape[1])))[1]
    rows = [list(row) for row in grid.rows]
    for r, c in np.argwhere(np.isfinite(values)).tolist():
        rows[r + 1][c + 1] = Number(values.item(r, c))
    return replace(grid, rows=rows)


def grid_size(text: str) -> tuple[int, int]:
    """Return the rows and the columns in a text such as "2x3"."""
    if not (found := _SIZE.fullmatch(text)):
        raise InputError(f"a grid is ROWSxCOLUMNS, such as 2x3, and not {text!r:.40}")
    return int(found[1]), int(found[2])


def read_grid_size(grid: Grid) -> tuple[int, int]:
    """Read "2x3", or two numbers. The rows are first, unless their labels say otherwise."""
    table = grid.compact()
    lines = [re.sub(r"[_:]", " ", " ".join(row).lower()) for row in table.rows]
    is_labelled = [bool(_SIDES.search(line) and re.search(r"\d", line)) for line in lines]
    if sum(len(_SIDES.findall(line)) for line in compress(lines, is_labelled)) == 2:
        is_part = is_labelled  # then any other number is of something else
    else:
        has_size = [
            any(cell.isdecimal() or _SIZE.fullmatch(cell) for cell in row) for row in table.rows
        ]
        is_part = [
            size or len(_SIDES.findall(line)) == 2
            for size, line in zip(has_size, lines, strict=True)
        ]
    table.without(rows=[r for r, part in enumerate(is_part) if not part], what="the title").use()
    text = " ".join(compress(lines, is_part))
    numbers, is_rows = re.findall(r"\d+", text), [bool(found[1]) for found in _SIDES.finditer(text)]
    labels = compress(lines, (sum(map(bool, row)) > 1 for row in table.rows))  # a title is one cell
    has_other_words = re.search(r"[^\W\dx]", " ".join(labels)) and not _SIZE.search(text)
    if len(numbers) != 2 or (
        set(is_rows) != {True, False} and has_other_words and len(set(numbers)) > 1
    ):
        raise InputError(
            "write the size as ROWSxCOLUMNS, such as 2x3, or label it Rows and Columns"
        )
    rows, columns = grid_size("x".join(numbers[::-1] if is_rows[:1] == [False] else numbers))
    grid.note(f"read {rows} rows by {columns} columns")
    return rows, columns


def read_corridors(grid: Grid, junctions: Sequence[str]) -> Labelled:
    """Read a list of stretches, or a matrix in which a blank or a 0 is none."""
    (grid, is_list, _), stretches = as_list_or_matrix(grid, CORRIDORS), list[Stretch]()
    if is_list:
        with reading_list(grid, CORRIDORS) as table:
            edges, one_way = read_pairs(table, "length").edges, _one_way_rows(table)
        for (tail, head, length), is_one_way in zip(edges, one_way, strict=True):
            if np.isnan(length):
                raise InputError(f"the corridor from {tail!r} to {head!r} has no length")
            stretches.append((tail, head, length, is_one_way))
    else:
        matrix = read_square(_in_one_unit(grid))
        names, lengths = matrix.rows or numbered(len(matrix.values)), np.nan_to_num(matrix.values)
        stretches = [(name, name, lengths[p, p]) for p, name in enumerate(names)]
        stretches += [(names[p], names[q], lengths[p, q]) for p, q in np.argwhere(lengths)]
    distances = corridors(stretches, junctions, key=key_for(grid.options))
    grid.note(f"the locations are {listing(distances.rows or (), most=12)}")
    if not junctions:
        grid.note("--junction names any end that is no location")
    if not np.array_equal(distances.values, distances.values.T):
        grid.note("some ways differ in length from the way back")
    return distances


def _one_way_rows(table: ListTable) -> list[bool]:
    for role, yes in (("one way", True), ("two way", False)):
        if (column := table.one(role)) is not None:
            meanings = _IS_ONE_WAY | dict.fromkeys(_YES, yes) | dict.fromkeys(_NO, not yes)
            cells = table.cells([column])
            answers = [re.sub(r"(?<=\w)-", " ", name_key(cell)) for cell in cells.column(0)]
            for r, answer in enumerate(answers):
                if answer not in meanings or not (answer or yes):
                    raise InputError(f"{cells.describe(r, 0)} must be yes or no, for {role!r}")
            return [meanings[answer] for answer in answers]
    for c in table.unknown():
        words = set(map(name_key, table.body.column(c)))
        if len(words) == 2 or words <= {*_YES, *_NO}:
            raise table.doubt("one way", [c], "two way")
    return [False] * len(table.body.rows)


def read_linear(
    grid: Grid,
    flows: Labelled,
    flows_are_listed: bool,
    facilities: tuple[str, ...],
    locations: tuple[str, ...],
) -> tuple[tuple[str, ...], Floats]:
    """Return the facilities and their linear costs. A blank is 0.

    A list of flows leaves out a facility that has none, so the facilities may grow here.
    """
    table = grid.compact()
    is_matrix = table.shape == (len(facilities), len(locations)) and not any(
        map(is_text, table.column(0))
    )
    if not is_matrix:
        grid, is_list, _ = as_list_or_matrix(grid, LINEAR_COSTS, locations)
        if is_list:
            return facilities, _listed_costs(grid, facilities, locations)

    costs = read_rectangle(grid, facilities, locations)
    if (turned := costs.facing(facilities)) is not costs:
        grid.note("read a column per facility")
    if turned.rows is None:
        if flows_are_listed:
            raise InputError("it needs labels, because a list of flows has no order of facilities")
        if flows.rows is not None or locations != numbered(len(locations)):
            grid.note("without labels, took the order of the flows and of the distances")
    elif flows_are_listed:
        known = set(map(turned.key, facilities))
        extra = tuple(label for label in turned.rows if turned.key(label) not in known)
        if extra and known <= set(map(turned.key, turned.rows)):  # else it may be misspelt
            grid.note(f"{extra[0]!r} has no flows")
            facilities += extra
    values = turned.arranged(facilities, locations, ("the facilities", "the locations"))
    if np.isnan(values).any():
        grid.note("read blank costs as 0")
    return facilities, np.nan_to_num(values)


def _listed_costs(grid: Grid, facilities: tuple[str, ...], locations: tuple[str, ...]) -> Floats:
    with reading_list(grid, LINEAR_COSTS) as table:
        edges, marks = read_pairs(table, "cost", ("facility", "location"))
    if marks:
        raise InputError(f"{next(iter(marks))} is not a finite number")
    key, grid.account.unordered = key_for(grid.options), None  # the names tell which is which
    rows, columns = (
        {key(name): k for k, name in enumerate(side)} for side in (facilities, locations)
    )
    if all(key(tail) not in rows and key(head) in rows for tail, head, _ in edges):
        edges = [(head, tail, value) for tail, head, value in edges]
    require_known("facility", (facility for facility, _, _ in edges), facilities)
    require_known("location", (location for _, location, _ in edges), locations)
    values = np.zeros((len(facilities), len(locations)))
    for facility, location, value in edges:
        values[rows[key(facility)], columns[key(location)]] += np.nan_to_num(value)
    return values

"""What a blank means, and what else a table's role decides."""

from dataclasses import replace

import numpy as np

from qapmodels.basics.arrays import Floats
from qapmodels.basics.errors import InputError
from qapmodels.io.tables.bigrams import split_bigrams
from qapmodels.io.tables.cells import is_cross, is_text
from qapmodels.io.tables.edges import is_edge_list, read_edges, without_repeats
from qapmodels.io.tables.grid import Grid
from qapmodels.io.tables.headings import without_size
from qapmodels.io.tables.matrix import read_rectangle, read_square
from qapmodels.io.tables.options import TableOptions, key_for
from qapmodels.io.tables.prices import read_priced_edges
from qapmodels.io.tables.routings import refuse_routings
from qapmodels.problem.inputs.labelled import Labelled, from_edges
from qapmodels.problem.names import listing, name_key, numbered, require_known


def read_flows(
    grid: Grid, options: TableOptions, notes: list[str], *, may_be_priced: bool = True
) -> tuple[Labelled, bool]:
    """Return the flows, and whether they were a list. A blank is 0, and nothing is mirrored."""
    grid = without_size(grid, notes)
    table = split_bigrams(grid.compact(), notes)
    refuse_routings(table)
    is_list = is_edge_list(table, options)
    if is_list:
        priced = read_priced_edges(table, options, notes) if may_be_priced else None
        listed, marks = priced or read_edges(table, options, notes)
        edges = [(tail, head, 0.0 if np.isnan(value) else value) for tail, head, value in listed]
        flows = replace(from_edges(edges, key_for(options)), marks=marks)
        notes.append(f"they name {listing(flows.rows or (), most=12)}")
        if np.isfinite(flows.values).sum() < len(edges):
            notes.append("added up repeated pairs")
    else:
        flows = read_square(grid, options, notes)
    if flows.marks:
        notes.append("read the marks on the diagonal as 0")
    # A cross says that nothing flows, as a dash does, whatever the distance.
    marks = {cell: mark for cell, mark in flows.marks.items() if not is_cross(mark)}
    return replace(flows, values=np.nan_to_num(flows.values), marks=marks), is_list


def read_distances(grid: Grid, options: TableOptions, notes: list[str]) -> Labelled:
    """Return the distances. A blank takes its mirror cell's value, and is otherwise an error."""
    grid = without_size(grid, notes)
    table, key = split_bigrams(grid.compact(), notes), key_for(options)
    if is_edge_list(table, options):
        edges, marks = read_edges(table, options, notes)
        given = replace(from_edges(without_repeats(edges, key), key), marks=marks)
    else:
        given = read_square(grid, options, notes)
    if given.marks:
        notes.append("read the marks on the diagonal as 0")
    distances, mirrored = given.mirrored()
    if mirrored:
        notes.append(f"mirrored {mirrored} missing distance{'s' * (mirrored > 1)}")
    upper, lower = np.triu(distances.values, 1).any(), np.tril(distances.values, -1).any()
    if upper != lower:
        notes.append("kept one triangle's zeros as distances of 0 (leave them blank to mirror)")
    return distances


def require_unused_marks(table: Labelled, other: Labelled, kind: str) -> None:
    """A diagonal is only multiplied by the other's. Where that is 0, a mark's value is moot."""
    if table.marks and (used := np.flatnonzero(other.values.diagonal())).size:
        name = (other.rows or numbered(len(other.values)))[used[0]]
        raise InputError(
            f"{next(iter(table.marks))} needs a number, "
            f"because the {kind} from {name!r} to itself is not 0"
        )


def read_linear(
    grid: Grid,
    flows: Labelled,
    is_list: bool,
    facilities: tuple[str, ...],
    locations: tuple[str, ...],
    options: TableOptions,
    notes: list[str],
) -> tuple[tuple[str, ...], Floats]:
    """Return the facilities and their linear costs. A blank is 0.

    A list of flows leaves out a facility that has none, so the facilities may grow here.
    """
    table = grid.compact()
    is_matrix = table.shape == (len(facilities), len(locations)) and not any(
        map(is_text, table.column(0))
    )
    is_matrix |= name_key(table.rows[0][-1]) in map(name_key, locations) and not table.rows[0][0]
    if not is_matrix and is_edge_list(table, options):
        return facilities, _listed_costs(table, facilities, locations, options, notes)

    costs = read_rectangle(grid, facilities, locations, options, notes)
    if (turned := costs.facing(facilities)) is not costs:
        notes.append("read a column per facility")
    if turned.rows is None:
        if is_list:
            raise InputError("it needs labels, because a list of flows has no order of facilities")
        if flows.rows is not None or locations != numbered(len(locations)):
            notes.append("without labels, took the order of the flows and of the distances")
    elif is_list:
        known = set(map(turned.key, facilities))
        extra = tuple(label for label in turned.rows if turned.key(label) not in known)
        if extra and known <= set(map(turned.key, turned.rows)):  # else it may be misspelt
            notes.append(f"{extra[0]!r} has no flows")
            facilities += extra
    values = turned.arranged(facilities, locations, ("the facilities", "the locations"))
    if np.isnan(values).any():
        notes.append("read blank costs as 0")
    return facilities, np.nan_to_num(values)


def _listed_costs(
    table: Grid,
    facilities: tuple[str, ...],
    locations: tuple[str, ...],
    options: TableOptions,
    notes: list[str],
) -> Floats:
    key = key_for(options)
    rows, columns = (
        {key(name): k for k, name in enumerate(side)} for side in (facilities, locations)
    )
    edges, marks = read_edges(table, options, notes)
    if marks:
        raise InputError(f"{next(iter(marks))} is not a finite number")
    if all(key(tail) not in rows and key(head) in rows for tail, head, _ in edges):
        edges = [(head, tail, value) for tail, head, value in edges]
    require_known("facility", (facility for facility, _, _ in edges), facilities)
    require_known("location", (location for _, location, _ in edges), locations)
    values = np.zeros((len(facilities), len(locations)))
    for facility, location, value in edges:
        values[rows[key(facility)], columns[key(location)]] += np.nan_to_num(value)
    return values

"""Flows: as numbers or as closeness letters, and times their unit costs."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from qapmodels.basics.errors import InputError
from qapmodels.io.tables.cells.grid import Grid
from qapmodels.io.tables.cells.numbers import is_cross, read_values
from qapmodels.io.tables.lists import pairs
from qapmodels.io.tables.lists.reader import ListTable, reading_list
from qapmodels.io.tables.lists.roles import FLOWS, IGNORE, UNIT_COSTS
from qapmodels.io.tables.lists.sequences import are_sequences
from qapmodels.io.tables.matrices.matrix import read_square
from qapmodels.io.tables.options import key_for
from qapmodels.io.tables.ratings import is_lettered, read_letters
from qapmodels.io.tables.shape import as_list_or_matrix
from qapmodels.problem.inputs.labelled import Labelled, from_edges
from qapmodels.problem.names import listing, numbered

_WAY_BACK = re.compile(r"(?i)\b(?:both.ways?|two.?way|bidirectional|return|reverse)\b")
_ROUTINGS = "if these are routings, with each product's steps, give them as --routings"


def read_flows(grid: Grid, scale: Mapping[str, float] | None = None) -> tuple[Labelled, bool]:
    """Return the flows, and whether they were a list. A blank is 0, and nothing is mirrored."""
    if scale is not None or is_lettered(grid):
        return read_letters(grid, scale)
    grid, is_list, count = as_list_or_matrix(grid, FLOWS)
    flows = _read_list(grid, count) if is_list else read_square(grid, may_be_idle=True)
    if flows.marks:
        grid.note("read the marks on the diagonal as 0")
    # A cross says that nothing flows, as a dash does, whatever the distance.
    marks = {cell: mark for cell, mark in flows.marks.items() if not is_cross(mark)}
    return replace(flows, values=np.nan_to_num(flows.values), marks=marks), is_list


def _read_list(grid: Grid, count: int) -> Labelled:
    with reading_list(grid, FLOWS) as table:
        listed, marks = _read_volumes(table, pairs.read_names(table, _take_ends(table)))
        uses = Counter(name for edge in listed for name in edge[:2])
        for r in (0, -1):
            tail, head, value = listed[r]
            is_odd = np.isnan(value) or tail.endswith((":", " by"))
            if is_odd and uses[tail] == uses[head] == 1:
                raise InputError(
                    f"row {table.body.row_numbers[r] + 1} could be a remark, or a pair of "
                    f"{tail!r} and {head!r}: delete the remark, or give the pair a value"
                )
    edges = [(tail, head, 0.0 if np.isnan(value) else value) for tail, head, value in listed]
    names = {name for edge in edges for name in edge[:2]}
    if count > len(names):  # some have no flows
        every = [str(int(name) - ("0" in names)) for name in numbered(count)]
        if not names <= set(every):
            raise InputError(f"it counts {count} facilities, but names only {len(names)}")
        edges += [(name, name, 0.0) for name in every if name not in names]
    flows = replace(from_edges(edges, key_for(grid.options)), marks=marks)
    grid.note(f"they name {listing(flows.rows or (), most=12)}")
    if np.isfinite(flows.values).sum() < len(edges):
        grid.note("added up repeated pairs")
    return flows


def _take_ends(table: ListTable) -> list[int]:
    """Read as pairs, routings and order lines would make nonsense."""
    for c in range(len(table.header)):
        if _WAY_BACK.search(table.header[c]) and c not in table.offered(IGNORE):
            raise InputError(
                f"the column {table.title(c)!r} seems to be about the way back: give each "
                f"direction a row of its own, or give {table.choice(IGNORE, c)}"
            )
    is_headed = bool(table.offered("from") and table.offered("to"))
    products, has_steps = table.offered("product"), bool(table.offered("step"))
    try:
        ends = pairs.take_ends(table)
    except InputError as error:
        if len(products) > 1 and not has_steps:
            raise _order_lines(table, products) from None
        if has_steps or "--columns" in str(error):
            raise InputError(f"{error}; {_ROUTINGS}") from None
        raise
    tails, heads = (set(table.body.column(c)) for c in ends)
    if not is_headed and tails.isdisjoint(heads):
        if are_sequences(heads, tails):
            raise InputError(f"a list of pairs has the header from, to, value; {_ROUTINGS}")
        if table.is_numeric(ends[0]) != table.is_numeric(ends[1]):
            raise _order_lines(table, ends)
    return ends


def _order_lines(table: ListTable, columns: list[int]) -> InputError:
    return InputError(
        f"the columns {listing([table.title(c) for c in columns])} look like order lines, and not "
        "like the two ends of a flow: count how often each two items are ordered together, and "
        "give that with the header from, to, value"
    )


def _read_volumes(table: ListTable, names: list[tuple[str, str]]) -> pairs.Pairs:
    if table.offered("volume") and table.offered("unit cost"):
        volume, price = pairs.take_value(table, "volume"), table.one("unit cost")
    else:
        rival = "unit cost" if table.offered("unit cost") else "total"
        volume, price = pairs.take_value(table, "volume", rival), None
    for c in (
        () if price is not None and "unit cost" in table.chosen else table.unknown(numeric=True)
    ):
        raise table.doubt("unit cost", [c])
    carried = pairs.with_values(names, *table.quantities([volume]))
    if price is None:
        return carried
    cells = table.cells([price])
    charged, edges = pairs.with_values(names, cells, read_values(cells)), []
    for (tail, head, amount), (*_, cost) in zip(carried.edges, charged.edges, strict=True):
        if np.isnan(cost) and np.nan_to_num(amount):
            raise InputError(f"the amount from {tail!r} to {head!r} has no cost")
        edges.append((tail, head, amount * cost))
    factors = f"{table.title(volume)!r} times {table.title(price)!r}"
    cells.note(f"took each flow for {factors}, a cost per unit")
    return pairs.Pairs(edges, carried.marks)


def times_unit_costs(flows: Labelled, flows_are_listed: bool, grid: Grid) -> Labelled:
    """Multiply amounts by a table of costs. A blank takes its mirror cell's value."""
    key, names = key_for(grid.options), flows.rows or numbered(len(flows.values))
    grid, is_list, _ = as_list_or_matrix(grid, UNIT_COSTS)
    if is_list:
        with reading_list(grid, UNIT_COSTS) as table:
            edges = pairs.read_pairs(table, "unit cost").edges
        given = from_edges(pairs.without_repeats(edges, key, "unit cost"), key)
    else:
        given = read_square(grid)
    if given.rows is None:
        if flows_are_listed or len(given.values) != len(names):
            raise InputError("it needs labels, or else the size and order of a matrix of flows")
        grid.note("without labels, took the order of the flows")
    index = {key(label): k for k, label in enumerate(given.rows or names)}
    order = [index.get(key(name), -1) for name in names]
    prices = np.pad(given.values, (0, 1), constant_values=np.nan)[np.ix_(order, order)]
    if (np.isnan(prices) & (flows.values != 0)).any():
        grid.note("mirrored missing unit costs")
    prices = np.where(np.isnan(prices), prices.T, prices)
    for i, j in np.argwhere(np.isnan(prices) & (flows.values != 0))[:1]:
        raise InputError(f"the flow from {names[i]!r} to {names[j]!r} has no unit cost")
    grid.note("multiplied the flows by these")
    return replace(flows, values=flows.values * np.nan_to_num(prices))

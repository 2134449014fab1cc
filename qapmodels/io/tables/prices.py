"""Flows as amounts times their unit costs: in one list, or in two tables."""

import re
from dataclasses import replace

import numpy as np

from qapmodels.basics.errors import InputError
from qapmodels.io.tables.cells import is_number
from qapmodels.io.tables.columns import headings, three_columns
from qapmodels.io.tables.edges import (
    EdgeList,
    is_edge_list,
    named_ends,
    read_edges,
    without_repeats,
)
from qapmodels.io.tables.grid import Grid
from qapmodels.io.tables.matrix import read_square
from qapmodels.io.tables.options import TableOptions, key_for
from qapmodels.problem.inputs.labelled import Labelled, from_edges
from qapmodels.problem.names import numbered

_AMOUNT = re.compile(
    r"amount|flow|trip|load|volume|\bcount|freq|q(?:ty|uant)|units|batch|pallet|menge"
)
_PRICE = re.compile(r"(?:cost|kosten)(?!.?(?:cent|code|acc|stelle))|price|\brate\b")
_TOTAL = re.compile(r"total|sum|extended|annual|fixed")


def read_priced_edges(table: Grid, options: TableOptions, notes: list[str]) -> EdgeList | None:
    """Return the products, if a list's header names an amount and a cost."""
    header, width = table.rows[0], table.shape[1]
    ends, words = named_ends(header) or (0, 1), headings(table)
    numeric = [c for c in range(width) if c not in ends and any(map(is_number, table.column(c)))]
    prices = [c for c in numeric if _PRICE.search(words[c]) and not _TOTAL.search(words[c])]
    amounts = [c for c in numeric if _AMOUNT.search(words[c]) and not _PRICE.search(words[c])]
    totals = [c for c in numeric if _TOTAL.search(words[c]) and c not in amounts]
    if not (len(numeric) - len(totals) == 2 and len(prices) == len(amounts) == 1):
        return None
    (carried, marks), (charged, _) = (
        read_edges(
            table.select(columns=(c for c in range(width) if c not in (other, *totals))),
            options,
            notes,
        )
        for other in (*prices, *amounts)
    )
    if len(carried) != len(charged):
        raise InputError("each row needs a from, a to, an amount and a cost")
    edges = []
    for (tail, head, amount), (*_, price) in zip(carried, charged, strict=True):
        if np.nan_to_num(amount) and np.isnan(price):
            raise InputError(f"the amount from {tail!r} to {head!r} has no cost")
        edges.append((tail, head, amount * price))
    notes.append(
        f"took each flow for {header[amounts[0]]!r} times {header[prices[0]]!r}, a cost per unit"
    )
    return EdgeList(edges, marks)


def times_unit_costs(
    flows: Labelled, is_list: bool, grid: Grid, options: TableOptions, notes: list[str]
) -> Labelled:
    """Multiply amounts by a table of costs. A blank takes its mirror cell's value."""
    key, names = key_for(options), flows.rows or numbered(len(flows.values))
    if is_edge_list(table := grid.compact(), options):
        table = three_columns(table, _PRICE, notes) or table
        edges = without_repeats(read_edges(table, options, notes).edges, key, "unit cost")
        given = from_edges(edges, key)
    else:
        given = read_square(grid, options, notes)
    if given.rows is None:
        if is_list or len(given.values) != len(names):
            raise InputError("it needs labels, or else the size and order of a matrix of flows")
        notes.append("without labels, took the order of the flows")
    index = {key(label): k for k, label in enumerate(given.rows or names)}
    order = [index.get(key(name), -1) for name in names]
    prices = np.pad(given.values, (0, 1), constant_values=np.nan)[np.ix_(order, order)]
    if (np.isnan(prices) & (flows.values != 0)).any():
        notes.append("mirrored missing unit costs")
    prices = np.where(np.isnan(prices), prices.T, prices)
    for i, j in np.argwhere(np.isnan(prices) & (flows.values != 0))[:1]:
        raise InputError(f"the flow from {names[i]!r} to {names[j]!r} has no unit cost")
    notes.append("multiplied the flows by these")
    return replace(flows, values=flows.values * np.nan_to_num(prices))

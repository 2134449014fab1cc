"""Routings: each product's way through the facilities, in one cell, in columns or in rows."""

import re
from collections import defaultdict
from itertools import pairwise

import numpy as np

from qapmodels.basics.errors import InputError
from qapmodels.io.tables.cells.grid import Grid
from qapmodels.io.tables.cells.numbers import is_blank, is_text, read_values, require_finite
from qapmodels.io.tables.lists.header import SAMPLE_ROWS
from qapmodels.io.tables.lists.reader import ListTable, reading_list
from qapmodels.io.tables.lists.roles import IGNORE, ROUTINGS
from qapmodels.io.tables.lists.sequences import has_separator, split_sequences
from qapmodels.io.tables.options import key_for
from qapmodels.problem.inputs.labelled import Labelled
from qapmodels.problem.inputs.layouts import routings
from qapmodels.problem.names import listing, name_key

_TIME_OF_STEP = re.compile(r" *[(\[][\d.,]+ *(?:s|secs?|mins?|h|hrs?)[)\]]")
_NO_STEP = {"n/a", "n.a.", "na", "none", "null", "nan", "#n/a"}

Routes = list[tuple[list[int], list[str]]]
"""Each routing's rows and its facilities."""


def read_routings(grid: Grid) -> Labelled:
    with reading_list(grid, ROUTINGS) as table:
        products, places = _take_products(table), _places(table)
        table.keep_only_data(places, may_stand_alone=0 in places)
        if len(places) > 1:
            routes = _by_columns(table, places)
        elif _has_a_row_per_step(table, products, places[0]):
            routes = _by_rows(table, products, places[0])
        else:
            cells = table.cells(table.take("route", places))
            texts = [cells.name(r, 0, "routing") for r in range(len(cells.rows))]
            texts = [_TIME_OF_STEP.sub("", text) for text in texts]
            routes = [([r], route) for r, route in enumerate(split_sequences(texts))]
        table.cells(products)
        volumes = _volumes(table, routes)
    flows = routings(
        zip((route for _, route in routes), volumes, strict=True), key=key_for(grid.options)
    )
    grid.note(f"the routings lead through {listing(flows.rows or (), most=12)}")
    return flows


def _has_sequences(table: ListTable, c: int) -> bool:
    cells = list(filter(None, table.body.column(c)[:SAMPLE_ROWS]))
    return 2 * sum(map(has_separator, cells)) > len(cells)


def _take_products(table: ListTable) -> list[int]:
    """Where no heading names the product, it is a first column whose cells are no steps."""
    named = table.offered("product")
    if len(named) > 1 and not table.offered("route", "step", "facility"):
        named = [c for c in named if not _has_sequences(table, c)]
    if named or 0 not in table.unknown():
        return table.take("product", named)
    others = {
        name_key(cell) for row in table.body.rows[:SAMPLE_ROWS] for cell in row[1:] if is_text(cell)
    }
    if not others or not others.isdisjoint(map(name_key, table.body.column(0))):
        return []
    has_volume = table.offered("volume", "batch size")
    if table.has_header and table.unknown(numeric=True) == [0] and not has_volume:
        raise table.doubt("volume", [0])
    return table.take("product", [0])


def _places(table: ListTable) -> list[int]:
    """Return the columns that name facilities. Several of them are a product's steps, in order."""
    for role in ("route", "step", "facility"):
        if role in table.chosen:
            return table.offered(role)
    routes, steps, facilities = map(table.offered, ("route", "step", "facility"))
    texts = [c for c in routes if not table.is_numeric(c)]
    if len(facilities) > 1 or len(steps) > 2 or (len(steps) == 2 and table.are_numbered(steps)):
        return _steps_in_order(table, facilities if len(facilities) > 1 else steps)
    sequences = [c for c in texts + steps if _has_sequences(table, c)]
    worded = [c for c in steps if not table.is_numeric(c)]
    candidates = (sequences if not facilities or set(sequences) & set(texts) else []) or facilities
    candidates = candidates or texts or worded
    if not candidates:
        unknown = table.unknown(numeric=False)
        sequences = [c for c in unknown if _has_sequences(table, c)]
        if len(unknown) > 1 and not (steps or (table.has_header and sequences)):
            return _steps_in_order(table, unknown)
        misnamed = [c for c in table.offered("volume", "product") if _has_sequences(table, c)]
        candidates = sequences or misnamed or unknown or steps
    if len(candidates) > 1 and candidates != worded:
        raise table.doubt("route", candidates)
    if not candidates:
        raise table.missing("route")
    # Steps may run on from their heading, into columns without one.
    while (
        candidates[-1] + 1 in table.unknown(numeric=False) and not table.header[candidates[-1] + 1]
    ):
        candidates.append(candidates[-1] + 1)
    return candidates


def _steps_in_order(table: ListTable, columns: list[int]) -> list[int]:
    if not (table.are_numbered(columns) or len({table.header[c] for c in columns}) == 1):
        steps = " ".join(table.choice("step", c) for c in columns)
        raise InputError(f"{table.doubt('facility', columns)}; if all are steps, give {steps}")
    unheaded = [c for c in table.unknown() if c > max(columns) and not table.header[c]]
    return table.in_order("step", columns) + unheaded


def _by_columns(table: ListTable, steps: list[int]) -> Routes:
    cells = table.cells(table.take("step", steps))
    for c in table.unknown(numeric=False):
        every = " ".join(table.choice("step", step) for step in sorted([*steps, c]))
        raise InputError(
            f"the column {table.title(c)!r} could be a step: give all steps in their order, "
            f"as in {every}, or give {table.choice(IGNORE, c)}"
        )
    no_step = set(_NO_STEP)
    if not any(map(table.is_numeric, steps[:1])):
        no_step.add("0")
    if all(len(cell) > 1 for cell in cells.column(0)):
        no_step.add("x")
    routes = []
    for r, row in enumerate(cells.rows):
        filled = [c for c, cell in enumerate(row) if not is_blank(cell)]
        kept = [c for c in filled if row[c].lower() not in no_step]
        if len(kept) < len(filled):
            cells.note(f"took {row[min(set(filled) - set(kept))]!r} for no step")
        routes.append(([r], [cells.name(r, c) for c in kept]))
    return routes


def _has_a_row_per_step(table: ListTable, products: list[int], place: int) -> bool:
    is_route = place in table.offered("route") and _has_sequences(table, place)
    if not products or is_route or "route" in table.chosen:
        return False
    has_order = any(map(table.is_numeric, table.offered("order", "step", "route")))
    if place in table.offered("facility") or has_order:
        return has_order or not _has_sequences(table, place)
    names = table.body.column(products[0])
    has_repeats = len(set(names) - {""}) < len(names)
    return has_repeats and not _has_sequences(table, place) and place not in table.offered("route")


def _by_rows(table: ListTable, products: list[int], place: int) -> Routes:
    """A row without a product is of the product above."""
    cells = table.cells(table.take("facility", [place]))
    rows: dict[tuple[str, ...], list[int]] = defaultdict(list)
    key = ("",) * len(products)
    for r, names in enumerate(table.body.select(columns=products).rows):
        key = tuple(name_key(name) or above for name, above in zip(names, key, strict=True))
        rows[key].append(r)

    orders = table.offered("order") or list(
        filter(table.is_numeric, table.offered("step", "route"))
    )
    if len(orders) > 1:
        raise table.doubt("order", orders)
    if not orders:
        _refuse_a_hidden_order(table, products, list(rows.values()))
    if orders:
        numbers = table.cells(table.take("order", orders))
        ranks = require_finite(numbers, read_values(numbers))[:, 0].tolist()
        for own in rows.values():
            own.sort(key=ranks.__getitem__)
            for r in (b for a, b in pairwise(own) if ranks[a] == ranks[b]):
                raise InputError(f"{numbers.describe(r, 0)} numbers two steps of one product")
    cells.note("read a row per step")
    return [(own, [cells.name(r, 0) for r in own]) for own in rows.values()]


def _refuse_a_hidden_order(table: ListTable, products: list[int], groups: list[list[int]]) -> None:
    """Without step numbers the rows give the order, unless some column might give another."""
    numeric = list(filter(table.is_numeric, products[1:]))
    if numeric and all(len(rows) == 1 for rows in groups):
        raise table.doubt("order", numeric)
    for c in filter(table.is_numeric, table.vague()):
        values = read_values(table.body.select(columns=[c]))[:, 0]
        if any((np.diff(values[rows]) < 0).any() for rows in groups):
            raise table.doubt("order", [c])


def _volumes(table: ListTable, routes: Routes) -> list[float]:
    if (column := table.one("volume", or_numbers=True, rival="batch size")) is None:
        table.body.note("without volumes, counted each product once")
        return [1.0] * len(routes)
    cells, values = table.quantities([column])
    numbers, volumes = values[:, 0].tolist(), []
    for rows, _ in routes:
        filled = [r for r in rows if cells.rows[r][0]] or rows
        for r in (r for r in filled if numbers[r] != numbers[filled[0]]):  # so is NaN
            fault = "is not a finite number" if np.isnan(numbers[r]) else "is a second volume"
            raise InputError(
                f"{cells.describe(r, 0)} {fault}, in the column {table.title(column)!r}"
            )
        volumes.append(numbers[filled[0]])
    return volumes

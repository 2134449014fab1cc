"""Routings: each product's way through the facilities. Read as pairs, they make nonsense."""

import re

from qapmodels.basics.errors import InputError
from qapmodels.io.tables.cells import is_blank, is_number, is_text, read_number
from qapmodels.io.tables.edges import named_ends
from qapmodels.io.tables.grid import Grid
from qapmodels.io.tables.margins import is_total
from qapmodels.io.tables.options import TableOptions, key_for
from qapmodels.io.tables.sequences import has_separator, split_sequences
from qapmodels.problem.inputs.labelled import Labelled
from qapmodels.problem.inputs.layouts import routings
from qapmodels.problem.names import listing, name_key

_SAMPLE_ROWS = 200
_HEADER = re.compile(r"\b(?:rout(?:e|ing)|seq(?:uence)?|path|step|op(?:eration)?)s?(?:\b|\d)")
_PRODUCTS = re.compile(r"(?:product|part|job|order|sku)s?\b")
_ARROW = re.compile(r"\s*[-=>,;/|\u2013\u2192]+\s*")
_PLACES = re.compile(r"machine|station|work ?cent|department|dept|facility|process")
_FIRST_OR_LAST = re.compile(r"start|first|end|final|last")
_VOLUMES = re.compile(
    r"volume|batch|lots?\b|q(?:ty|uant)|demand|load|units|trips|pallet|amount|\bcount"
)
_MEASURES = re.compile(r"time|\bmin|hour|\bsec|setup|cost|price")
_REMARKS = re.compile(r"name|descr|note|comment|customer|family|unit")


def read_routings(grid: Grid, options: TableOptions, notes: list[str]) -> Labelled:
    """Read a row per product, with its steps in one cell or in several; or else a row per step."""
    table, words = _below_header(grid.without_title())
    product, steps, volume = _columns(table, words, notes)
    names = [] if product is None else table.column(product)
    cells = [cell for c in steps for cell in table.column(c)]
    has_repeats = len(set(names) - {""}) < len(names)
    if len(steps) == 1 and 2 * sum(map(has_separator, cells)) > len(cells):
        has_repeats = False  # a product may have several routings
    if has_repeats and sum(not _is_numeric(table, c) for c in steps) <= 1 and len(steps) <= 2:
        routes = _by_rows(table, names, steps, options, notes)
    elif len(steps) == 1:
        texts = [table.name(r, steps[0], "routing") for r in range(len(table.rows))]
        routes = [([r], route) for r, route in enumerate(split_sequences(texts))]
    elif sum("rout" in words[c] for c in steps) > 1 and any(map(has_separator, cells)):
        raise InputError("it has several columns of routings: give each its own row and volume")
    else:
        filled = ([c for c in steps if not is_blank(row[c])] for row in table.rows)
        routes = [([r], [table.name(r, c) for c in columns]) for r, columns in enumerate(filled)]
    if volume is None:
        notes.append("without volumes, counted each product once")
    elif words[volume]:
        notes.append(f"took {words[volume]!r} for the volume")
    products = (
        (
            filter(None, route),
            1.0 if volume is None else _volume(table, rows, volume, options, notes),
        )
        for rows, route in routes
    )
    flows = routings(products, key=key_for(options))
    notes.append(f"the routings lead through {listing(flows.rows or (), most=12)}")
    return flows


def _is_numeric(table: Grid, c: int, first: int = 0) -> bool:
    cells = [cell for cell in table.column(c)[first:] if not is_blank(cell)]
    return 2 * sum(map(is_number, cells)) > len(cells)


def _below_header(table: Grid) -> tuple[Grid, list[str]]:
    """Return the rows of products, and each column's heading."""
    first, (height, width) = table.rows[0], table.shape
    words = list(map(name_key, first))
    heads_numbers = any(
        is_text(first[c]) and not re.search(r"\d\W+\d", first[c]) and _is_numeric(table, c, 1)
        for c in range(1, width)
    )
    has_sequences = [any(map(has_separator, row[1:] or row)) for row in table.rows]
    heads_sequences = height > 1 and not has_sequences[0] and all(has_sequences[1:])
    is_headed = heads_sequences or any(map(_HEADER.search, words))
    has_header = heads_numbers or (is_headed and not any(map(is_number, first)))
    rows = [r for r in range(has_header, height) if not is_total(table.rows[r][0])]
    if not rows:
        raise InputError("there are no routings below the header")
    return table.select(rows), words if has_header else [""] * width


def _columns(
    table: Grid, words: list[str], notes: list[str]
) -> tuple[int | None, list[int], int | None]:
    """Return the columns of the product, of its steps and of its volume."""
    columns = [
        c for c, word in enumerate(words) if not _MEASURES.search(word) or _VOLUMES.search(word)
    ]
    steps: list[int] = []
    volumes: list[int] = []
    for c in columns:
        is_step = _HEADER.search(words[c]) or _PLACES.search(words[c])
        if _VOLUMES.search(words[c]) and (_is_numeric(table, c) or not is_step):
            volumes.append(c)
        elif is_step or (not words[c] and c - 1 in steps):
            steps.append(c)
    rest = [c for c in columns if c not in (*steps, *volumes)]
    if len(steps) > 1:
        steps = sorted([*steps, *(c for c in rest if _FIRST_OR_LAST.fullmatch(words[c]))])
        rest = [c for c in rest if c not in steps]
    product = next((c for c in rest if _PRODUCTS.match(words[c])), 0 if 0 in rest else None)
    if product == 0 and not steps and not words[0] and _begins_with_steps(table):
        product = None
    rest = [c for c in rest if c != product]
    volumes = volumes or [c for c in rest if _is_numeric(table, c)]
    texts = [c for c in rest if not (_is_numeric(table, c) or _REMARKS.search(words[c]))]
    if len(volumes) > 1:
        first, second = (table.describe(0, c) for c in volumes[:2])
        raise InputError(f"{first} and {second} could both be the volume: keep one of the columns")
    if len(steps) > 1 and texts:
        raise InputError(
            f"the column {words[texts[0]]!r} could hold steps: head it 'step' or 'note'"
        )
    if not (steps := steps or texts):
        raise InputError("each row needs a product, its facilities in order, and its volume")
    if unused := [word for c, word in enumerate(words) if c not in (product, *steps, *volumes)]:
        notes.append(f"ignored the columns {listing(unused)}")
    return product, steps, next(iter(volumes), None)


def _begins_with_steps(table: Grid) -> bool:
    others = {name_key(cell) for row in table.rows for cell in row[1:] if is_text(cell)}
    return not others or not others.isdisjoint(map(name_key, table.column(0)))


def _by_rows(
    table: Grid, names: list[str], steps: list[int], options: TableOptions, notes: list[str]
) -> list[tuple[list[int], list[str]]]:
    """Return each product's rows and its facilities. A blank product is the one above."""
    *order, place = sorted(steps, key=lambda c: not _is_numeric(table, c))
    rows: dict[str, list[int]] = {}
    above = ""
    for r, name in enumerate(names):
        rows.setdefault(name_key(above := name or above), []).append(r)
    for own in rows.values():
        own.sort(key=lambda r: [read_number(table, r, c, options.decimal, notes) for c in order])
    notes.append("read a row per step")
    return [(own, [table.name(r, place) for r in own]) for own in rows.values()]


def _volume(table: Grid, rows: list[int], c: int, options: TableOptions, notes: list[str]) -> float:
    filled = [r for r in rows if table.rows[r][c]] or rows
    values = {read_number(table, r, c, options.decimal, notes) for r in filled}
    if len(values) > 1:
        raise InputError(f"the product of {table.describe(filled[0], c)} has more than one volume")
    return values.pop()


def refuse_routings(table: Grid) -> None:
    """Refuse a table of routings that is given as the flows."""
    words = [[name_key(cell) * is_text(cell) for cell in row] for row in table.rows[:_SAMPLE_ROWS]]
    header, *rows = words
    if not rows or any(map(named_ends, table.rows[:5])):
        return
    body = rows if all(header) else words  # a row with a number in it is no header
    columns = [set(column) - {""} for column in zip(*body, strict=True)]
    texts = [c for c in range(len(header)) if 2 * sum(bool(row[c]) for row in rows) > len(rows)]
    is_matrix = 2 * len(set(header) & set().union(*rows) - {""}) >= len(set(header) - {""}) > 0
    is_list = len(texts) > 1 and columns[texts[0]] & columns[texts[1]]
    steps = [c for c in texts if c]  # the first column has the products
    if is_list or (is_matrix and not any(map(is_number, table.rows[0]))):
        return
    # Any two of these tell, since one alone may be a facility's name.
    signs = bool(steps), bool(_PRODUCTS.match(header[0])), any(map(_HEADER.search, header[1:]))
    is_headed = all(header) and sum(signs) > 1
    has_sequences = any(_are_sequences(columns[c], columns[0]) for c in steps)
    has_step_columns = any(columns[c] & other for c in texts[1:] for other in columns[c + 1 :])
    if is_headed or has_sequences or has_step_columns:
        raise InputError(
            "it looks like routings, with each product's steps, and not like flows: give it as "
            "--routings; a true list of moves has the header from, to, value"
        )


def _are_sequences(cells: set[str], names: set[str]) -> bool:
    """A name may have parts too, but as many as the other names, and each in its own place."""
    if names and len({len(_ARROW.sub(" ", cell).split()) for cell in cells | names}) == 1:
        return False
    if any(len(_ARROW.split(cell)) > 2 for cell in cells):
        return True
    places = {(step, k) for cell in cells for k, step in enumerate(_ARROW.sub(" ", cell).split())}
    return len(places) > len({step for step, _ in places})

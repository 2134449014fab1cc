"""Which sheets of a workbook hold the problem, and which only have a table's name."""

from collections.abc import Collection
from functools import partial
from pathlib import Path

from qapmodels.basics.errors import InputError
from qapmodels.basics.files import reading
from qapmodels.basics.notices import notices
from qapmodels.io.tables.cells.account import mentions
from qapmodels.io.tables.cells.numbers import is_number, is_text
from qapmodels.io.tables.cells.sheets.workbook import Workbook
from qapmodels.io.tables.lists.header import roles_named
from qapmodels.io.tables.lists.roles import RULES, SHEETS
from qapmodels.io.tables.opening import Table
from qapmodels.io.tables.options import TableOptions, table_file
from qapmodels.io.tables.ratings import is_lettered
from qapmodels.problem.names import listing, name_key

_FLOWS, _PLACES = ("flow", "routings"), ("distance", "coordinates", "grid", "corridors")
_OTHERS = ("linear", "unit cost", "ratings", "junctions", "rules", "current")


def tables_in(path: Path, options: TableOptions) -> dict[str, Table]:
    """Return a workbook's tables by their content, with one source each of flows and distances."""
    with reading(path) as notes:
        if table_file(path) != path:
            raise InputError("one sheet is not a whole problem: use --flow and --distance")
        book = Workbook(path)
        sheets = _chosen_sheets(book, options, notes)
        if unused := [sheet for sheet in book.sheets if sheet not in sheets.values()]:
            notes.append(f"did not read the sheets {listing(unused)}")
    for sheet in unused:
        if "capacit" in sheet.lower() or roles_named([sheet], SHEETS) == ["rules"]:
            notices.warning("%s: no rule was taken from the sheet %r", path, sheet)
    return {
        content: Table(
            f"{path}, sheet {sheet!r}", content, options, partial(book.table, sheet, content)
        )
        for content, sheet in sheets.items()
    }


def _chosen_sheets(book: Workbook, options: TableOptions, notes: list[str]) -> dict[str, str]:
    sheets = {name: sheet for name in (*_FLOWS, *_PLACES, *_OTHERS) if (sheet := book.find(name))}
    for group in (_FLOWS, _PLACES, ("rules",)):
        if sheets.keys().isdisjoint(group):
            free = [sheet for sheet in book.sheets if sheet not in sheets.values()]
            alike = {s: name for s in free for name in roles_named([s], SHEETS) if name in group}
            if len(alike) > 1:
                raise InputError(
                    f"any of the sheets {listing(list(alike))} may hold the {group[0]}: name one so"
                )
            for sheet, name in alike.items():
                sheets[name] = sheet
                notes.append(f"took the sheet {sheet!r} for {name!r}")
    if "distance" in sheets and "coordinates" in sheets:
        del sheets["distance" if options.metric else "coordinates"]
    flows, places = ([name for name in group if name in sheets] for group in (_FLOWS, _PLACES))
    if not (flows and places):
        raise InputError(
            "a workbook needs the sheets 'flow', and 'distance' or 'coordinates' (or 'routings', "
            f"'grid', 'corridors'); it has {listing(book.sheets)}; for --flow and the other "
            f"tables, {book.choices(book.sheets)}"
        )
    unused = [*flows[1:], *places[1:]]
    if places[0] != "corridors":
        unused.append("junctions")
    if "ratings" in sheets:
        cells = book.table(sheets[flows[0]], flows[0], [])
        has_numbers = any(is_number(cell) for row in cells.rows[1:] for cell in row[1:])
        if flows[0] != "flow" or (has_numbers and not is_lettered(cells)):
            unused.append("ratings")
    return {name: sheet for name, sheet in sheets.items() if name not in unused}


def is_about(table: Table, names: Collection[str]) -> bool:
    """Tell whether a sheet of rules or of unit costs is about the problem, or else warn of it."""
    rows = [[cell for cell in row if cell] for row in table.cells([]).rows]
    if table.content == "rules":
        words = [name for name in names if not name.isdecimal()]
        texts = [cell for row in rows for cell in row if is_text(cell)]
        has_header = any({"rule"} < set(roles_named(row, RULES)) for row in rows[:5])
        is_related = has_header or any(mentions(text, words) for text in texts)
    else:
        keys = set(map(name_key, names))
        has_pairs = any(sum(name_key(cell) in keys for cell in row) > 1 for row in rows)
        is_related = (
            has_pairs or sum(len(row) > 1 and not any(map(is_text, row)) for row in rows) > 1
        )
    if not is_related:
        notices.warning("left out %s: it names nothing of this problem", table.title)
    return is_related

"""Lists of pairs: two names and a value on each row."""

import math
from typing import NamedTuple

from qapmodels.basics.arrays import Floats
from qapmodels.basics.errors import InputError
from qapmodels.io.tables.cells.grid import Grid, Padded
from qapmodels.io.tables.cells.numbers import require_numbers
from qapmodels.io.tables.lists.reader import ListTable
from qapmodels.problem.names import NameKey, cased_key, name_key

Edge = tuple[str, str, float]
_LETTERS_OF_A_WORD = 3


class Pairs(NamedTuple):
    edges: list[Edge]
    """Each row's pair and value, which is NaN where it is blank."""
    marks: dict[str, str]
    """As in `Labelled`: the text in place of a value from a name to itself."""


def take_ends(table: ListTable, roles: tuple[str, str] = ("from", "to")) -> list[int]:
    """Take the columns of the two names, and drop the rows that are no pairs."""
    missing = [role for role in roles if table.one(role) is None]
    candidates = table.in_order("end", table.offered("end") or table.offered("partner"))
    if len(candidates) < len(missing):
        candidates = table.offered("end")
        candidates = sorted(candidates + _unknown_names(table, len(missing) - len(candidates)))
    if len(candidates) < len(missing):
        raise table.missing(missing[0])
    if missing and len(candidates) > len(missing):
        raise table.doubt(missing[0], candidates)
    for role, c in zip(missing, candidates, strict=False):
        table.take(role, [c])
    ends = [c for role in roles for c in table.taken(role)]
    if len(missing) == 2 and table.has_header and not table.are_numbered(ends):
        table.body.account.unordered = table.doubt(roles[0], ends)
    table.keep_only_data(ends)
    return ends


def _unknown_names(table: ListTable, needed: int) -> list[int]:
    """Return the unknown columns that may hold names. Without any word, the value comes last."""
    texts, unknown = table.unknown(numeric=False), table.unknown()
    value = next((c for c in unknown[needed:] if table.is_numeric(c)), None)
    if value is not None and len(before := [c for c in texts if c < value]) >= needed:
        return before  # text after the value is a remark
    if len(texts) >= needed and table.has_header:
        return texts
    return unknown[:-1] if len(unknown) == needed + 1 else unknown


def read_names(table: ListTable, ends: list[int]) -> list[tuple[str, str]]:
    names = table.cells(ends)
    pairs = [(names.name(r, 0), names.name(r, 1)) for r in range(len(names.rows))]
    _check_letter_case(names)
    names.note(f"read a list of {len(pairs)} pairs")
    return pairs


def with_values(pairs: list[tuple[str, str]], cells: Grid, values: Floats) -> Pairs:
    marks = require_numbers(cells, values, [(r, 0) for r, (i, j) in enumerate(pairs) if i == j])
    return Pairs([(*pair, v) for pair, v in zip(pairs, values[:, 0].tolist(), strict=True)], marks)


def read_pairs(table: ListTable, value: str, roles: tuple[str, str] = ("from", "to")) -> Pairs:
    """Read the two names of each row, and the number in the column of the role ``value``."""
    pairs = read_names(table, take_ends(table, roles))
    return with_values(pairs, *table.quantities([take_value(table, value)]))


def take_value(table: ListTable, role: str, rival: str | None = None) -> int:
    """Take the column of the values. If it holds no numbers, its first cell will be refused."""
    if (column := table.one(role, or_numbers=True, rival=rival)) is not None:
        return column
    if len(free := table.unknown()) == 1:
        return table.take(role, free)[0]
    raise table.missing(role, numeric=True)


def without_repeats(edges: list[Edge], key: NameKey, what: str = "distance") -> list[Edge]:
    """Distances do not add up: a pair may be repeated only with the same value."""
    seen: dict[tuple[str, str], Edge] = {}
    for edge in edges:
        tail, head, value = edge
        earlier = seen.setdefault((key(tail), key(head)), edge)[2]
        if earlier != value and not (math.isnan(earlier) and math.isnan(value)):
            raise InputError(
                f"the {what} from {tail!r} to {head!r} is both {earlier:g} and {value:g}"
            )
    return list(seen.values())


def _check_letter_case(names: Grid) -> None:
    """Refuse to merge two spellings of a name, as of the keys q and Q, unless it is one word."""
    if names.options.case is not None:
        return
    places = {cell: (r, c) for r, row in enumerate(names.rows) for c, cell in enumerate(row)}
    padded = [cell for row in names.rows for cell in row if isinstance(cell, Padded) and cell]
    pairs = {frozenset(row) for row in names.rows}
    usual: dict[str, str] = {}
    for cell in places:
        other = usual.setdefault(name_key(cell), cell)
        if cased_key(cell) == cased_key(other):
            continue
        is_word = sum(map(str.isalpha, cell)) >= _LETTERS_OF_A_WORD
        # The one cell with a stray space was typed in haste, if it is also the only one spelt so.
        is_slip = padded == [cell] and sum(row.count(cell) for row in names.rows) == 1
        if {cell, other} in pairs or not (is_word or is_slip):
            raise InputError(
                f"{names.describe(*places[other])} and {names.describe(*places[cell])} could be "
                "two names or one: use --case keep or --case ignore"
            )
        names.note(f"took {cell!r} for {other!r} (--case keep tells them apart)")

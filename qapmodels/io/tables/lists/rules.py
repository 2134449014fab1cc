"""A table of rules. Each row has a kind, and then its names and its number."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any

from qapmodels.basics.errors import InputError
from qapmodels.io.tables.cells.account import Account
from qapmodels.io.tables.cells.grid import Grid
from qapmodels.io.tables.cells.numbers import is_number, is_text, read_values, require_finite
from qapmodels.io.tables.lists.header import roles_named
from qapmodels.io.tables.lists.reader import ListTable, reading_list
from qapmodels.io.tables.lists.roles import IGNORE, RULES
from qapmodels.io.tables.options import TableOptions, key_for
from qapmodels.problem.names import name_key, suggestion

_FORMS = {
    "within": "two facilities and a distance",
    "apart": "two facilities and a distance",
    "only": "a facility and its locations",
    "fixed": "a facility and a location",
    "forbidden": "a facility and its locations",
    "capacity": "a location and a number, or one number for all",
    "max moves": "a number",
}
_ALIASES = {
    "fix": "fixed",
    "forbid": "forbidden",
    "max distance": "within",
    "min distance": "apart",
}
_LEAST_TERMS = dict(zip(_FORMS, (3, 3, 2, 2, 2, 1, 1), strict=True))


@dataclass
class StatedRules:
    """Rules by name, before there is a problem to look the names up in."""

    within: list[tuple[str, str, float]] = field(default_factory=list)
    apart: list[tuple[str, str, float]] = field(default_factory=list)
    only: dict[str, list[str]] = field(default_factory=dict)
    fixed: list[tuple[str, str]] = field(default_factory=list)
    forbidden: list[tuple[str, str]] = field(default_factory=list)
    capacity: dict[str | None, float] = field(default_factory=dict)
    max_moves: float | None = None

    def capacities(self, locations: Iterable[str]) -> Any:
        """Return the argument ``capacity``. A location's own number outranks that for all."""
        own = {name: number for name, number in self.capacity.items() if name is not None}
        if None not in self.capacity:
            return own or None
        named = set(map(name_key, own))
        rest = (name for name in locations if name_key(name) not in named)
        return dict.fromkeys(rest, self.capacity[None]) | own

    def arguments(self, locations: Iterable[str]) -> dict[str, Any]:
        """Return the arguments of `Problem.constrained`."""
        return {**vars(self), "capacity": self.capacities(locations)}


def _kind(cell: str) -> str:
    kind = re.sub("[-_]", " ", name_key(cell))
    return _ALIASES.get(kind, kind)


def read_rules(grid: Grid) -> StatedRules:
    """Read the rules. A row that is not understood is refused, since it may be one."""
    table, rules = grid.compact(), StatedRules()
    comments = [r for r, row in enumerate(table.rows) if _is_comment(row)]
    table = table.without(rows=comments, what="the comment", kind="harmless")
    # Each header starts a block with columns of its own.
    starts = [r for r, row in enumerate(table.rows) if _is_header(row)]
    for start, end in pairwise([0, *starts, len(table.rows)]):
        block = table.select(range(start, end))
        if start in starts and start < end:
            remarks = [r for r, row in enumerate(block.rows) if _is_remark(row)]
            with reading_list(block.without(rows=remarks, what="the remark"), RULES) as headed:
                _read_rows(headed.cells(_take_terms(headed)), rules)
        elif starts and not any(_kind(cell) in _FORMS for row in block.rows for cell in row):
            block.without(rows=range(end), what="the title")
        else:
            _read_rows(block, rules)
    if rules == StatedRules():
        raise InputError(f"no rule was taken from it: a row starts with one of {', '.join(_FORMS)}")
    return rules


def _is_comment(row: list[str]) -> bool:
    return next(filter(None, row)).startswith("#") and next(filter(None, row)) != "#"


def _is_remark(row: list[str]) -> bool:
    first, *others = filter(None, row)
    is_prose = first.endswith(":") or (not others and (":" in first or len(first.split()) > 2))
    return is_prose and not _kind(first).startswith(tuple(_FORMS))


def _is_header(row: list[str]) -> bool:
    texts = list(filter(is_text, row))
    if len(texts) < 2 or any(map(is_number, row)) or _kind(texts[0]) in _FORMS:
        return False
    named = set(roles_named(row, RULES))
    return "rule" in named or len(named & {"subject", "place", "limit"}) > 1


def _take_terms(table: ListTable) -> list[int]:
    """Return the columns in the order in which a rule is written: its kind, names and number."""
    if table.one("rule") is None and not table.take("rule", table.unknown(numeric=False)[:1]):
        raise table.missing("rule")
    subjects, places, limits = (
        table.take(role, table.in_order(role, table.offered(role)))
        for role in ("subject", "place", "limit")
    )
    columns = [*table.taken("rule"), *subjects, *places, *limits]
    run_on = [c for c in table.unknown() if not table.header[c] and c > max(columns)]
    rows = [list(filter(None, row)) for row in table.body.select(columns=columns + run_on).rows]
    if any(len(row) <= _LEAST_TERMS.get(_kind(row[0]), 0) for row in rows if row):
        others = table.take("term", [c for c in table.unknown() if c not in run_on])
        columns = [*table.taken("rule"), *subjects, *sorted(others + places), *limits]
    for c in table.unknown():
        if set(map(name_key, table.body.column(c))) & {"no", "n", "false", "off"}:
            raise InputError(
                f"the column {table.title(c)!r} may switch rules off: "
                f"delete those rows, and give {table.choice(IGNORE, c)}"
            )
    return columns + table.take("term", run_on)


def _read_rows(block: Grid, rules: StatedRules) -> None:
    for r, row in enumerate(block.rows):
        filled = [c for c, cell in enumerate(row) if cell]
        if len(filled) > 1 and row[filled[0]].rstrip(".").isdecimal():
            block.select([r], [filled.pop(0)]).use()  # it numbers the rule
        line, kind = block.select([r], filled), row[filled[0]] if filled else ""
        is_title = r == 0 and len(filled) == 1 and not _kind(kind).startswith(tuple(_FORMS))
        if _kind(kind) in _FORMS:
            _add(line.use(), rules)
        elif is_title or (filled and _is_remark(row)):
            line.without(rows=[0], what="the remark")
        elif filled:
            hint = suggestion(kind, list(_FORMS))
            raise InputError(f"{line.describe(0, 0)} is no kind of rule: {hint}")


def rules_in_flags(kind: str, texts: Iterable[str], options: TableOptions) -> StatedRules:
    """Read texts such as ``Kiln,Clay=1``. A name in double quotes may hold either sign."""
    rules = StatedRules()
    for text in texts:
        parts = [
            quoted or bare.strip() for quoted, bare in re.findall(r'\s*"([^"]+)"\s*|([^,=]+)', text)
        ]
        try:
            _add(replace(Grid.of([(0, [kind, *parts])], ","), account=Account(options)), rules)
        except InputError:
            raise InputError(f"it takes {_FORMS[kind]}, and not {text!r}") from None
    return rules


def _add(line: Grid, rules: StatedRules) -> None:
    kind, width = _kind(line.rows[0][0]), line.shape[1]
    names = [line.name(0, c) for c in range(1, width)]

    def number() -> float:
        last = line.select(columns=[width - 1])
        return require_finite(last, read_values(last)).item()

    match kind, names:
        case "within" | "apart", [first, second, _]:
            getattr(rules, kind).append((first, second, number()))
        case "only", [facility, _, *_]:
            key = key_for(line.options)
            spelt = next((name for name in rules.only if key(name) == key(facility)), facility)
            rules.only.setdefault(spelt, []).extend(names[1:])
        case "fixed", [facility, location]:
            rules.fixed.append((facility, location))
        case "forbidden", [facility, _, *_]:
            rules.forbidden += ((facility, location) for location in names[1:])
        case "capacity", [_] | [_, _]:
            where = names[0] if len(names) == 2 else None
            if rules.capacity.setdefault(where, number()) != number():
                raise InputError(f"{line.describe(0, width - 1)} differs from an earlier capacity")
        case "max moves", [_]:
            if rules.max_moves not in (None, number()):
                raise InputError(f"{line.describe(0, 1)} differs from an earlier limit on moves")
            rules.max_moves = number()
        case _:
            raise InputError(f"{line.describe(0, 0)} takes {_FORMS[kind]}")

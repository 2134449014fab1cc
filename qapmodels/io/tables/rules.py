"""A table of rules. Each row has a kind, and then its names and its number."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from qapmodels.basics.errors import InputError
from qapmodels.io.tables.cells import read_number
from qapmodels.io.tables.grid import Grid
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
_HEADERS = ("rule", "rules", "kind", "type", "constraint")
_REMARKS = re.compile(r"(?:note|comment|remark|reason|why|description)s?")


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


def has_rules(grid: Grid) -> bool:
    return any(_kind(next(filter(None, row), "")) in _FORMS for row in grid.rows)


def _kind(cell: str) -> str:
    return re.sub("[-_]", " ", name_key(cell))


def read_rules(grid: Grid, options: TableOptions, notes: list[str]) -> StatedRules:
    """Read the rules. A row that is not understood is refused, since it may be one."""
    table, remarks, rules = grid.compact(), set(), StatedRules()
    for r, row in enumerate(table.rows):
        filled = [c for c, cell in enumerate(row) if cell and c not in remarks]
        if not filled:
            continue
        kind, *rest = filled
        if _kind(row[kind]) in _HEADERS:
            remarks = {c for c in rest if _REMARKS.fullmatch(name_key(row[c]))}
        elif _kind(row[kind]) in _FORMS:
            _add(table.select([r], filled), options, notes, rules)
        elif row[kind].startswith("#") or (r == 0 and not rest and not _is_a_rule(row[kind])):
            notes.append(f"skipped the remark {row[kind][:40]!r}")
        else:
            hint = suggestion(row[kind], list(_FORMS))
            raise InputError(f"{table.describe(r, kind)} is no kind of rule: {hint}")
    return rules


def rules_in_flags(kind: str, texts: Iterable[str], options: TableOptions) -> StatedRules:
    """Read texts such as ``Kiln,Clay=1``. A name in double quotes may hold either sign."""
    rules = StatedRules()
    for text in texts:
        parts = [
            quoted or bare.strip() for quoted, bare in re.findall(r'\s*"([^"]+)"\s*|([^,=]+)', text)
        ]
        try:
            _add(Grid.of([(0, [kind, *parts])], ","), options, [], rules)
        except InputError:
            raise InputError(f"it takes {_FORMS[kind]}, and not {text!r}") from None
    return rules


def _is_a_rule(text: str) -> bool:
    return _kind(text).startswith(tuple(_FORMS))


def _add(line: Grid, options: TableOptions, notes: list[str], rules: StatedRules) -> None:
    kind, width = _kind(line.rows[0][0]), line.shape[1]
    names = [line.name(0, c) for c in range(1, width)]

    def number() -> float:
        return read_number(line, 0, width - 1, options.decimal, notes)

    match kind, names:
        case "within" | "apart", [first, second, _]:
            getattr(rules, kind).append((first, second, number()))
        case "only", [facility, _, *_]:
            spelt = next(
                (
                    name
                    for name in rules.only
                    if key_for(options)(name) == key_for(options)(facility)
                ),
                facility,
            )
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

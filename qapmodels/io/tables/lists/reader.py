"""The one reader of lists. It gives columns their roles, and accounts for all the others."""

import re
import shlex
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from qapmodels.basics.arrays import Floats
from qapmodels.basics.errors import InputError, naming
from qapmodels.io.tables.cells.grid import Grid
from qapmodels.io.tables.cells.numbers import is_blank, is_total
from qapmodels.io.tables.cells.sheets.addresses import address
from qapmodels.io.tables.lists.header import holds_numbers, split_header, without_remarks
from qapmodels.io.tables.lists.headings import Match, heading_of
from qapmodels.io.tables.lists.roles import IGNORE, OTHER, REMARK, Role
from qapmodels.io.tables.lists.units import is_unit, read_quantities
from qapmodels.problem.names import listing, name_key, numbered

_UNKNOWN = "unknown"
_SUMMARY = re.compile(r"\b(?:(?:sub)?total|sum|average|mean)\b", re.IGNORECASE)
_REASONS = {
    IGNORE: "as told",
    REMARK: "it holds remarks",
    _UNKNOWN: "its heading is not known",
    OTHER: "it is not needed",
}


@contextmanager
def reading_list(grid: Grid, roles: Sequence[Role]) -> Iterator["ListTable"]:
    """Yield a list to take columns from. Those that are not taken are then left out."""
    table = ListTable(grid, roles)
    yield table
    table.leave_out_the_rest()


class ListTable:
    """The rows of a list, and what each column's heading offers it as.

    Attributes
    ----------
    chosen
        The roles that the user has given a column.
    """

    def __init__(self, grid: Grid, roles: Sequence[Role]) -> None:
        self.header, self.body = split_header(grid, roles)
        self._is_numeric = [holds_numbers(self.body.column(c)) for c in range(len(self.header))]
        self._offered, self._weak, self._taken = dict[int, str](), set[int](), dict[int, str]()
        for c, cell in enumerate(self.header):
            match = self._best(heading_of(cell).matches(roles), c)
            self._offered[c] = match.role.name if match else _UNKNOWN
            if match and match.strength < 2:
                self._weak.add(c)
        self.chosen = self._follow_choices({IGNORE, *(role.name for role in roles)})

    def _best(self, matches: list[Match], c: int) -> Match | None:
        """Of equally good matches, take one that suits the cells: "Parts" may be either."""
        holds = ("any", "numbers" if self._is_numeric[c] else "text")
        alike = [match for match in matches if match[:2] == matches[0][:2]]
        suiting = [match for match in alike if match.role.holds in holds]
        return next(iter(suiting or alike), None)

    def _follow_choices(self, names: set[str]) -> set[str]:
        given: dict[int, str] = {}
        for role, heading in self.body.options.choices:
            found = [c for c, cell in enumerate(self.header) if name_key(cell) == name_key(heading)]
            found = found or [c for c in self._offered if self._letter(c) == heading]
            if role in names and found:
                given |= dict.fromkeys(found, role)
                self.body.account.followed.add((role, heading))
        for c, role in self._offered.items():
            if role in given.values() and role != IGNORE:
                self._offered[c] = OTHER
        for c, role in given.items():
            del self._offered[c]  # so that the columns come in the user's order
            self._offered[c] = role
            self._weak.discard(c)
        return set(given.values())

    @property
    def has_header(self) -> bool:
        return any(self.header)

    def is_numeric(self, c: int) -> bool:
        return self._is_numeric[c]

    def offered(self, *roles: str) -> list[int]:
        """Return the free columns whose headings name one of the roles."""
        return [c for c, role in self._offered.items() if role in roles and c not in self._taken]

    def unknown(self, *, numeric: bool | None = None) -> list[int]:
        """Return the free columns with cells and an unknown heading, unless they count the rows."""
        columns = [c for c in self.offered(_UNKNOWN) if any(self.body.column(c))]
        return [
            c for c in columns if numeric in (None, self._is_numeric[c]) and not self._counts(c)
        ]

    def _counts(self, c: int) -> bool:
        cells = list(filter(None, self.body.column(c)))
        counts = cells in (list(numbered(len(cells))), ["0", *numbered(len(cells) - 1)])
        return counts and len(cells) > 1 and c == 0 and self.has_header and len(self.header) > 3

    def take(self, role: str, columns: Sequence[int]) -> list[int]:
        for c in columns:
            if self._offered[c] == _UNKNOWN and self.header[c]:
                self.body.note(f"took the column {self.header[c]!r} for {role!r}")
            self._taken[c] = role
        return list(columns)

    def taken(self, role: str) -> list[int]:
        return [c for c, taken in self._taken.items() if taken == role]

    def one(self, role: str, *, or_numbers: bool = False, rival: str | None = None) -> int | None:
        """Take the one column of a role, if there is any. Refuse two that differ.

        With ``or_numbers``, a column of numbers under an unknown heading may fill the role. One
        that is offered as ``rival`` may too, and always makes a doubt.
        """
        offered = self.offered(role)
        candidates = [c for c in offered if c not in self._weak]
        if not candidates:
            candidates = [*offered, *(self.unknown(numeric=True) if or_numbers else ())]
        if rival and role not in self.chosen:
            candidates += self.offered(rival)
        if any(self.body.column(c) != self.body.column(candidates[0]) for c in candidates[1:]):
            raise self.doubt(role, candidates)
        return next(iter(self.take(role, candidates[:1])), None)

    def in_order(self, role: str, columns: Sequence[int]) -> list[int]:
        """Sort columns by the numbers in their headings, as in "Step 2" or "Dept B"."""
        if role in self.chosen or not self.are_numbered(columns):
            return list(columns)
        return sorted(columns, key=lambda c: heading_of(self.header[c]).number or 0)

    def are_numbered(self, columns: Sequence[int]) -> bool:
        numbers = {heading_of(self.header[c]).number for c in columns}
        return None not in numbers and len(numbers) == len(columns)

    def vague(self) -> list[int]:
        """Return the free columns whose headings say nothing, or only "No" or the like."""
        return sorted({*self.unknown(), *self._weak.intersection(self.offered(OTHER))})

    def choice(self, role: str, c: int) -> str:
        """Return the option that gives a column a role, ready to paste."""
        is_unique = self.header[c] and self.header.count(self.header[c]) == 1
        text = f"{role}={' '.join(self.header[c].split()) if is_unique else self._letter(c)}"
        return "--columns " + (shlex.quote(text) if set(text) & set('"$`\\!') else f'"{text}"')

    def title(self, c: int) -> str:
        return self.header[c] or self._letter(c)

    def _letter(self, c: int) -> str:
        return address(0, self.body.column_numbers[c]).removesuffix("1")

    def doubt(self, role: str, columns: Sequence[int], other: str | None = None) -> InputError:
        """Return the refusal for a role that any of these columns could have, or one another."""
        choices = [self.choice(role, c) for c in columns]
        if len(columns) == 1:
            choices += (self.choice(each, columns[0]) for each in filter(None, (other, IGNORE)))
        titles = listing([self.title(c) for c in columns])
        some = f"each of the columns {titles}" if columns[1:] else f"the column {titles}"
        return InputError(f"{some} could be the {role!r}: give {' or '.join(choices)}")

    def missing(self, role: str, *, numeric: bool = False) -> InputError:
        free = [c for c in self._offered if c not in self._taken and self._is_numeric[c] == numeric]
        example = f", or give an option such as {self.choice(role, free[-1])}" if free else ""
        titles = listing([self.title(c) for c in range(len(self.header))], most=20)
        return InputError(f"no column is the {role!r}, among {titles}: head one so{example}")

    def keep_only_data(self, names: Sequence[int], *, may_stand_alone: bool = False) -> None:
        """Drop the remarks and the totals among the rows. ``names`` are the columns of names."""
        body = without_remarks(self.body, may_stand_alone=may_stand_alone)
        totals, choice = [], body.options.totals
        words = set(filter(_SUMMARY.search, {row[c] for row in body.rows for c in (0, *names)}))
        words |= set(filter(is_total, {row[c] for row in body.rows for c in (0, *names)}))
        for r, row in enumerate(body.rows if words else ()):
            lacks_a_name = any(is_blank(row[c]) for c in names)
            labels = [
                c for c in (0, *names) if row[c] in words and (lacks_a_name or is_total(row[c]))
            ]
            if labels:
                is_clear = all(c in labels or is_blank(row[c]) for c in names)
                if choice is None and not is_clear:
                    raise InputError(
                        f"{body.describe(r, labels[0])} could mark a subtotal or be a name: "
                        "use --totals drop or --totals keep"
                    )
                if choice != "keep":
                    totals.append(r)
        self.body = body.without(rows=totals, what="the total", kind="harmless")
        if not self.body.rows:
            raise InputError("there are no rows below the header")

    def cells(self, columns: Sequence[int]) -> Grid:
        """Return the cells of some columns, which are then used."""
        return self.body.select(columns=columns).use()

    def quantities(self, columns: Sequence[int]) -> tuple[Grid, Floats]:
        """Return the cells of some columns without their units, and their values in one unit."""
        headed = [heading_of(self.header[c]).unit for c in columns]
        for c in self.unknown(numeric=False):
            if all(is_unit(cell) and cell.islower() for cell in filter(None, self.body.column(c))):
                self._offered[c] = "unit"
        if (unit := self.one("unit")) is None:
            return read_quantities(self.cells(columns), headed)
        with naming(f"by the column {self.title(unit)!r}"):
            return read_quantities(self.cells(columns), headed, self.cells([unit]).column(0))

    def leave_out_the_rest(self) -> None:
        account = self.body.account
        for c in range(len(self.header)):
            offered, cells = self._offered[c], self.body.select(columns=[c])
            if c in self._taken:
                account.columns.append((self.title(c), self._taken[c]))
            elif any(cells.column(0)):
                reason = _REASONS.get(offered, _REASONS[OTHER])
                account.columns.append((self.title(c), f"left out: {reason}"))
                cells.note(f"left out the column {self.title(c)!r}")
                is_harmless = offered not in (REMARK, _UNKNOWN) or self._counts(c)
                remedy = f"move it to its own column, or give {self.choice(IGNORE, c)}"
                account.left_out.append((cells, "harmless" if is_harmless else "column", remedy))

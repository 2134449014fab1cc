"""The options that add rules to a problem."""

from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from qapmodels.basics.errors import InputError, naming
from qapmodels.cli.table_flags import TableFlags, table_option
from qapmodels.io import read_solution
from qapmodels.problem import Problem
from qapmodels.problem.names import CasedNames, find_name

if TYPE_CHECKING:
    from qapmodels.io.tables.lists.rules import StatedRules
    from qapmodels.io.tables.opening import Table

_RULES = "Rules"


def _rule(form: str, what: str) -> Any:
    return typer.Option(metavar=form, help=f"{what} (repeatable).", rich_help_panel=_RULES)


@dataclass(frozen=True)
class RuleFlags(TableFlags):
    fix: Annotated[list[str] | None, _rule("F=L", "Put facility F at location L")] = None
    forbid: Annotated[list[str] | None, _rule("F=L", "Keep facility F from location L")] = None
    only: Annotated[list[str] | None, _rule("F=L,M", "Keep F to these locations")] = None
    within: Annotated[list[str] | None, _rule("F,G=D", "Keep F and G at most D apart")] = None
    apart: Annotated[list[str] | None, _rule("F,G=D", "Keep F and G at least D apart")] = None
    capacity: Annotated[list[str] | None, _rule("[L=]N", "Let L, or each location, hold N")] = None
    rules: Annotated[Path | None, table_option("A rule per row.", rich_help_panel=_RULES)] = None
    current: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE",
            help="Today's layout: a solution or a floor plan.",
            rich_help_panel=_RULES,
        ),
    ] = None
    max_moves: Annotated[
        int | None,
        typer.Option(
            metavar="K", help="Move at most K facilities from it.", rich_help_panel=_RULES
        ),
    ] = None

    @cached_property
    def _table_of_rules(self) -> "Table | None":
        if self.rules is None:
            return None
        from qapmodels.io.tables.opening import Table

        return Table.in_file(self.rules, "rules", self._options)

    @cached_property
    def _stated_rules(self) -> list[tuple[str, "StatedRules"]]:
        """The rules of the table, and of each flag, with their source's name."""
        flags = {
            "only": self.only,
            "within": self.within,
            "apart": self.apart,
            "capacity": self.capacity,
        }
        if not (self.rules or any(flags.values())):
            return []
        from qapmodels.io.tables.lists.rules import read_rules, rules_in_flags

        stated = []
        if self._table_of_rules:
            with self._table_of_rules.opened() as grid:
                stated.append((str(self.rules), read_rules(grid)))
        for kind, texts in flags.items():
            with naming(f"--{kind}"):
                stated += (
                    [(f"--{kind}", rules_in_flags(kind, texts, self._options))] if texts else []
                )
        return stated

    def constrain(self, problem: Problem, name: Path | str) -> Problem:
        if self.case == "keep":
            names = CasedNames(problem.facilities), CasedNames(problem.locations)
            problem = replace(problem, facilities=names[0], locations=names[1])
        for source, rules in self._stated_rules:  # a current layout may share locations
            with naming(source):
                problem = problem.constrained(capacity=rules.capacities(problem.locations))
        if self._table_of_rules:
            self._table_of_rules.require_no_data_left_out((*problem.facilities, *problem.locations))
        if self.current:
            problem = problem.constrained(current=read_solution(problem, self.current))
        for source, rules in self._stated_rules:
            with naming(source):
                problem = problem.constrained(**rules.arguments(problem.locations))
        with naming(name):
            return problem.constrained(
                max_moves=self.max_moves,
                maximize=self.maximize or None,
                fixed=[split_pair("--fix", text, problem) for text in self.fix or ()],
                forbidden=[split_pair("--forbid", text, problem) for text in self.forbid or ()],
            )


def split_pair(flag: str, text: str, problem: Problem) -> tuple[str, str]:
    """Split at the equals sign that gives known names, since a name may contain one."""
    splits = [(text[:k], text[k + 1 :]) for k, sign in enumerate(text) if sign == "="]
    if not splits:
        raise InputError(f"{flag} takes FACILITY=LOCATION, not {text!r}")
    known = [
        (facility, location)
        for facility, location in splits
        if None
        not in (find_name(facility, problem.facilities), find_name(location, problem.locations))
    ]
    if len(known) > 1:
        raise InputError(f"{flag} {text!r} can be read as more than one pair of names")
    return (known or splits)[-1]

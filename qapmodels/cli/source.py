"""How a command gets its problem: from a file, or from a file per table."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from qapmodels.basics.errors import InputError, naming
from qapmodels.basics.files import reading
from qapmodels.basics.notices import notices
from qapmodels.cli.options import choice
from qapmodels.io import read, read_solution, read_tables
from qapmodels.io.json_text import read_object
from qapmodels.io.tables.options import (
    CASES,
    DECIMALS,
    LAYOUTS,
    METRICS,
    TOTALS,
    WORKBOOKS,
    TableOptions,
    table_file,
)
from qapmodels.problem import Problem
from qapmodels.problem.names import CasedNames, find_name, listing

if TYPE_CHECKING:
    from qapmodels.io.tables.rules import StatedRules

_INSTANCE_ENDINGS = (".dat", ".qap", ".tsp", ".atsp", ".json", ".npz", *WORKBOOKS)
_DOUBTS, _RULES = "Tables that are ambiguous", "Rules"
_FORMATS = "QAPLIB .dat, TSPLIB .tsp, .json, .npz, or a workbook"
File = Annotated[Path | None, typer.Argument(metavar="FILE", help=f"The instance: {_FORMATS}.")]
Files = Annotated[
    list[Path] | None,
    typer.Argument(metavar="FILE...", help=f"Instances, or folders of them: {_FORMATS}."),
]


def _table(what: str, **more: Any) -> Any:
    return typer.Option(metavar="TABLE", help=what, **more)


def _rule(form: str, what: str) -> Any:
    return typer.Option(metavar=form, help=f"{what} (repeatable).", rich_help_panel=_RULES)


def _doubt(flag: str, what: str, names: Iterable[str]) -> Any:
    return choice(flag, what, names, rich_help_panel=_DOUBTS)


@dataclass(frozen=True)
class Source:
    """The problem"""

    flow: Annotated[
        Path | None,
        _table(
            "In place of FILE: the flows, as a matrix or a list. "
            "Any TABLE may be BOOK.xlsx:SHEET or BOOK.xlsx:SHEET!A2:G8."
        ),
    ] = None
    distance: Annotated[Path | None, _table("The distances, as a matrix or a list.")] = None
    coordinates: Annotated[Path | None, _table("In place of distances: name, x, y.")] = None
    grid: Annotated[
        str | None, typer.Option(metavar="RxC", help="In place of distances: a grid, such as 2x3.")
    ] = None
    metric: Annotated[str | None, choice("--metric", "For coordinates or a grid", METRICS)] = None
    corridors: Annotated[Path | None, _table("In place of distances: from, to, length.")] = None
    junction: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME", help="A corridor's end that is no location, or 'J*' (repeatable)."
        ),
    ] = None
    routings: Annotated[Path | None, _table("In place of flows: product, steps, volume.")] = None
    unit_cost: Annotated[Path | None, _table("Multiply the flows by these.")] = None
    ratings: Annotated[
        str | None,
        typer.Option(metavar="A=4,E=3,...", help="The scale of closeness letters in the flows."),
    ] = None
    linear: Annotated[Path | None, _table("The cost of each facility at each location.")] = None
    decimal: Annotated[
        str | None, _doubt("--decimal", "The mark in an ambiguous number", DECIMALS)
    ] = None
    layout: Annotated[str | None, _doubt("--layout", "What an ambiguous table is", LAYOUTS)] = None
    totals: Annotated[str | None, _doubt("--totals", "What to do with doubtful totals", TOTALS)] = (
        None
    )
    case: Annotated[
        str | None, _doubt("--case", "Whether letter case tells names apart", CASES)
    ] = None
    kind: Annotated[
        str | None,
        typer.Option("--kind", metavar="NAME", help="ranking: the file is a LOLIB matrix."),
    ] = None
    encoding: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="The code page of a table that is not Unicode.",
            rich_help_panel=_DOUBTS,
        ),
    ] = None
    fix: Annotated[list[str] | None, _rule("F=L", "Put facility F at location L")] = None
    forbid: Annotated[list[str] | None, _rule("F=L", "Keep facility F from location L")] = None
    only: Annotated[list[str] | None, _rule("F=L,M", "Keep F to these locations")] = None
    within: Annotated[list[str] | None, _rule("F,G=D", "Keep F and G at most D apart")] = None
    apart: Annotated[list[str] | None, _rule("F,G=D", "Keep F and G at least D apart")] = None
    capacity: Annotated[list[str] | None, _rule("[L=]N", "Let L, or each location, hold N")] = None
    rules: Annotated[Path | None, _table("A rule per row.", rich_help_panel=_RULES)] = None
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
    maximize: Annotated[bool, typer.Option("--maximize", help="Seek the greatest total.")] = False

    @property
    def tables(self) -> list[Path]:
        """The files of the tables, without any sheet or range."""
        tables = (self.flow, self.routings, self.distance, self.coordinates, self.corridors)
        return [table_file(table) for table in (*tables, self.linear, self.unit_cost) if table]

    def load(self, file: Path | None, outputs: Sequence[Path | None] = ()) -> Problem:
        """Return the one problem of a command, whose outputs must not replace an input."""
        if file and file.is_dir():
            raise InputError(f"{file}: this is a folder, and the command takes one instance")
        return self.load_all([file] if file else [], outputs)[0][1]

    def load_with(self, paths: Sequence[Path], what: str) -> tuple[Problem, Path]:
        """Return the problem of ``[FILE] OTHER``, and the other file."""
        *files, other = paths
        if len(files) != (0 if self.tables else 1):
            raise InputError(f"give one {what}, after an instance or with tables such as --flow")
        return self.load(files[0] if files else None), other

    def load_all(
        self, files: Sequence[Path] | None, outputs: Sequence[Path | None] = ()
    ) -> list[tuple[Path, Problem]]:
        """Return each problem, with the file that names it."""
        if files and (self.tables or self.grid or self.junction or self.ratings):
            raise InputError(
                f"{files[0]}: give either an instance or tables such as --flow, not both"
            )
        options = self._options
        if files:
            files = [file for given in files for file in _instances_in(given, outputs)]
            problems = [(file, read(file, options, kind=self.kind)) for file in files]
        elif self.flow or self.routings:
            problems = [(self.tables[0], self._read_tables())]
        else:
            raise InputError("give an instance, or --flow with --distance or --coordinates")
        inputs = [
            *(files or self.tables),
            *map(table_file, filter(None, (self.rules, self.current))),
        ]
        for output in filter(None, outputs):
            if output.is_file() and any(map(output.samefile, filter(Path.exists, inputs))):
                raise InputError(f"{output}: writing there would replace an input")
        return [(path, self.constrain(problem, path)) for path, problem in problems]

    @property
    def _options(self) -> TableOptions:
        return TableOptions(
            self.metric, self.decimal, self.encoding, self.layout, self.totals, self.case
        )

    def _read_tables(self) -> Problem:
        from qapmodels.io.tables.ratings import parse_scale
        from qapmodels.io.tables.shapes import grid_size

        # More facilities than locations need room from the start. `constrain` has the last word.
        may_share = any(rules.capacity for _, rules in self._stated_rules)
        return read_tables(
            self.flow,
            self.distance,
            coordinates=self.coordinates,
            linear=self.linear,
            options=self._options,
            kind=self.kind,
            grid=None if self.grid is None else grid_size(self.grid),
            corridors=self.corridors,
            junctions=self.junction or (),
            routings=self.routings,
            unit_cost=self.unit_cost,
            ratings=None if self.ratings is None else parse_scale(self.ratings),
            capacity=1 if may_share else None,
        )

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
        from qapmodels.io.tables.opening import read_grid
        from qapmodels.io.tables.rules import read_rules, rules_in_flags

        stated = []
        if self.rules:
            with reading(self.rules) as notes:
                grid = read_grid(self.rules, "rules", self._options, notes)
                stated.append((str(self.rules), read_rules(grid, self._options, notes)))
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


def _instances_in(path: Path, outputs: Sequence[Path | None]) -> list[Path]:
    """Return a file, or a folder's instances: not its solutions, tables, notes or our outputs."""
    if not path.is_dir():
        return [path]
    ours = [str(output.resolve()) for output in outputs if output]
    ours += (f"{name}.json" for name in list(ours))
    found = [
        file
        for file in sorted(path.iterdir())
        if file.is_file() and not file.name.startswith(".") and str(file.resolve()) not in ours
    ]
    instances = [file for file in found if _is_instance(file)]
    if not instances:
        raise InputError(f"{path}: no file here ends in {', '.join(_INSTANCE_ENDINGS)}")
    if others := [file.name for file in found if file not in instances and file.suffix != ".sln"]:
        notices.info("%s: left out %s", path, listing(others))
    return instances


def _is_instance(file: Path) -> bool:
    if file.suffix.lower() != ".json":
        return file.suffix.lower() in _INSTANCE_ENDINGS
    with suppress(InputError):  # a damaged file is for its reader to refuse
        return not {"rows", "assignment", "symbols"} & read_object(file, []).keys()
    return True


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

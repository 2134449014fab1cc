"""The options that state a problem by its tables."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import typer

from qapmodels.cli.options import choice
from qapmodels.io import read_tables
from qapmodels.io.tables.options import (
    CASES,
    DECIMALS,
    LAYOUTS,
    METRICS,
    TOTALS,
    TableOptions,
    table_file,
)
from qapmodels.problem import Problem

_DOUBTS = "Tables that are ambiguous"


def table_option(what: str, **more: Any) -> Any:
    return typer.Option(metavar="TABLE", help=what, **more)


def _doubt(flag: str, what: str, names: Iterable[str]) -> Any:
    return choice(flag, what, names, rich_help_panel=_DOUBTS)


@dataclass(frozen=True)
class TableFlags:
    flow: Annotated[
        Path | None,
        table_option(
            "In place of FILE: the flows, as a matrix or a list. "
            "Any TABLE may be BOOK.xlsx:SHEET or BOOK.xlsx:SHEET!A2:G8."
        ),
    ] = None
    distance: Annotated[Path | None, table_option("The distances, as a matrix or a list.")] = None
    coordinates: Annotated[Path | None, table_option("In place of distances: name, x, y.")] = None
    grid: Annotated[
        str | None, typer.Option(metavar="RxC", help="In place of distances: a grid, such as 2x3.")
    ] = None
    metric: Annotated[str | None, choice("--metric", "For coordinates or a grid", METRICS)] = None
    corridors: Annotated[Path | None, table_option("In place of distances: from, to, length.")] = (
        None
    )
    junction: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME", help="A corridor's end that is no location, or 'J*' (repeatable)."
        ),
    ] = None
    routings: Annotated[Path | None, table_option("In place of flows: product, steps, volume.")] = (
        None
    )
    unit_cost: Annotated[Path | None, table_option("Multiply the flows by these.")] = None
    ratings: Annotated[
        str | None,
        typer.Option(metavar="A=4,E=3,...", help="The scale of closeness letters in the flows."),
    ] = None
    linear: Annotated[Path | None, table_option("The cost of each facility at each location.")] = (
        None
    )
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
    columns: Annotated[
        list[str] | None,
        typer.Option(
            metavar="ROLE=HEADING",
            help='A column\'s role, such as "volume=Parts per hour" or "ignore=Note" (repeatable).',
            rich_help_panel=_DOUBTS,
        ),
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
    maximize: Annotated[bool, typer.Option("--maximize", help="Seek the greatest total.")] = False

    @property
    def tables(self) -> list[Path]:
        """The files of the tables, without any sheet or range."""
        tables = (self.flow, self.routings, self.distance, self.coordinates, self.corridors)
        return [table_file(table) for table in (*tables, self.linear, self.unit_cost) if table]

    @property
    def _options(self) -> TableOptions:
        return TableOptions(
            self.metric,
            self.decimal,
            self.encoding,
            self.layout,
            self.totals,
            self.case,
            self.columns or (),
        )

    def _read_tables(self, *, may_share: bool) -> Problem:
        from qapmodels.io.tables.ratings import parse_scale

        return read_tables(
            self.flow,
            self.distance,
            coordinates=self.coordinates,
            linear=self.linear,
            options=self._options,
            kind=self.kind,
            grid=self.grid,
            corridors=self.corridors,
            junctions=self.junction or (),
            routings=self.routings,
            unit_cost=self.unit_cost,
            ratings=None if self.ratings is None else parse_scale(self.ratings),
            capacity=1 if may_share else None,
        )

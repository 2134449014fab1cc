"""A comparison for a terminal."""

from collections.abc import Iterator

from rich.console import Group, RenderableType
from rich.text import Text

from qapmodels.studies.comparison.results import Comparison
from qapmodels.views.comparison.layout import Grid, narrow_runs_grids, notes_of, overview, runs_grid
from qapmodels.views.terminal import table
from qapmodels.views.text import printable

_MOST_RUNS_SHOWN = 40


def terminal_view(comparison: Comparison, width: int, measure: str | None = None) -> Group:
    """Return the runs, unless they are many and the overview stands for them."""
    runs, grids = runs_grid(comparison), overview(comparison, measure)
    shown = [runs] if _width(runs) <= width else narrow_runs_grids(comparison)
    shown *= not grids or len(runs.rows) <= _MOST_RUNS_SHOWN

    def pieces() -> Iterator[RenderableType]:
        for grid in (*shown, *grids):
            if grid.legend:
                yield Text.assemble((f"{grid.title}. ", "bold"), (grid.legend, "dim"))
            numeric = [name for k, name in enumerate(grid.headings) if grid.is_numeric(k)]
            for part in _within(grid, width):
                yield from (table(part.headings, part.rows, numeric), "")
        yield from (Text(printable(note), style="dim") for note in notes_of(comparison))

    return Group(*pieces())


def _width(grid: Grid) -> int:
    return sum(max(map(len, column)) + 3 for column in zip(grid.headings, *grid.rows, strict=True))


def _within(grid: Grid, width: int) -> list[Grid]:
    groups: list[list[int]] = [[]]
    for column in range(len(grid.headings) - grid.keys):
        if groups[-1] and _width(*grid.split([*groups[-1], column])) > width + 3:
            groups.append([])
        groups[-1].append(column)
    return grid.split(*groups)

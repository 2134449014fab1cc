"""A comparison as tables of text, which each format then draws."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from statistics import fmean
from typing import Self

from qapmodels.basics.digits import LAST_DIGITS, rounded_outward, shown, shown_gap
from qapmodels.studies.comparison.results import Comparison
from qapmodels.studies.comparison.row import Row
from qapmodels.studies.comparison.summary import SHIFT_NODES, SHIFT_SECONDS, by_method


def _in_full(bound: float) -> str:
    return shown(bound) if float(bound).is_integer() else f"{bound:.14g}"


def _root_gap(gap: float) -> str:
    return shown_gap(gap if abs(gap) > LAST_DIGITS else 0.0, 1)


MEASURES: dict[str, tuple[str, Callable[[float], str]]] = {  # field: heading and format
    "variables": ("Variables", "{:,.0f}".format),
    "rows": ("Rows", "{:,.0f}".format),
    "nonzeros": ("Non-zeros", "{:,.0f}".format),
    "build_seconds": ("Build s", "{:.2f}".format),
    "root_bound": ("Root bound", _in_full),
    "root_gap": ("Root gap", _root_gap),
    "root_seconds": ("Root s", "{:.2f}".format),
    "objective": ("Objective", shown),
    "solve_seconds": ("Solve s", "{:.2f}".format),
    "nodes": ("Nodes", "{:,.0f}".format),
    "final_gap": ("Final gap", partial(shown_gap, decimals=1)),
}
DEFAULT_MEASURE = "solve_seconds"

_MODEL = ("variables", "rows", "nonzeros", "build_seconds")
_ROOT = ("root_bound", "root_gap")
_SOLVE = ("objective", "solve_seconds", "nodes", "status", "final_gap")
_NOT_RUN = {"not_applicable": "n/a", "left_out": "left out"}


@dataclass(frozen=True)
class Grid:
    """The first ``keys`` columns say what a row is about. ``legend`` explains the cells."""

    title: str
    headings: list[str]
    rows: list[list[str]]
    keys: int
    legend: str = ""

    def is_numeric(self, column: int) -> bool:
        return self.headings[column] not in ("Instance", "Method", "Status")

    def split(self, *groups: Sequence[int]) -> list[Self]:
        """Return narrower grids, each with the keys and one group of the other columns."""
        parts = ([*range(self.keys), *(self.keys + k for k in group)] for group in groups)
        return [
            type(self)(
                self.title,
                [self.headings[k] for k in part],
                [[row[k] for k in part] for row in self.rows],
                self.keys,
                self.legend,
            )
            for part in parts
        ]


def runs_grid(comparison: Comparison) -> Grid:
    """Return a line per run."""
    label = {id(row): name for name, rows in by_method(comparison.rows).items() for row in rows}
    has_seeds, measures = len({row.seed for row in comparison.rows}) > 1, (*_MODEL, *_ROOT, *_SOLVE)
    keys = ["Instance", "Method", *["Seed"] * has_seeds]
    best = _best_objectives(comparison)
    rows = [
        [row.instance, label[id(row)], *[str(row.seed)] * has_seeds]
        + [
            row.status if m == "status" else _text(m, getattr(row, m), best.get(row.instance))
            for m in measures
        ]
        for row in comparison.rows
    ]
    headings = ["Status" if m == "status" else MEASURES[m][0] for m in measures]
    return Grid("Runs", keys + headings, rows, len(keys))


def narrow_runs_grids(comparison: Comparison) -> list[Grid]:
    """Return the models, the roots and the solves apart, each with the objective."""
    return runs_grid(comparison).split([0, 1, 2, 3, 6], [4, 5, 6], [6, 7, 8, 9, 10])


def summary_grid(comparison: Comparison) -> Grid:
    rows = [
        [
            line.method,
            f"{line.solved}/{line.runs}",
            f"{line.best_found}/{line.runs}",
            _text("solve_seconds", line.seconds),
            _text("nodes", line.nodes),
            _text("root_gap", line.root_gap),
            str(line.wins),
        ]
        for line in comparison.summary
    ]
    legend = (
        f"Seconds and nodes are geometric means, shifted by {SHIFT_SECONDS:g} and {SHIFT_NODES:g}. "
        "A run without a proof counts with the whole time limit."
    )
    headings = ["Method", "Solved", "Best objective", "Solve s", "Nodes", "Root gap", "Wins"]
    return Grid("Summary", headings, rows, 1, legend)


def matrix_grid(comparison: Comparison, measure: str) -> Grid:
    """Return one measure, with a line per instance and a column per method."""
    methods = by_method(comparison.rows)
    cells: dict[str, dict[str, list[Row]]] = defaultdict(lambda: defaultdict(list))
    for method, rows in methods.items():
        for row in rows:
            cells[row.instance][method].append(row)
    best = _best_objectives(comparison)
    lines = [
        [instance, _text("objective", best.get(instance))]
        + [_cell(cells[instance][method], measure, best.get(instance)) for method in methods]
        for instance in dict.fromkeys(row.instance for row in comparison.rows)
    ]
    over_seeds = "Each is the mean over the seeds. " * (len({r.seed for r in comparison.rows}) > 1)
    legend = f"{over_seeds}The objective is the best found. * marks a run without a proof."
    return Grid(MEASURES[measure][0], ["Instance", "Objective", *methods], lines, 2, legend)


def overview(comparison: Comparison, measure: str | None) -> list[Grid]:
    """Return the summary and the matrix, where they say more than the runs do."""
    is_study = len({(row.instance, row.seed) for row in comparison.rows}) > 1
    grids = [summary_grid(comparison)] * is_study
    return grids + [matrix_grid(comparison, measure or DEFAULT_MEASURE)] * bool(is_study or measure)


def notes_of(comparison: Comparison) -> list[str]:
    notes = [f"Failed check. {sentence}." for sentence in comparison.contradictions]
    notes += [f"{r.instance}, {r.method} failed: {r.error}" for r in comparison.rows if r.error]
    noted: dict[str, dict[str, None]] = defaultdict(dict)
    for row in comparison.rows:
        if row.note:
            text = row.note if row.note.startswith(row.method) else f"{row.method}: {row.note}"
            noted[text][row.instance] = None
    notes += (f"{text} ({', '.join(instances)})." for text, instances in noted.items())
    if not comparison.complete:
        notes.append(f"Incomplete: {len(comparison.rows)} of {comparison.runs} runs have finished.")
    for title, settings in (("Options", comparison.options), ("Versions", comparison.versions)):
        chosen = (f"{key} {value}" for key, value in settings.items() if value is not None)
        notes.append(f"{title}: {', '.join(chosen)}")
    return notes


def _best_objectives(comparison: Comparison) -> dict[str, float | None]:
    return {row.instance: row.objective for row in comparison.rows if row.is_best}


def _cell(rows: list[Row], measure: str, best: float | None) -> str:
    if rows and not rows[0].was_run:
        return _NOT_RUN[rows[0].status]
    values = [value for row in rows if (value := getattr(row, measure)) is not None]
    if not values and any(row.status == "failed" for row in rows):
        return "failed"
    return _text(measure, fmean(values) if values else None, best) + "*" * any(
        not r.is_solved for r in rows
    )


def _text(measure: str, value: float | None, best: float | None = None) -> str:
    if value is None:
        return "-"
    if measure == "root_bound" and best is not None:
        # A row does not say the sense, but outward is away from the instance's best objective.
        noise = LAST_DIGITS * abs(value)
        if abs(value - best) > noise:
            value = rounded_outward(value, 8, maximize=value > best, noise=noise)
    return MEASURES[measure][1](value)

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


def _signed_gap(gap: float) -> str:
    return shown_gap(gap, 2) if gap >= 0 else f"-{shown_gap(-gap, 2)}"


def _megabytes(count: float) -> str:
    return f"{count / 1e6:,.1f}"


MEASURES: dict[str, tuple[str, Callable[[float], str]]] = {  # field: heading and format
    "variables": ("Variables", "{:,.0f}".format),
    "rows": ("Rows", "{:,.0f}".format),
    "nonzeros": ("Non-zeros", "{:,.0f}".format),
    "build_seconds": ("Build s", "{:.2f}".format),
    "build_bytes": ("Build MB", _megabytes),
    "conversion_seconds": ("Conversion s", "{:.2f}".format),
    "root_bound": ("Root bound", _in_full),
    "root_gap": ("Root gap", _root_gap),
    "root_seconds": ("Root s", "{:.2f}".format),
    "objective": ("Objective", shown),
    "solve_seconds": ("Solve s", "{:.2f}".format),
    "nodes": ("Nodes", "{:,.0f}".format),
    "final_gap": ("Final gap", partial(shown_gap, decimals=1)),
    "best_known": ("Best known", shown),
    "best_known_gap": ("Gap to known", _signed_gap),
}
DEFAULT_MEASURE = "solve_seconds"

_SIZE = ("variables", "rows", "nonzeros")
_BUILD = ("build_seconds", "build_bytes", "conversion_seconds")
_ROOT = ("root_bound", "root_gap")
_SOLVE = ("objective", "solve_seconds", "nodes", "status", "final_gap")
_KNOWN = ("best_known", "best_known_gap")
# Many studies have none of these, and then get no column for them.
_OPTIONAL = ("build_bytes", "conversion_seconds", *_KNOWN)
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
    return _runs_grid(comparison, (*_SIZE, *_BUILD, *_ROOT, *_SOLVE, *_KNOWN))


def narrow_runs_grids(comparison: Comparison) -> list[Grid]:
    """Return the runs in parts: the sizes, builds, roots, solves and any known values."""
    parts = [(*_SIZE, "objective"), _BUILD, (*_ROOT, "objective"), _SOLVE]
    if _has(comparison, "best_known"):
        parts.append(("objective", *_KNOWN))
    return [_runs_grid(comparison, measures) for measures in parts]


def _has(comparison: Comparison, measure: str) -> bool:
    return any(getattr(row, measure) is not None for row in comparison.rows)


def _runs_grid(comparison: Comparison, wanted: Sequence[str]) -> Grid:
    measures = [m for m in wanted if m not in _OPTIONAL or _has(comparison, m)]
    label = {id(row): name for name, rows in by_method(comparison.rows).items() for row in rows}
    has_seeds = len({row.seed for row in comparison.rows}) > 1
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
    if _has(comparison, "best_known"):
        legend += " The gap to the known value leaves out a run without an assignment."
        headings.append(MEASURES["best_known_gap"][0])
        for row, line in zip(rows, comparison.summary, strict=True):
            row.append(_text("best_known_gap", line.best_known_gap))
    return Grid("Summary", headings, rows, 1, legend)


def matrix_grid(comparison: Comparison, measure: str) -> Grid:
    """Return one measure, with a line per instance and a column per method."""
    methods = by_method(comparison.rows)
    cells: dict[str, dict[str, list[Row]]] = defaultdict(lambda: defaultdict(list))
    for method, rows in methods.items():
        for row in rows:
            cells[row.instance][method].append(row)
    best = _best_objectives(comparison)
    known = {row.instance: row.best_known for row in comparison.rows}
    values = {"objective": best}
    if _has(comparison, "best_known"):
        values["best_known"] = known
    lines = [
        [instance, *(_text(name, value.get(instance)) for name, value in values.items())]
        + [_cell(cells[instance][method], measure, best.get(instance)) for method in methods]
        for instance in dict.fromkeys(row.instance for row in comparison.rows)
    ]
    over_seeds = "Each is the mean over the seeds. " * (len({r.seed for r in comparison.rows}) > 1)
    legend = f"{over_seeds}The objective is the best found. * marks a run without a proof."
    keys = ["Instance", *(MEASURES[name][0] for name in values)]
    return Grid(MEASURES[measure][0], [*keys, *methods], lines, len(keys), legend)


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

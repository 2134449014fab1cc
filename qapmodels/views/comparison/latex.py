"""A comparison as LaTeX tables that fit the page of an ``article``. They need booktabs."""

from dataclasses import replace
from textwrap import wrap

from qapmodels.studies.comparison.results import Comparison
from qapmodels.views.comparison.layout import Grid, narrow_runs_grids, notes_of, overview
from qapmodels.views.text import latex_text, printable

# How many further columns fit beside one, two or three keys. A seed takes too little room to count.
_MOST_COLUMNS = {1: 7, 2: 5, 3: 4}
_MOST_LINES = 40
_LONGEST_HEADING = 9


def as_latex(comparison: Comparison, measure: str | None) -> str:
    """Return the overview, if there is one, and then the runs."""
    grids = [*overview(comparison, measure), *narrow_runs_grids(comparison)]
    comments = [
        r"% Needs \usepackage{booktabs}.",
        *(f"% {printable(n)}" for n in notes_of(comparison)),
    ]
    return "\n".join([*comments, *(_table(part) for grid in grids for part in _pieces(grid))])


def _pieces(grid: Grid) -> list[Grid]:
    count = len(grid.headings) - grid.keys
    most = _MOST_COLUMNS[grid.keys - grid.headings[: grid.keys].count("Seed")]
    columns = [range(start, min(start + most, count)) for start in range(0, count, most)]
    return [
        replace(part, rows=part.rows[start : start + _MOST_LINES])
        for part in grid.split(*columns)
        for start in range(0, len(part.rows), _MOST_LINES)
    ]


def _table(grid: Grid) -> str:
    alignment = "".join("lr"[grid.is_numeric(k)] for k in range(len(grid.headings)))
    headings = map(_heading, grid.headings, alignment)
    caption = rf"\par\smallskip {latex_text(f'{grid.title}. {grid.legend}')}"
    lines = [
        r"\begin{center}\footnotesize\setlength{\tabcolsep}{3pt}",
        rf"\begin{{tabular}}{{{alignment}}}",
        *(r"\toprule", " & ".join(headings) + r" \\", r"\midrule"),
        *(" & ".join(map(latex_text, row)) + r" \\" for row in grid.rows),
        *(r"\bottomrule", r"\end{tabular}"),
        *[caption] * bool(grid.legend),
        r"\end{center}",
    ]
    return "\n".join(lines) + "\n"


def _heading(text: str, alignment: str) -> str:
    """Break a long name at its hyphens and spaces."""
    lines = wrap(text, _LONGEST_HEADING + 1, break_long_words=len(text) > 14 and "-" not in text)
    if len(lines) < 2:
        return latex_text(text)
    return rf"\shortstack[{alignment}]{{" + r"\\".join(map(latex_text, lines)) + "}"

"""Problems, results and studies in Jupyter."""

from collections.abc import Sequence

from qapmodels.basics.arrays import Floats
from qapmodels.basics.digits import brief
from qapmodels.problem import Problem
from qapmodels.problem.square.costs import KoopmansBeckmann
from qapmodels.solvers.results.result import Result
from qapmodels.studies.bounds import Bounds
from qapmodels.studies.comparison.results import Comparison
from qapmodels.studies.validation.checks import Validation
from qapmodels.views.assignments import alternatives_table, assignment_table
from qapmodels.views.bounds import bounds_table, describe_optimum
from qapmodels.views.comparison.layout import notes_of, overview, runs_grid
from qapmodels.views.printing import result_text
from qapmodels.views.sentences import describe, describe_alternatives

_MOST_SHOWN = 15
_MOST_NODES = 100

Table = tuple[str, list[str], list[tuple[str, list[str]]]]


def add_displays() -> None:
    """Give the classes their displays from here, so that they need not know of any view."""
    displays = {
        Problem: problem_html,
        Result: result_html,
        Bounds: bounds_html,
        Comparison: comparison_html,
        Validation: validation_html,
    }
    for shown, html in displays.items():
        shown._repr_html_ = html  # type: ignore[attr-defined]
    Result.__str__ = result_text  # type: ignore[assignment, method-assign]


def problem_html(problem: Problem) -> str:
    """Return a summary, and the top left corner of each matrix."""
    facilities, locations, costs = problem.facilities, problem.locations, problem.costs
    sense = "Maximize" if problem.maximize else "Minimize"
    lines = [f"{sense}: {len(facilities)} facilities, {len(locations)} locations."]
    for title, pairs in (("Fixed", problem.fixed), ("Forbidden", problem.forbidden)):
        if named := [f"{facilities[i]} at {locations[p]}" for i, p in pairs[:_MOST_SHOWN]]:
            lines.append(f"{title}: {', '.join(named)}{', ...' * (len(pairs) > _MOST_SHOWN)}")
    lines += (f"Rule: {rule}" for rule in problem.rules[:_MOST_SHOWN])
    if problem.capacity:
        lines.append(f"Capacities: {', '.join(map(str, problem.capacity[:_MOST_SHOWN]))}")
    tables = (
        [_matrix("Linear costs", problem.linear, facilities, locations)]
        if problem.linear.any()
        else []
    )
    if isinstance(costs, KoopmansBeckmann) and problem.kind == "ranking":
        tables.append(_matrix("Gain for row before column", costs.flow, facilities, facilities))
    elif isinstance(costs, KoopmansBeckmann):
        tables.append(_matrix("Flow", costs.flow, facilities, facilities))
        tables.append(_matrix("Distance", costs.distance, locations, locations))
    else:
        lines.append(f"Four-index costs, {costs.count_nonzero():,} of them not 0.")
    return _page(lines, tables)


def result_html(result: Result) -> str:
    """Return what is known, and the assignment."""
    parts = {
        "": assignment_table(result),
        describe_alternatives(result): alternatives_table(result),
    }
    tables = [_table(caption, headers, rows) for caption, (headers, rows) in parts.items() if rows]
    return _page(describe(result), tables)


def bounds_html(bounds: Bounds) -> str:
    """Return a row per bound, with its gap where the optimum is quick to find."""
    return _page([describe_optimum(bounds)], [_table("", *bounds_table(bounds))])


def comparison_html(comparison: Comparison) -> str:
    """Return the notes, the summary if there are several instances or seeds, and every run."""
    tables = [
        _table(f"{grid.title}. {grid.legend}".strip(), grid.headings, grid.rows)
        for grid in [*overview(comparison, None), runs_grid(comparison)]
    ]
    return _page(notes_of(comparison), tables)


def validation_html(validation: Validation) -> str:
    """Return the counterexamples, the nodes of each search if they were listed, and the checks."""
    # These load rich.
    from qapmodels.views.nodes import by_search, node_caption, node_table
    from qapmodels.views.validation import INTERRUPTED, summary_line

    lines = [summary_line(validation.checks), *validation.left_out]
    if validation.interrupted:
        lines.append(INTERRUPTED)
    for check in validation.failures:
        if check.counterexample:
            lines.append(f"Counterexample to {check.name}: {check.counterexample}")
    tables = []
    for search in by_search(validation.nodes):
        caption, (headers, rows) = node_caption(search), node_table(search)
        if len(rows) > _MOST_NODES:
            caption += f'. These are the first {_MOST_NODES}: to_dataframe("nodes") has all.'
        tables.append(_table(caption, headers, rows[:_MOST_NODES]))
    rows = [[check.name, check.outcome, check.detail] for check in validation.checks]
    return _page(lines, [*tables, _table("", ["Check", "Outcome", "Detail"], rows)])


def _table(caption: str, headers: list[str], rows: list[list[str]]) -> Table:
    return caption, headers, [(first, rest) for first, *rest in rows]


def _page(lines: list[str], tables: list[Table]) -> str:
    from qapmodels.views.html import render

    return render("notebook.html", lines=lines, tables=tables)


def _matrix(title: str, values: Floats, rows: Sequence[str], columns: Sequence[str]) -> Table:
    corner = values[:_MOST_SHOWN, :_MOST_SHOWN]
    caption = title if corner.shape == values.shape else f"{title} (the first {_MOST_SHOWN})"
    body = [(name, list(map(brief, row))) for name, row in zip(rows, corner, strict=False)]
    return caption, ["", *columns[:_MOST_SHOWN]], body

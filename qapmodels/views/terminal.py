"""Tables and lines for a terminal."""

import math
from collections.abc import Collection, Iterable, Mapping, Sequence

from rich import box
from rich.console import Group
from rich.table import Table
from rich.text import Text

from qapmodels.basics.digits import LAST_DIGITS, brief, brief_bound, shown_bound, shown_gap
from qapmodels.solvers.results.result import Result
from qapmodels.solvers.root_bounds import RootBound
from qapmodels.views.assignments import alternatives_table, assignment_table
from qapmodels.views.sentences import describe, describe_alternatives
from qapmodels.views.text import printable


def table(
    headers: Sequence[str], rows: Iterable[Sequence[str]], right: Collection[str] = ()
) -> Table:
    """Return a plain table. Cells are text, never markup, and wrap rather than lose their ends."""
    result = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for header in headers:
        result.add_column(
            Text(printable(header)), justify="right" if header in right else "left", overflow="fold"
        )
    for row in rows:
        result.add_row(*(Text(printable(cell)) for cell in row))
    return result


def result_view(result: Result) -> Group:
    """Return the assignment, then what is known of it in plain words."""
    lines = [Text(printable(line)) for line in describe(result)]
    if result.assignment is None:
        return Group(*lines)
    if not result.alternatives:
        return Group(table(*assignment_table(result)), "", *lines)
    listed = table(*alternatives_table(result))
    return Group(
        table(*assignment_table(result)), "", *lines, "", describe_alternatives(result), listed
    )


def progress_line(result: Result, nodes_per_second: float) -> str:
    """Return a running search's state, in a line that keeps its shape and fits 80 columns."""
    maximize = result.problem.maximize
    best = "-" if result.objective is None else brief(result.objective)
    bound = "-" if result.bound is None else brief_bound(result.bound, maximize=maximize)
    gap = "-" if result.gap is None else shown_gap(result.gap, 1)
    speed = "" if result.nodes is None else f"  {nodes_per_second:6,.0f} nodes/s"
    done = "" if result.share_done is None else f"  ~{result.share_done:.0%} done"
    return f"{result.seconds:5.0f} s  best {best}  bound {bound}  gap {gap:>5}{speed}{done}"


def bounds_view(bounds: Mapping[str, RootBound], *, maximize: bool) -> Table:
    """Return a row per bound."""

    def text(value: float) -> str:
        if math.isinf(value):
            return "infeasible"
        return shown_bound(value, maximize=maximize, noise=LAST_DIGITS * abs(value))

    rows = (
        (
            name,
            text(b.value),
            f"{b.seconds:.3f}",
            "yours, not verified" if b.unverified_bound else b.engine,
        )
        for name, b in bounds.items()
    )
    return table(("Bound", "Value", "Seconds", "Engine"), rows, right=("Value", "Seconds"))

"""Tables and lines for a terminal."""

from collections.abc import Collection, Iterable, Sequence

from rich import box
from rich.console import Group
from rich.table import Table
from rich.text import Text

from qapmodels.basics.digits import brief, brief_bound, shown_gap
from qapmodels.solvers.results.result import Result
from qapmodels.studies.bounds import Bounds
from qapmodels.views.assignments import alternatives_table, assignment_table
from qapmodels.views.bounds import bounds_table, describe_optimum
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


def bounds_view(bounds: Bounds) -> Group:
    """Return a row per bound, and the optimum that their gaps are from."""
    listed = table(*bounds_table(bounds), right=("Value", "Gap", "Seconds"))
    return Group(listed, "", Text(describe_optimum(bounds)))

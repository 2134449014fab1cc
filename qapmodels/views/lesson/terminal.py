"""A lesson's main tables, for a terminal."""

from collections.abc import Iterator

from rich.console import Group, RenderableType
from rich.text import Text

from qapmodels.basics.arrays import Floats, Mask
from qapmodels.studies.lesson.numbers import Lesson
from qapmodels.studies.lesson.printed_figures import beside_the_report, is_example
from qapmodels.views.lesson.bounds import bound_writer
from qapmodels.views.terminal import table
from qapmodels.views.text import printable


def lesson_view(lesson: Lesson) -> Group:
    """Return the bound matrices, the arc lengths, and all bounds."""
    pieces = (
        piece
        for title, view in _tables(lesson)
        for piece in (Text(printable(title), "bold"), view, "")
    )
    note = [
        "Costs are negated, because the problem is a maximization.",
        "",
    ] * lesson.problem.maximize
    return Group(*note, *pieces)


def _tables(lesson: Lesson) -> Iterator[tuple[str, RenderableType]]:
    problem, root = lesson.problem, lesson.problem.root
    facilities = [problem.padded_facilities[i] for i in root.facilities]
    locations = [problem.padded_locations[p] for p in root.locations]

    number, bound_text = lesson.number, bound_writer(lesson)

    def matrix(values: Floats, columns: list[str], chosen: Mask | None = None) -> RenderableType:
        cells = [
            [number(value) if value < float("inf") else "-" for value in row] for row in values
        ]
        for i, p in zip(*chosen.nonzero(), strict=True) if chosen is not None else ():
            cells[i][p] = f"[{cells[i][p]}]"
        return table(
            ["", *columns],
            ([name, *row] for name, row in zip(facilities, cells, strict=True)),
            columns,
        )

    for name, lap in lesson.laps.items():
        bound = bound_text(lap.value)
        title = f"{name}: b by facility and location; the [optimal entries] give {bound}"
        yield title, matrix(lap.table, locations, lap.outer.chosen)
    for name, part in lesson.networks.items():
        for t, arcs in enumerate(part.arcs):
            title = (
                f"{name}: arcs from the facility at {locations[t]} to the one at {locations[t + 1]}"
            )
            yield title, matrix(arcs, facilities)
        yield (
            f"{name}: arcs from the facility at {locations[-1]}",
            matrix(part.last[:, None], ["end"]),
        )

    bounds = [(name, bound_text(value)) for name, value in lesson.bounds().items()]
    yield (
        "All bounds",
        table(["Bound", "Value"], [*bounds, ("optimum", number(lesson.optimum))], ["Value"]),
    )
    nodes = [
        (name, str(part.result.nodes), part.result.status) for name, part in lesson.trees.items()
    ]
    yield "The searches", table(["Bound", "Nodes", "Status"], nodes, ["Nodes"])
    if is_example(problem):
        rows = [
            (figure, number(theirs), number(ours))
            for figure, theirs, ours in beside_the_report(lesson)
        ]
        marked = [(*row, "differs" * (row[1] != row[2])) for row in rows]
        yield (
            "Beside the report",
            table(["Figure", "Printed", "Computed", ""], marked, ["Printed", "Computed"]),
        )

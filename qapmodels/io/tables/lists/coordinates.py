"""A list of the locations' coordinates."""

from qapmodels.basics.arrays import Floats
from qapmodels.basics.caps import check_size
from qapmodels.basics.errors import InputError
from qapmodels.io.tables.cells.grid import Grid
from qapmodels.io.tables.cells.numbers import require_finite
from qapmodels.io.tables.lists.reader import ListTable, reading_list
from qapmodels.io.tables.lists.roles import COORDINATES
from qapmodels.io.tables.options import key_for
from qapmodels.problem.inputs.labelled import Labelled
from qapmodels.problem.inputs.layouts import distances_between


def read_coordinates(grid: Grid) -> tuple[Labelled, Floats]:
    """Return the distances, and a row of coordinates per location."""
    if (metric := grid.options.metric) is None:
        raise InputError("coordinates need --metric manhattan or --metric euclidean")
    with reading_list(grid, COORDINATES) as table:
        axes = [c for c in map(table.one, "xyz") if c is not None]
        if table.offered("degrees"):
            raise InputError(
                "degrees are not lengths: give projected coordinates, or the distances"
            )
        label = _take_names(table, has_axes=bool(axes))
        if len(axes) < 2:  # the order of the axes changes no distance
            others = table.unknown() + table.offered("height")
            most = 3 if table.offered("height") or not table.has_header else 2
            if not 1 <= len(axes) + len(others) <= most:
                raise table.missing("y" if axes else "x", numeric=True)
            for role, c in zip("xyz"[len(axes) :], others, strict=False):
                axes += table.take(role, [c])
        # A lone name is a location that lacks its coordinates, and no remark.
        table.keep_only_data(label, may_stand_alone=True)
        for c in table.offered("floor"):
            if len(set(table.body.column(c))) > 1:
                raise table.doubt("z", [c])
        check_size("the table", len(table.body.rows))
        points, cells = require_finite(*table.quantities(axes)), table.cells(label)
    if len(axes) != 2:
        grid.note(f"read {len(axes)} coordinate{'s' * (len(axes) > 1)} per location")
    names = tuple(cells.name(r, 0) for r in range(len(points))) if label else None
    return Labelled(
        distances_between(points, metric), names, names, key_for(grid.options)
    ).squared(), points


def _take_names(table: ListTable, *, has_axes: bool) -> list[int]:
    """Of several columns of names, words say more than numbers, and repeats name nothing."""
    named = table.offered("name")
    if not named and has_axes:
        named = table.unknown(numeric=False) or table.unknown()[:1]
    elif not named and _first_column_names(table):
        named = [0]

    def merit(c: int) -> tuple[bool, bool]:
        cells = list(filter(None, table.body.column(c)))
        return len(set(cells)) == len(cells), not table.is_numeric(c)

    return table.take("name", [max(named, key=merit)] if named else [])


def _first_column_names(table: ListTable) -> bool:
    body = table.body
    first, width = body.column(0), body.shape[1]
    if not table.is_numeric(0) or width > 3 or (table.has_header and width == 3):
        return True
    if width < 3 or len(set(first)) < len(first) or not all(map(str.isdecimal, first)):
        return False
    if body.options.layout is None:
        raise InputError(
            f"the column of {body.describe(0, 0)} could be names or a third coordinate: "
            "add a header, or use --layout labelled or --layout unlabelled"
        )
    return body.options.layout == "labelled"

"""Find a model's assignment variables: by their names, or else by the structure."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from qapmodels.basics.arguments import spelled
from qapmodels.basics.arrays import Indices
from qapmodels.basics.errors import InputError
from qapmodels.io.symbols import Family, Reading, families_in, natural_key, readings_of
from qapmodels.problem import Problem
from qapmodels.solvers.intake.matrix_model import MatrixModel


def candidates_in(model: MatrixModel, grids: Sequence[Indices], problem: Problem) -> list[Reading]:
    """Return each plausible reading. ``grids`` are the assignments that the rows show."""
    names = model.columns.names
    if grids:
        return [each for grid in grids for each in _readings_of_grid(grid, names, problem)]

    # The rows of a wrong model may show no assignment, and the names still tell.
    is_integer = model.columns.is_integer
    columns = np.flatnonzero(is_integer) if is_integer.any() else np.arange(len(names))
    families = families_in({column: names[column] for column in columns.tolist()}, problem)
    readings = [each for family in families for each in fitting_readings(family, problem)]
    if readings:
        return readings
    if families:
        raise misfit(families[0], problem)
    size = problem.square.size
    raise InputError(
        f"no assignment variables were found: no integer variable has two indices in its name, "
        f"and no rows make an assignment of size {size}. Name them by {spelled('x')}, or let the "
        "builder return (model, x)"
    )


def family_of(cells: Mapping[tuple[object, object], int]) -> Family:
    """Return the family of the ``x`` that came with a model, given the column of each cell."""
    labels = {column: (str(first), str(second)) for (first, second), column in cells.items()}
    if len(labels) < len(cells):
        raise InputError("its x holds one variable twice")
    return Family(("x[{i},{p}]", "x[{p},{i}]"), labels)


def fitting_readings(family: Family, problem: Problem) -> list[Reading]:
    """A model may leave out the pairs that are forbidden, but it has every usable location."""
    square = problem.square
    usable = set(np.flatnonzero(square.allowed[: problem.size].any(axis=0)).tolist())
    return [
        reading
        for reading in readings_of(family, problem)
        if usable <= {p for _, p in reading.placements.values()}
    ]


def misfit(family: Family, problem: Problem) -> InputError:
    """Return the error for variables whose indices are not those of the problem."""
    rows, columns = (len(set(labels)) for labels in zip(*family.labels.values(), strict=True))
    size = problem.square.size
    why = ", since a location counts as often as its capacity" if problem.capacity else ""
    return InputError(
        f"its variables {family.titles[0]} are {rows} by {columns}, but this problem needs them "
        f"for i and p in range({size}){why}"
    )


def _readings_of_grid(grid: Indices, names: Sequence[str], problem: Problem) -> list[Reading]:
    for family in families_in({column: names[column] for column in grid.ravel().tolist()}, problem):
        if len(family.labels) == grid.size and (readings := fitting_readings(family, problem)):
            return readings
    distinct: list[Reading] = []
    for family in _labelled_by_order(grid, names):
        for reading in fitting_readings(family, problem):
            if all(reading.placements != other.placements for other in distinct):
                distinct.append(reading)
    return distinct


def _labelled_by_order(grid: Indices, names: Sequence[str]) -> Iterator[Family]:
    """Loops make variables and rows in order. A file may shuffle its columns, but not rename."""
    by_position = sorted(grid.ravel().tolist())
    by_name = sorted(by_position, key=lambda column: natural_key(names[column]))
    orders = {
        "their names": by_name,
        "the variables": by_position,
        "the rows": grid.ravel().tolist(),
    }
    for what, order in orders.items():
        rank_of = {column: rank for rank, column in enumerate(order)}
        ranks = np.vectorize(rank_of.__getitem__)(grid)
        ordered = grid[np.ix_(ranks.min(axis=1).argsort(), ranks.min(axis=0).argsort())]
        if ordered.shape[1] > 1 and ordered[0, 1] != order[1]:
            ordered = ordered.T
        start = f" from {names[order[0]]} on" if names[order[0]] else ""
        title = f"those{start} whose rows make an assignment, in the order of {what}"
        labels = {int(column): (str(a), str(b)) for (a, b), column in np.ndenumerate(ordered)}
        yield Family((title, title), labels, has_own_labels=False)

"""A solved layout with its flows."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import FancyArrowPatch

from qapmodels.basics.arrays import Floats, Indices, off_diagonal
from qapmodels.basics.digits import shown
from qapmodels.basics.errors import InputError
from qapmodels.problem import Problem
from qapmodels.problem.square.costs import KoopmansBeckmann
from qapmodels.problem.structure.floor_plan import floor_of
from qapmodels.solvers.results.result import Result
from qapmodels.views.plots.floor_plan import MOST_CELLS, plan_size, plot_floor_plans
from qapmodels.views.text import plot_text

_MOST_FLOWS = 150
_MOST_NAMED = 60
_CELL_INCHES = 1.3


def plot_layout(result: Result, axes: Axes) -> None:
    """Draw each facility at its location, with lines as wide as the flows between them.

    If the problem has no coordinates, the locations are placed to match their distances as well
    as possible. A grid is drawn as a floor plan with its largest flows, beside the current
    layout if there is one.

    Parameters
    ----------
    result
        A result of `solve` that has an assignment.
    axes
        The matplotlib ``Axes`` to draw on.

    Returns
    -------
    None
        The picture is on ``axes``.

    Examples
    --------
    >>> import qapmodels as qm
    >>> import matplotlib.pyplot as plt
    >>> figure, axes = plt.subplots()
    >>> qm.plots.plot_layout(qm.solve("data/clinic.json"), axes)
    >>> axes.get_title()
    'Cost 3381, optimal'
    """
    if not isinstance(result, Result):
        raise InputError(
            f"`result` needs what `solve` returns, but its type is {type(result).__name__}"
        )
    _draw(result, _drawn_floor(result.problem), axes)


def _draw(result: Result, floor: Indices | None, axes: Axes) -> None:
    problem, at = result.problem, result.assignment
    if at is None or result.objective is None:
        raise InputError("there is no assignment to draw")
    is_proved = result.status == "optimal" and not result.unverified_bound
    noun, proof = "Value" if problem.maximize else "Cost", "not proved " * (not is_proved)
    title = f"{noun} {shown(result.objective)}, {proof}optimal"
    if floor is not None:
        plot_floor_plans(result, floor, title, axes)
        return
    points, flows = _geometry(problem, at)
    flows = np.triu(abs(flows) + abs(flows).T, k=1)
    strongest = [k for k in np.argsort(flows, axis=None)[-_MOST_FLOWS:] if flows.flat[k]]
    on_a_line = np.ptp(points[:, 1]) <= 1e-6 * np.ptp(points[:, 0])
    for i, j in zip(*np.unravel_index(strongest, flows.shape), strict=True) if strongest else ():
        if at[i] == at[j]:
            continue
        p, q = sorted((at[i], at[j]), key=lambda location: points[location, 0])
        # A bend keeps a long flow from hiding the short ones in line with it.
        bend = 0.0 if problem.kind == "tsp" else -0.6 if on_a_line else 0.12
        share = flows[i, j] / flows.max()
        axes.add_patch(
            FancyArrowPatch(
                tuple(points[p]),
                tuple(points[q]),
                arrowstyle="-",
                connectionstyle=f"arc3,rad={bend}",
                linewidth=2 if problem.kind == "tsp" else 0.4 + 7 * share,
                color="C0",
                alpha=0.25 + 0.55 * share,
            )
        )

    axes.plot(*points.T, "o", color="0.3", ms=3)
    moves = changes.moves if (changes := result.changes) else {}
    holders: dict[int, list[str]] = {}
    for p, name in zip(at.tolist(), problem.facilities, strict=True):
        holders.setdefault(p, []).append(
            f"{name} (from {moves[name][0]})" if name in moves else name
        )
    for p, location in enumerate(problem.locations if len(points) <= _MOST_NAMED else ()):
        label = "\n".join(map(plot_text, holders.get(p, ["(empty)"])))
        label += "" if problem.kind == "tsp" else f"\nat {plot_text(location)}"
        box = {"boxstyle": "round", "fc": "white", "ec": "0.3", "ls": "-" if p in holders else ":"}
        size = 10 if len(points) <= 16 else 7
        axes.text(points[p, 0], points[p, 1], label, ha="center", va="center", bbox=box, size=size)

    cut = f"; the {_MOST_FLOWS} largest flows" * bool(np.count_nonzero(flows) > _MOST_FLOWS)
    axes.set_title(title + cut + (f"; today {shown(changes.objective)}" if changes else ""))
    axes.margins(0.15)
    if on_a_line and (span := np.ptp(points[:, 0])):
        axes.set_ylim(points[0, 1] - 0.08 * span, points[0, 1] + 0.36 * span)
    axes.set_aspect("equal")
    axes.set_axis_off()


def layout_figure(result: Result) -> Figure:
    """Return the layout on a figure of its own."""
    if (floor := _drawn_floor(result.problem)) is None:
        figure = Figure(figsize=(8, 5.5), layout="constrained")
        _draw(result, floor, figure.subplots())
        return figure
    width, height = _CELL_INCHES * np.array(plan_size(floor, result))
    figure = Figure(figsize=(max(width + 0.4, 4), height + 0.6))
    _draw(result, floor, figure.add_axes((0.02, 0.02, 0.96, height / (height + 0.6))))
    return figure


def _drawn_floor(problem: Problem) -> Indices | None:
    """Return the floor if it is small enough for names, and its cells are evenly spaced."""
    floor = floor_of(problem) if len(problem.locations) <= MOST_CELLS else None
    if floor is None or problem.coordinates is None:
        return floor
    steps = (np.diff(np.unique(axis)) for axis in problem.coordinates.T)
    return floor if all(np.allclose(step, step[:1]) for step in steps) else None


def _geometry(problem: Problem, at: Indices) -> tuple[Floats, Floats]:
    """Return a point per location, and the flows between the facilities."""
    costs, size, given = problem.costs, len(problem.locations), problem.coordinates
    if given is not None:
        given = np.pad(given, [(0, 0), (0, 1)])[:, :2]
    if not isinstance(costs, KoopmansBeckmann):  # no distances, so show what each pair costs
        rows = np.arange(len(at))
        paid = costs.quadratic[rows[:, None], rows, at[:, None], at]
        return _ring(size) if given is None else given, paid

    if problem.kind == "ranking":  # positions in a row, and only the flows that run forwards count
        row = np.outer(np.arange(size, dtype=np.float64), [1.0, 0.0])
        return row, costs.flow * costs.distance[np.ix_(at, at)]

    # A TSP, and many a QAPLIB file, has its distances first. Only flows are ever 0.
    pairs = off_diagonal(size)
    is_swapped = (
        given is None
        and len(at) == size
        and not problem.capacity
        and costs.flow[pairs].all()
        and not costs.distance[pairs].all()
    )
    if problem.kind == "tsp" or (is_swapped and problem.kind == "qap"):
        points = _embed(costs.flow) if given is None else given
        return points[np.argsort(at)], costs.distance[np.ix_(at, at)]
    return _embed(costs.distance) if given is None else given, costs.flow


def _embed(distance: Floats) -> Floats:
    """Classical multidimensional scaling: the plane in which the distances fit best."""
    squares = ((distance + distance.T) * off_diagonal(len(distance)) / 2) ** 2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1)[:, None] + squares.mean()
    values, vectors = np.linalg.eigh(-centred / 2)
    points = np.pad((vectors * np.sqrt(values.clip(min=0)))[:, ::-1], [(0, 0), (0, 1)])[:, :2]
    if len(np.unique(points.round(6), axis=0)) < len(points):  # as with equal distances
        points = points + (np.ptp(points) or 1) / 6 * _ring(len(points))
    return points


def _ring(count: int) -> Floats:
    angles = 2 * np.pi * np.arange(count) / count
    return np.column_stack([np.sin(angles), np.cos(angles)])

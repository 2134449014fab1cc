"""A layout on a floor of rows and columns, with its main flows, and today's beside it."""

import math
import textwrap

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle

from qapmodels.basics.arrays import Floats, Indices
from qapmodels.basics.digits import shown
from qapmodels.solvers.results.result import Result
from qapmodels.views.plots.main_flows import MainFlows
from qapmodels.views.text import plot_text, printable

MOST_CELLS = 150
_HEIGHT, _GAP = 0.85, 0.4  # of a cell's width
_CAPTION = 0.55  # the room for two lines below the plans
_NARROWEST = 3.6  # the caption's width
_NAMES_AT, _POINTS_AT = 0.44, 0.84  # of a cell's height
_LARGEST_FONT, _LETTER_WIDTH, _LINE_HEIGHT = 12.0, 0.6, 1.25
_STAYS, _MOVES = "#e9eef3", "#ffd9a8"


def _offset(floor: Indices) -> tuple[float, float]:
    """Return where the second plan starts: beside the first, or below a flat one."""
    rows, columns = floor.shape
    return (0.0, rows * _HEIGHT + _GAP) if columns > 2 * rows else (columns + _GAP, 0.0)


def plan_size(floor: Indices, result: Result) -> tuple[float, float]:
    """Return the width and the height of the drawing, in cells' widths."""
    right, down = _offset(floor) if result.problem.current else (0.0, 0.0)
    return max(right + floor.shape[1], _NARROWEST), down + floor.shape[
        0
    ] * _HEIGHT + _GAP + _CAPTION


def plot_floor_plans(result: Result, floor: Indices, title: str, axes: Axes) -> None:
    """Draw each plan with the same flows, and the facilities that move in another colour."""
    problem, changes = result.problem, result.changes
    assert result.assignment is not None
    plans = [((0.0, 0.0), result.assignment, "")]
    if changes:
        count = len(changes.moves)
        plans = [
            ((0.0, 0.0), np.array(problem.current), f"Today: {shown(changes.objective)}"),
            (
                _offset(floor),
                result.assignment,
                f"New: {count} move{'s' * (count != 1)}, in orange",
            ),
        ]
    width, height = plan_size(floor, result)
    axes.set(
        xlim=(-0.02, width + 0.02), ylim=(height - _GAP + 0.02, -_GAP), aspect="equal", title=title
    )
    axes.set_axis_off()
    box = (
        np.multiply(axes.get_position(original=True).size, axes.figure.bbox.size)
        * 72
        / axes.figure.dpi
    )
    cell = min(box[0] / width, box[1] / height)  # in points
    holders = [[np.flatnonzero(at == p) for p in range(floor.max() + 1)] for _, at, _ in plans]
    groups = [[problem.facilities[i] for i in group] for plan in holders for group in plan]
    size, letters = _font_for(groups, cell)
    for ((left, top), _, heading), plan in zip(plans, holders, strict=True):
        axes.text(left, top - 0.06, heading, va="bottom", size=min(_LARGEST_FONT, cell / 3))
        for (row, column), p in np.ndenumerate(floor):
            if p >= 0:
                x, y, names = (
                    left + column,
                    top + row * _HEIGHT,
                    [problem.facilities[i] for i in plan[p]],
                )
                has_mover = changes is not None and any(name in changes.moves for name in names)
                colour = _MOVES if has_mover else _STAYS if names else "white"
                axes.add_patch(Rectangle((x, y), 1, _HEIGHT, fc=colour, ec="0.3"))
                place = problem.locations[p][: int(letters * 1.3)]
                axes.text(
                    x + 0.04, y + 0.03, plot_text(place), va="top", size=0.7 * size, color="0.35"
                )
                label = "\n".join(map(plot_text, _lines(names, letters)))
                # The names stay legible where a flow passes behind them.
                backing = {"fc": colour, "ec": "none", "alpha": 0.7, "pad": 0.5}
                axes.text(
                    x + 0.5,
                    y + _NAMES_AT * _HEIGHT,
                    label,
                    ha="center",
                    va="center",
                    size=size,
                    bbox=backing,
                )
    if flows := MainFlows.of(problem):
        for corner, at, _ in plans:
            flows.draw(_points(floor, at) + corner, cell, axes)
        caption = flows.caption([at for _, at, _ in plans])
        axes.text(
            0,
            height - _GAP,
            caption,
            va="bottom",
            size=min(_LARGEST_FONT, cell / 9.5 * math.sqrt(width / _NARROWEST)),
        )


def _points(floor: Indices, at: Indices) -> Floats:
    """Return where each facility's flows end: below its name, and apart from its room-mates'."""
    points = np.zeros((len(at), 2))
    for (row, column), p in np.ndenumerate(floor):
        mates = np.flatnonzero(at == p)
        points[mates, 0] = column + np.arange(1, len(mates) + 1) / (len(mates) + 1)
        points[mates, 1] = (row + _POINTS_AT) * _HEIGHT
    return points


def _lines(names: list[str], letters: int) -> list[str]:
    bullet = "\u2022 " * (len(names) > 1)
    return [line for name in names for line in textwrap.wrap(bullet + printable(name), letters)]


def _font_for(groups: list[list[str]], cell: float) -> tuple[float, int]:
    """Return the largest font at which all names fit, and the letters in a line.

    Words stay whole, unless that would take a tiny font.
    """
    longest = max(
        (len(word) for names in groups for name in names for word in name.split()), default=1
    )
    letters = max(math.ceil(0.92 * cell / (_LETTER_WIDTH * _LARGEST_FONT)), min(longest, 18))
    while True:
        size = 0.92 * cell / (_LETTER_WIDTH * letters)
        lines = max(len(_lines(names, letters)) for names in groups)
        if lines * _LINE_HEIGHT * size <= 0.6 * _HEIGHT * cell:
            return size, letters
        letters += 1

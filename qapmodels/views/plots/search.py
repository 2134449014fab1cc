"""A search's tree, and how its bounds converge."""

from collections.abc import Iterable, Sequence
from typing import TypeAlias

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.ticker import MaxNLocator

from qapmodels.basics.digits import LAST_DIGITS, brief_bound
from qapmodels.basics.errors import InputError
from qapmodels.problem import Problem
from qapmodels.problem.square.subproblem import Placement
from qapmodels.solvers.results.result import Result
from qapmodels.solvers.root_bounds import RootBound
from qapmodels.solvers.search.nodes import Fate, NodeReport
from qapmodels.views.tree import VERDICTS, grow_tree, spread

_MARKERS = dict(zip(Fate, "o*sxXDv", strict=True))
_MOST_LABELLED = 40

Point: TypeAlias = tuple[float, float]


def plot_tree(reports: Iterable[NodeReport], axes: Axes, *, problem: Problem | None = None) -> None:
    """Draw the nodes that `solve` gave its ``callback``, by depth, marked by their fate.

    A small tree has its bounds and its branches labelled: with the problem's names, if it is given.
    """
    if (root := grow_tree(reports)) is None:
        raise InputError("there is no node to draw")
    points = {placed: (across, len(placed)) for placed, across in spread(root).items()}
    edges = [(points[placed[:-1]], point) for placed, point in points.items() if placed]
    axes.add_collection(LineCollection(edges, colors="0.7", linewidths=0.8, zorder=0))
    nodes, is_small = [node.report for node in root.walk()], len(points) <= _MOST_LABELLED
    for k, (fate, marker) in enumerate(_MARKERS.items()):
        if found := [points[report.placed] for report in nodes if report.fate is fate]:
            axes.plot(
                *np.transpose(found),
                marker,
                color=f"C{k}",
                ms=9 if is_small else 4,
                label=VERDICTS[fate],
            )
    maximize = _is_maximizing(nodes) if problem is None else problem.maximize
    for report in nodes if is_small else ():
        offset = (0, 9) if report.fate is Fate.BRANCHED else (0, -17)
        axes.annotate(
            brief_bound(report.bound, maximize=maximize, noise=LAST_DIGITS * abs(report.bound)),
            points[report.placed],
            offset,
            textcoords="offset points",
            ha="center",
        )
    for placed, (across, depth) in points.items():
        if placed and (is_small or depth == 1):
            _label_branch(axes, points[placed[:-1]], (across, depth), _branch(placed[-1], problem))
    depth = max(level for _, level in points.values())
    axes.set(xticks=[], yticks=range(depth + 1), ylim=(depth + 0.5, -0.4), ylabel="Depth")
    axes.legend(frameon=False, loc="upper center", bbox_to_anchor=(0.5, 0), ncols=4)
    axes.spines[["top", "right", "bottom"]].set_visible(False)


def _is_maximizing(nodes: Sequence[NodeReport]) -> bool:
    """Tell the sense from the reports: a node is split only if its bound beats the best cost."""
    split = (report for report in nodes if report.fate is Fate.BRANCHED)
    return any(report.bound > report.incumbent for report in split)


def _branch(placement: Placement, problem: Problem | None) -> str:
    i, p = placement
    if problem is None:
        return f"F{i + 1} at L{p + 1}"
    return f"{problem.padded_facilities[i]}\nat {problem.padded_locations[p]}"


def _label_branch(axes: Axes, tail: Point, head: Point, label: str) -> None:
    """Write along the edge, beneath the markers and the bounds."""
    (x, y), (dx, dy) = np.mean([tail, head], axis=0), np.subtract(head, tail)
    angle = np.degrees(np.arctan2(dy, dx)) + 180 * (dx <= 0)
    axes.text(
        x,
        y,
        label,
        size="x-small",
        zorder=1,
        ha="center",
        va="center",
        rotation=angle,
        rotation_mode="anchor",
        transform_rotates_text=True,
        parse_math=False,
        bbox={"facecolor": "white", "edgecolor": "none", "pad": 0.5},
    )


def plot_convergence(history: Sequence[Result], axes: Axes) -> None:
    """Draw the best cost and the bound over time.

    Parameters
    ----------
    history
        The results that `solve` passed to its ``progress``, in order. Add the final result.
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
    >>> history = []
    >>> result = qm.solve("data/clinic.json", progress=history.append)
    >>> figure, axes = plt.subplots()
    >>> qm.plots.plot_convergence([*history, result], axes)
    >>> [line.get_label() for line in axes.lines]
    ['Best assignment', 'Bound']
    """
    seconds = [result.seconds for result in history]
    for field, label, style in (("objective", "Best assignment", "o-"), ("bound", "Bound", "s--")):
        values = np.array([getattr(result, field) for result in history], dtype=np.float64)
        axes.step(seconds, values, style, where="post", label=label, markevery=[-1])
    axes.set(xlabel="Seconds", ylabel="Objective")
    _finish(axes)


def plot_penalty_steps(bound: RootBound, axes: Axes) -> None:
    """Draw a TDTSP bound at each subgradient step, and the best value so far.

    Parameters
    ----------
    bound
        A TDTSP bound from ``bounds(..., penalties="subgradient")``. The values of a maximization
        are drawn negated.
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
    >>> found = qm.bounds(qm.generate("example"), "tdtsp", penalties="subgradient")
    >>> figure, axes = plt.subplots()
    >>> qm.plots.plot_penalty_steps(found["tdtsp"], axes)
    >>> [line.get_label() for line in axes.lines]
    ['This step', 'Best so far']
    """
    values = [step.value for step in bound.steps]
    axes.plot(values, ".-", color="0.6", lw=0.8, label="This step")
    axes.step(range(len(values)), np.maximum.accumulate(values), where="post", label="Best so far")
    axes.set(xlabel="Step", ylabel="Bound")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    _finish(axes)


def _finish(axes: Axes) -> None:
    axes.legend(frameon=False)
    axes.spines[["top", "right"]].set_visible(False)

"""A search's tree, and how its bounds converge."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple, TypeAlias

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
from qapmodels.studies.validation.checked_node import CheckedNode
from qapmodels.views.nodes import bound_text, by_search, optimum_text
from qapmodels.views.tree import VERDICTS, grow_tree, spread

_MARKERS = dict(zip(Fate, "o*sxXDv", strict=True))
_MOST_LABELLED = 40

Point: TypeAlias = tuple[float, float]


class _Labelled(NamedTuple):
    """A node, with what is written beside it and along the branch that leads to it."""

    report: NodeReport
    values: str
    branch: str
    has_failed: bool = False


def plot_tree(
    reports: Iterable[NodeReport] | Iterable[CheckedNode],
    axes: Axes,
    *,
    problem: Problem | None = None,
) -> None:
    """Draw a search's nodes by depth, marked by their fate.

    A tree of up to 40 nodes has its bounds and its branches labelled.

    Parameters
    ----------
    reports
        The nodes that `solve` gave its ``callback``. Or those of one search in `Validation.nodes`:
        then each shows its optimum below its bound, and one that failed has a red ring.
    axes
        The matplotlib ``Axes`` to draw on.
    problem
        The problem that `solve` was given, for its names on the branches.

    Returns
    -------
    None
        The picture is on ``axes``.

    Examples
    --------
    >>> import qapmodels as qm
    >>> import matplotlib.pyplot as plt
    >>> validation = qm.validate("data/clinic.json", bounds="tdtsp", engine="pyomo", nodes=True)
    >>> figure, axes = plt.subplots()
    >>> qm.plots.plot_tree(validation.nodes, axes)
    >>> axes.texts[0].get_text().splitlines()
    ['3064', '[3381]']
    """
    given = list(reports)
    checked = [node for node in given if isinstance(node, CheckedNode)]
    if checked:
        nodes = _label_checked(checked)
        axes.set_title("Each node's bound, and below it [its optimum]", size="medium")
    else:
        nodes = _label_reports([node for node in given if isinstance(node, NodeReport)], problem)
    if (root := grow_tree(node.report for node in nodes)) is None:
        raise InputError("there is no node to draw")
    points = {placed: (across, len(placed)) for placed, across in spread(root).items()}
    edges = [(points[placed[:-1]], point) for placed, point in points.items() if placed]
    axes.add_collection(LineCollection(edges, colors="0.7", linewidths=0.8, zorder=0))
    is_small = len(points) <= _MOST_LABELLED
    for k, (fate, marker) in enumerate(_MARKERS.items()):
        if found := [points[node.report.placed] for node in nodes if node.report.fate is fate]:
            size = 9 if is_small else 4
            axes.plot(*np.transpose(found), marker, color=f"C{k}", ms=size, label=VERDICTS[fate])
    if failed := [points[node.report.placed] for node in nodes if node.has_failed]:
        axes.plot(*np.transpose(failed), "o", ms=16, mfc="none", mec="red", label="failed")
    for node in nodes:
        placed = node.report.placed
        if is_small:
            _label_node(axes, points[placed[:-1]], points[placed], node)
        if placed and (is_small or len(placed) == 1):
            _label_branch(axes, points[placed[:-1]], points[placed], node.branch)
    depth = max(level for _, level in points.values())
    axes.set(xticks=[], yticks=range(depth + 1), ylim=(depth + 0.5, -0.5), ylabel="Depth")
    axes.legend(frameon=False, loc="upper center", bbox_to_anchor=(0.5, 0), ncols=4)
    axes.spines[["top", "right", "bottom"]].set_visible(False)


def _label_reports(reports: Sequence[NodeReport], problem: Problem | None) -> list[_Labelled]:
    maximize = _is_maximizing(reports) if problem is None else problem.maximize
    nodes = []
    for report in reports:
        bound = brief_bound(report.bound, maximize=maximize, noise=LAST_DIGITS * abs(report.bound))
        branch = _branch(report.placed[-1], problem) if report.placed else ""
        nodes.append(_Labelled(report, bound, branch))
    return nodes


def _label_checked(rows: Sequence[CheckedNode]) -> list[_Labelled]:
    if len(searches := by_search(rows)) > 1:
        raise InputError(
            f"these are the nodes of {len(searches)} searches, and a tree shows one: "
            "keep those of one `engine` and one `method`"
        )
    listed = {row.placements for row in rows}
    if any(placed[:-1] not in listed for placed in listed):
        raise InputError("a sample of nodes forms no tree: validate without `samples`")
    nodes = []
    for row in rows:
        report = NodeReport(row.placements, row.fate, row.bound, incumbent=math.nan)
        values = f"{bound_text(row)}\n[{optimum_text(row)}]"
        branches = [f"{facility}\nat {location}" for facility, location in row.placed.items()]
        branch = branches[-1] if branches else ""
        nodes.append(_Labelled(report, values, branch, row.outcome == "failed"))
    return nodes


def _is_maximizing(nodes: Sequence[NodeReport]) -> bool:
    """Tell the sense from the reports: a node is branched only if its bound beats the best cost."""
    branched = (report for report in nodes if report.fate is Fate.BRANCHED)
    return any(report.bound > report.incumbent for report in branched)


def _branch(placement: Placement, problem: Problem | None) -> str:
    i, p = placement
    if problem is None:
        return f"F{i + 1} at L{p + 1}"
    return f"{problem.padded_facilities[i]}\nat {problem.padded_locations[p]}"


def _label_node(axes: Axes, parent: Point, point: Point, node: _Labelled) -> None:
    """Write where no branch runs: below a leaf, and else on the side away from the parent."""
    if node.report.fate is not Fate.BRANCHED:
        offset, across, down = (0, -8), "center", "top"
    elif point[0] < parent[0]:
        offset, across, down = (-7, 0), "right", "bottom"
    else:
        offset, across, down = (7, 0), "left", "bottom"
    axes.annotate(node.values, point, offset, textcoords="offset points", ha=across, va=down)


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

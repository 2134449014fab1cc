"""A comparison as pictures."""

from collections.abc import Iterator
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, NullFormatter, PercentFormatter

from qapmodels.studies.comparison.results import Comparison
from qapmodels.studies.comparison.row import Row
from qapmodels.studies.comparison.summary import by_method, proof_seconds
from qapmodels.views.text import plot_text

_MARKERS = "osD^vP*X<>hp"
_LINES = ("-", "--", "-.", ":")
_SHORTEST = 1e-3  # seconds; shorter times are noise


def plot_root_gaps(comparison: Comparison, axes: Axes) -> None:
    """Draw each run's root gap against the time that its root bound took.

    Parameters
    ----------
    comparison
        A result of `compare`.
    axes
        The matplotlib ``Axes`` to draw on.

    Returns
    -------
    None
        The picture is on ``axes``. Call ``axes.legend()`` to name the methods.

    Examples
    --------
    >>> import qapmodels as qm
    >>> import matplotlib.pyplot as plt
    >>> comparison = qm.compare("data/report_example.json", bounds=["lap"], milps=["lawler"])
    >>> figure, axes = plt.subplots()
    >>> qm.plots.plot_root_gaps(comparison, axes)
    >>> [line.get_label() for line in axes.lines]
    ['lawler', 'lap']
    """
    for rows, style in _by_method(comparison):
        measured = [row for row in rows if row.root_gap is not None and row.root_seconds]
        seconds, gaps = [r.root_seconds for r in measured], [r.root_gap for r in measured]
        style["linestyle"] = "none"
        axes.plot(np.array(seconds), np.array(gaps), clip_on=False, **style)
    axes.set(xscale="log", xlabel="Seconds for the root bound", ylabel="Root gap")
    axes.set_title("Root gap against time")
    _finish(axes)


def plot_performance_profile(comparison: Comparison, axes: Axes) -> None:
    """Draw a Dolan-Moré performance profile.

    For each method, it shows the share of instances solved within a factor of the fastest time.

    Parameters
    ----------
    comparison
        A result of `compare`.
    axes
        The matplotlib ``Axes`` to draw on.

    Returns
    -------
    None
        The picture is on ``axes``. Call ``axes.legend()`` to name the methods.

    Examples
    --------
    >>> import qapmodels as qm
    >>> import matplotlib.pyplot as plt
    >>> comparison = qm.compare("data/report_example.json", bounds=["lap"], milps=["lawler"])
    >>> figure, axes = plt.subplots()
    >>> qm.plots.plot_performance_profile(comparison, axes)
    >>> [line.get_label() for line in axes.lines]
    ['lawler', 'lap']
    """
    fastest: dict[tuple[str, int], float] = {}
    for row in comparison.rows:
        contest = row.instance, row.seed
        fastest[contest] = min(_proof_seconds(row), fastest.get(contest, np.inf))

    def ratios(rows: list[Row]) -> list[float]:
        proved = (row for row in rows if _proof_seconds(row) < np.inf)
        return sorted(_proof_seconds(row) / fastest[row.instance, row.seed] for row in proved)

    right = 2 * max(ratios(list(comparison.rows)), default=1.0)
    for rows, style in _by_method(comparison):
        steps = ratios(rows)
        shares = np.array([0, *range(1, len(steps) + 1), len(steps)]) / len(fastest)
        marked = list(range(1, len(steps) + 1))
        axes.step(
            [1, *steps, right], shares, where="post", markevery=marked, clip_on=False, **style
        )
    axes.set(xscale="log", xlim=(1, right), ylim=(-0.02, 1.02), title="Performance profile")
    axes.set(xlabel="Time, as a multiple of the fastest method's", ylabel="Instances proved")
    _finish(axes)


def comparison_figure(comparison: Comparison) -> Figure:
    """Return both pictures side by side, with one legend."""
    figure = Figure(figsize=(12, 4.5), layout="constrained")
    gaps, profile = figure.subplots(1, 2)
    plot_root_gaps(comparison, gaps)
    plot_performance_profile(comparison, profile)
    lines = profile.get_lines()
    labels = [str(line.get_label()) for line in lines]
    figure.legend(
        lines,
        labels,
        loc="outside right center",
        frameon=False,
        handlelength=3.5,
        ncols=1 + len(lines) // 19,
    )
    return figure


def _proof_seconds(row: Row) -> float:
    return max(proof_seconds(row), _SHORTEST)


def _by_method(comparison: Comparison) -> Iterator[tuple[list[Row], dict[str, Any]]]:
    """Yield each method's rows and style. Markers and lines differ, and not colours alone."""
    methods = by_method(row for row in comparison.rows if row.was_run)
    for k, (method, marker, line) in enumerate(zip(methods, cycle(_MARKERS), cycle(_LINES))):
        style = {"color": f"C{k}", "marker": marker, "linestyle": line, "markerfacecolor": "none"}
        yield methods[method], {**style, "label": plot_text(method)}


def _finish(axes: Axes) -> None:
    axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    low, high = axes.get_xlim()
    few_decades = FuncFormatter(lambda value, _: f"{value:g}" if f"{value:e}"[0] in "25" else "")
    axes.xaxis.set_minor_formatter(few_decades if high / low < 100 else NullFormatter())
    axes.yaxis.set_major_formatter(PercentFormatter(1.0))
    axes.grid(alpha=0.3)
    axes.spines[["top", "right"]].set_visible(False)

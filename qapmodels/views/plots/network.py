"""The phase network as a picture."""

from collections import Counter
from itertools import pairwise

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from qapmodels.basics.digits import brief, brief_bound
from qapmodels.io import ProblemLike, as_problem
from qapmodels.solvers.bounds.picard_queyranne.network import (
    END,
    ORIGIN,
    Vertex,
    shortest_paths,
)
from qapmodels.studies.building.penalties import GivenPenalties, penalties_by_index
from qapmodels.studies.building.tables import phase_network
from qapmodels.views.text import plot_text


def plot_network(
    problem: ProblemLike,
    axes: Axes,
    *,
    bound: str = "tdtsp",
    penalties: GivenPenalties | None = None,
) -> None:
    """Draw the phase network, with its shortest path and the facilities that it repeats or misses.

    Parameters
    ----------
    problem
        A problem, or the path of an instance.
    axes
        Where to draw.
    bound
        "tdtsp" or "tdtsp-triangular".
    penalties
        By facility name or index, as in the ``steps`` of a TDTSP bound. The others are 0.

    Returns
    -------
    None

    Examples
    --------
    >>> import qapmodels as qm
    >>> from matplotlib.figure import Figure
    >>> axes = Figure().subplots()
    >>> qm.plots.plot_network(qm.generate("example"), axes, penalties={"3": 0.5})
    >>> axes.get_title()
    'The shortest path of tdtsp gives the bound 16'
    """
    problem = as_problem(problem)
    charged = penalties_by_index(problem, {} if penalties is None else penalties)
    root, network = problem.root, phase_network(problem, bound)
    facilities = network.graph["facilities"]
    value, path = min(shortest_paths(network, charged).values())
    visits = Counter(facility for facility, _ in path)

    def point(node: Vertex) -> tuple[float, float]:
        row = (root.size - 1) / 2 if isinstance(node, str) else facilities.index(node[0])
        return network.nodes[node]["phase"], row

    arcs = [(point(tail), point(head)) for tail, head in network.edges]
    axes.add_collection(LineCollection(arcs, colors="0.85", linewidths=0.8, zorder=0))
    axes.plot(
        *np.transpose([point(node) for node in network]), "o", color="0.4", mfc="white", zorder=1
    )
    stops: list[Vertex] = [ORIGIN, *path, END]
    axes.plot(*np.transpose([point(node) for node in stops]), "o-", color="C0", lw=2.5, ms=8)
    for node in (node for node in path if visits[node[0]] > 1):
        axes.plot(*point(node), "s", color="C3", ms=11)
    for arc in pairwise(stops):
        x, y = np.mean([point(node) for node in arc], axis=0)
        label = brief(network.edges[arc]["length"])
        axes.text(
            x, y, label, ha="center", va="center", bbox={"fc": "white", "ec": "none", "pad": 1}
        )

    marks = {
        i: {0: " (missing)", 1: ""}.get(visits[i], f" ({visits[i]} visits)") for i in facilities
    }
    rows = [plot_text(problem.padded_facilities[i]) + marks[i] for i in facilities]
    columns = [plot_text(problem.padded_locations[p]) for p in root.locations]
    axes.set_xticks(range(-1, root.size + 1), [ORIGIN, *columns, END])
    axes.set_yticks(range(root.size), rows)
    axes.set(xlabel="Location", ylabel="Facility", ylim=(root.size - 0.6, -0.4))
    maximize, noise = problem.maximize, problem.precision.noise
    text = brief_bound(problem.sign * value + 0.0, maximize=maximize, noise=noise)
    axes.set_title(f"The shortest path of {bound} gives the bound {text}")
    axes.tick_params(length=0)
    axes.spines[:].set_visible(False)

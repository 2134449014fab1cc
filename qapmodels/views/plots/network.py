"""The phase network as a picture."""

from collections import Counter
from itertools import pairwise

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from qapmodels.basics.digits import brief, brief_bound
from qapmodels.basics.errors import InputError, require_choice
from qapmodels.problem import Problem
from qapmodels.solvers.bounds.picard_queyranne.network import (
    END,
    ORIGIN,
    Penalties,
    Vertex,
    build_network,
    shortest_paths,
)
from qapmodels.solvers.engines.loading import load_cost_tables
from qapmodels.solvers.runtime.deadline import Deadline
from qapmodels.studies.export.choices import NETWORK_MODELS
from qapmodels.views.text import plot_text


def plot_network(
    problem: Problem, axes: Axes, *, bound: str = "tdtsp", penalties: Penalties | None = None
) -> None:
    """Draw the network in phases, with its shortest path and the facilities that it misuses.

    ``penalties`` are by facility index, as in the ``steps`` of a TDTSP bound.
    """
    require_choice("network", bound, NETWORK_MODELS)
    if not (root := problem.root).feasible:
        raise InputError("there is no network: the fixed and forbidden pairs admit no assignment")
    network = build_network(root, *load_cost_tables(bound).arcs(root, Deadline()))
    facilities = network.graph["facilities"]
    charged = {i: (penalties or {}).get(i, 0.0) for i in facilities}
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

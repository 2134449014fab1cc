"""Solve the LPs of a phase network through their Pyomo models.

All networks of one size share the model of the complete network. An arc that a network lacks
carries no flow.
"""

import networkx as nx
import numpy as np

from qapmodels.basics.arrays import Floats, off_diagonal
from qapmodels.solvers.backends.highs_lp import LpSolver, StandardForm
from qapmodels.solvers.bounds.picard_queyranne.network import (
    END,
    ORIGIN,
    Path,
    Penalties,
    Vertex,
    complete_network,
)
from qapmodels.solvers.bounds.picard_queyranne.shape_cache import for_shape
from qapmodels.solvers.bounds.picard_queyranne.tdtsp_model import (
    build_shortest_path,
    build_visit_lp,
)
from qapmodels.solvers.parameters import parameters
from qapmodels.solvers.runtime.deadline import Deadline

_OPTIONS = {"simplex": {"solver": "simplex", "presolve": "off"}, "ipm": {"solver": "ipm"}}


def solve_visit_lp(network: nx.DiGraph, deadline: Deadline) -> tuple[float, Path, Floats]:
    """Return the optimum, a path that carries flow, and the dual of each facility's one visit."""
    arcs = _Arcs(network)
    method = "simplex" if len(network) < parameters().pyomo.least_nodes_for_ipm else "ipm"
    solver = for_shape(_visit_solver, arcs.size, method, deadline=deadline)
    solver.allow(arcs.exist)
    value = solver.minimize(arcs.lengths, deadline)
    return value, arcs.follow(solver.values()), solver.duals()


class ShortestPathLp:
    """The shortest-path LP of one network, at any penalties."""

    def __init__(self, network: nx.DiGraph) -> None:
        self._arcs = _Arcs(network)

    def solve(self, penalties: Penalties, deadline: Deadline) -> tuple[float, Path]:
        """Return the optimum and its path."""
        arcs = self._arcs
        per_visit = np.array([penalties[facility] for facility in arcs.facilities])
        solver = for_shape(_shortest_path_solver, arcs.size, deadline=deadline)
        solver.allow(arcs.exist)
        value = solver.minimize(arcs.lengths + arcs.on_entering(per_visit), deadline)
        return value - float(per_visit.sum()), arcs.follow(solver.values())


class _Arcs:
    """A network's arcs as vectors, in the order of the complete network's arcs.

    That order is by phase, then by tail, then by head.
    """

    def __init__(self, network: nx.DiGraph) -> None:
        self.facilities, self.locations = network.graph["facilities"], network.graph["locations"]
        self.size = size = len(self.facilities)
        # In the table ``[t, i, j]``, the origin and the end stand in for the first facility.
        self._in_table = np.zeros((size + 1, size, size), dtype=np.bool_)
        self._in_table[0, 0, :] = self._in_table[size, :, 0] = True
        self._in_table[1:size] = off_diagonal(size)

        row_of: dict[Vertex, int] = {ORIGIN: 0, END: 0}
        for i, facility in enumerate(self.facilities):
            row_of |= {(facility, location): i for location in self.locations}
        table = np.full(self._in_table.shape, np.inf)
        for tail, heads in network.adjacency():
            t, i = network.nodes[tail]["phase"] + 1, row_of[tail]
            for head, arc in heads.items():
                table[t, i, row_of[head]] = arc["length"]
        lengths = table[self._in_table]
        self.exist = np.isfinite(lengths)
        self.lengths = np.where(self.exist, lengths, 0.0)

    def on_entering(self, per_visit: Floats) -> Floats:
        """Return what each arc pays for visiting the facility at its head."""
        table = np.zeros(self._in_table.shape)
        table[:-1] = per_visit
        return table[self._in_table]

    def follow(self, flow: Floats) -> Path:
        """Return the path that follows the largest flow out of each node."""
        table = np.full(self._in_table.shape, -np.inf)
        table[self._in_table] = np.where(self.exist, flow, -np.inf)
        path, i = [], 0
        for t, location in enumerate(self.locations):
            i = int(table[t, i].argmax())
            path.append((self.facilities[i], location))
        return tuple(path)


def _visit_solver(size: int, method: str) -> LpSolver:
    model = build_visit_lp(complete_network(size))
    form = StandardForm.of(model, model.flow.values(), model.visit_once.values())
    return LpSolver(form, _OPTIONS[method])


def _shortest_path_solver(size: int) -> LpSolver:
    model = build_shortest_path(complete_network(size))
    return LpSolver(StandardForm.of(model, model.flow.values(), []), _OPTIONS["simplex"])

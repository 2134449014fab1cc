"""The report's cost tables as arrays, and its phase network as a graph."""

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from qapmodels.basics.arrays import Floats
from qapmodels.basics.errors import InputError, require_choice
from qapmodels.io import ProblemLike, as_problem
from qapmodels.models.catalogue import check_nonzeros
from qapmodels.problem import Problem
from qapmodels.problem.square.subproblem import Subproblem
from qapmodels.solvers.bounds.picard_queyranne.charging import CostTables
from qapmodels.solvers.bounds.registry import (
    BOUNDS,
    ILAP,
    LAP,
    TDTSP,
    TRIANGULAR_TDTSP,
    BoundKind,
    find_bound,
)
from qapmodels.solvers.engines.loading import available_engines, load_cost_tables
from qapmodels.solvers.runtime.deadline import Deadline

if TYPE_CHECKING:
    from networkx import DiGraph

NETWORKS = tuple(name for name, kind in BOUNDS.items() if kind.has_network)


def phase_network(problem: ProblemLike, bound: str = "tdtsp") -> "DiGraph":
    """Return the phase network of the time-dependent TSP, which has one phase per location.

    A path from "origin" to "end" picks a facility for each location, and is an assignment if no
    facility repeats. Its length is then at most that assignment's cost.

    Parameters
    ----------
    problem
        A problem, or the path of an instance. For a node of a search, see `node_problem`.
    bound
        "tdtsp" for the report's full costs, or "tdtsp-triangular" for its triangular ones.

    Returns
    -------
    networkx.DiGraph
        Each allowed placement of a free facility is a node ``(i, p)``, with its ``phase`` and the
        names of its ``facility`` and its ``location``. Each arc has a ``length``, and those out of
        the origin carry what the fixed facilities cost among themselves. A maximization is negated.
        The network knows no pair rules and no limit on moves.

    Examples
    --------
    >>> import networkx as nx
    >>> import qapmodels as qm
    >>> network = qm.phase_network(qm.generate("example"))
    >>> nx.shortest_path_length(network, "origin", "end", "length", method="bellman-ford")
    16.0
    """
    problem = as_problem(problem)
    require_choice("network", bound, NETWORKS)
    check_tables(problem, BOUNDS[bound])
    return network_of(problem, BOUNDS[bound])


def network_of(problem: Problem, kind: BoundKind, engine: str | None = None) -> "DiGraph":
    from qapmodels.solvers.bounds.picard_queyranne.network import build_network

    root = problem.root
    tables = load_cost_tables(kind, engine or engine_for_tables(root, kind))
    network = build_network(root, *tables.arcs(root, Deadline()))
    facilities, locations = problem.padded_facilities, problem.padded_locations
    for node, attributes in network.nodes(data=True):
        if not isinstance(node, str):
            attributes.update(facility=facilities[node[0]], location=locations[node[1]])
    return network


class ReportTables:
    """The report's tables for one problem. Each is computed when it is first read.

    Rows are the free facilities, and columns the free locations. An entry is infinite where the
    placement is not allowed. A maximization is negated.

    Attributes
    ----------
    facilities, locations
        The names of the rows and of the columns. Dummy facilities fill any spare locations.
    constant
        What the fixed facilities cost among themselves. Every bound adds it.
    b
        ``b[i,p]`` is the least that facility ``i`` can be charged at location ``p``. This is the
        Gilmore-Lawler cost table, and the report's Table IV.
    b_prime
        The same for triangular costs: the report's ``b'``, in its Table VI.
    arcs
        ``arcs[t,i,j]`` is the length of the arc from ``i`` at location ``t`` to ``j`` at ``t + 1``,
        as in Table VIII. The arcs from the last location to the end are ``b[:, -1]``.
    triangular_arcs
        The same for triangular costs, as in Table X. The last arcs are ``b_prime[:, -1]``.
    """

    def __init__(self, problem: Problem) -> None:
        check_tables(problem, LAP)
        self._problem, root = problem, problem.root
        self.facilities = tuple(problem.padded_facilities[i] for i in root.facilities)
        self.locations = tuple(problem.padded_locations[p] for p in root.locations)
        self.constant = root.constant

    @cached_property
    def b(self) -> Floats:
        return self._placements(LAP)

    @cached_property
    def b_prime(self) -> Floats:
        return self._placements(ILAP)

    @cached_property
    def arcs(self) -> Floats:
        return self._arcs(TDTSP)

    @cached_property
    def triangular_arcs(self) -> Floats:
        return self._arcs(TRIANGULAR_TDTSP)

    def _tables(self, kind: BoundKind) -> CostTables:
        check_tables(self._problem, kind)
        return load_cost_tables(kind, engine_for_tables(self._problem.root, kind))

    def _placements(self, kind: BoundKind) -> Floats:
        root = self._problem.root
        return np.where(root.allowed, self._tables(kind).placements(root, Deadline()), np.inf)

    def _arcs(self, kind: BoundKind) -> Floats:
        root = self._problem.root
        arcs, _ = self._tables(kind).arcs(root, Deadline())
        by_phase = root.allowed.T
        exists = by_phase[:-1, :, None] & by_phase[1:, None, :] & ~np.eye(root.size, dtype=np.bool_)
        return np.where(exists, arcs, np.inf)

    def __repr__(self) -> str:
        size = len(self.facilities)
        return f"<ReportTables of size {size}: b, b_prime, arcs, triangular_arcs>"


def cost_tables(problem: ProblemLike) -> ReportTables:
    """Return the report's tables ``b`` and ``b'``, and its arc lengths, as NumPy arrays.

    Parameters
    ----------
    problem
        A problem, or the path of an instance. For a node of a search, see `node_problem`.

    Returns
    -------
    ReportTables
        It has the arrays ``b``, ``b_prime``, ``arcs`` and ``triangular_arcs``.

    Examples
    --------
    The Gilmore-Lawler bound is the optimum of the linear assignment problem on ``b``.

    >>> import qapmodels as qm
    >>> from scipy.optimize import linear_sum_assignment
    >>> b = qm.cost_tables(qm.generate("example")).b
    >>> float(b[linear_sum_assignment(b)].sum())
    13.0
    """
    return ReportTables(as_problem(problem))


def check_tables(problem: Problem, kind: BoundKind, name: str | None = None) -> None:
    """Refuse a problem for which a bound has no model, or one that would not fit in memory."""
    name, root = name or kind.name, problem.root
    if not root.feasible:
        raise InputError(f"there is no {name}: the rules admit no assignment")
    find_bound(kind, root)
    check_nonzeros(name, 3 * root.size**3 if kind.has_network else 2 * root.size**2, root)


def engine_for_tables(root: Subproblem, kind: BoundKind) -> str:
    """Both engines give the same tables, and small ones are not worth a compilation."""
    return available_engines()[0] if root.size > kind.largest_modelled else "pyomo"

"""The time-dependent TSP as one unit of flow through the phase network.

    minimize    sum(length[a] flow[a]) + sum(penalty[i] (visits(i) - 1))
    subject to  one unit leaves the origin, and flow is conserved at every placement
                visits(i) == 1     for every facility i
                flow binary

where ``visits(i)`` is the flow into the nodes of facility ``i``. Three models follow:

=========================  =========  ==========  =======  ==============================
builder                    penalties  one visit   flow     optimum
=========================  =========  ==========  =======  ==============================
``build_shortest_path``    mutable    no          >= 0     a bound at the given penalties
``build_visit_lp``         none       yes         >= 0     that bound at the best ones
``build_exact_tdtsp``      none       yes         binary   the shortest permutation
=========================  =========  ==========  =======  ==============================

Source: Picard and Queyranne (1976), section 3.
"""

import networkx as nx
import pyomo.environ as pyo

from qapmodels.models.expressions import Expression, Model
from qapmodels.solvers.bounds.picard_queyranne.network import END, ORIGIN


def build_shortest_path(network: nx.DiGraph) -> Model:
    """Return the shortest-path LP, with a mutable ``penalty`` per facility that starts at 0."""
    model = _unit_flow(network, "tdtsp_shortest_path")
    model.penalty = pyo.Param(model.facilities, initialize=0.0, mutable=True)

    @model.Objective(doc="Length, plus a penalty per visit, less a refund of one visit each.")
    def total_cost(m: Model) -> Expression:
        return m.length + sum(m.penalty[i] * (m.visits[i] - 1) for i in m.facilities)

    return model


def build_visit_lp(network: nx.DiGraph) -> Model:
    """Return the LP with one visit per facility. Its duals, negated, are the best penalties."""
    model = _unit_flow(network, "tdtsp_visit_lp")

    @model.Constraint(model.facilities, doc="Every facility is visited once.")
    def visit_once(m: Model, i: int) -> Expression:
        return m.visits[i] == 1

    model.total_cost = pyo.Objective(expr=model.length)
    return model


def build_exact_tdtsp(network: nx.DiGraph) -> Model:
    """Return the binary program whose optimum is the shortest path that is a permutation."""
    model = build_visit_lp(network)
    model.name = "tdtsp_exact"
    model.flow.domain = pyo.Binary
    return model


def _unit_flow(network: nx.DiGraph, name: str) -> Model:
    model = pyo.ConcreteModel(name)
    model.facilities = pyo.Set(initialize=network.graph["facilities"])
    model.placements = pyo.Set(initialize=[node for node in network if node not in (ORIGIN, END)])
    model.arcs = pyo.Set(initialize=list(network.edges), dimen=None)
    model.flow = pyo.Var(
        model.arcs,
        domain=pyo.NonNegativeReals,
        doc="flow[i,p,j,q] is on the arc from facility i at location p to j at the next one, q.",
    )

    flow = dict(zip(network.edges, model.flow.values(), strict=True))
    inflow = {node: sum(flow[arc] for arc in network.in_edges(node)) for node in network}
    outflow = {node: sum(flow[arc] for arc in network.out_edges(node)) for node in network}

    model.leave_origin = pyo.Constraint(expr=outflow[ORIGIN] == 1, doc="One unit sets out.")

    @model.Constraint(model.placements, doc="What enters a node leaves it.")
    def conserve_flow(m: Model, i: int, p: int) -> Expression:
        if network.degree((i, p)) == 0:  # forbidden pairs can cut a node off
            return pyo.Constraint.Skip
        return inflow[i, p] == outflow[i, p]

    @model.Expression(model.facilities, doc="How often the flow visits a facility.")
    def visits(m: Model, i: int) -> Expression:
        return sum(inflow[i, p] for p in network.graph["locations"] if (i, p) in network)

    @model.Expression(doc="The length of the flow's arcs.")
    def length(m: Model) -> Expression:
        return sum(length * flow[tail, head] for tail, head, length in network.edges(data="length"))

    return model

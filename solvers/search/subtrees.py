"""The task of a worker in another process: to explore a subtree for a while."""

from collections.abc import Callable
from dataclasses import replace

from qapmodels.basics.arrays import Indices
from qapmodels.solvers.results.incumbent import Incumbent
from qapmodels.solvers.runtime.deadline import Deadline
from qapmodels.solvers.search.engine import Engine, Exploration
from qapmodels.solvers.search.frontier import Frontier
from qapmodels.solvers.search.nodes import Node, NodeReport, closed_unbuilt
from qapmodels.solvers.search.plan import SearchPlan

NewEngine = Callable[[SearchPlan, int, Deadline], Engine]
"""Makes an engine for so many workers. It must be a function that workers can import."""


def explore_subtree(
    plan: SearchPlan, engine: Engine, node: Node, cost: float, budget: int, seconds: float
) -> Exploration:
    """Search depth first below a node, until the time is spent or an assignment beats the cost."""
    frontier, best, clock = Frontier("depth-first"), Incumbent(plan.problem), Deadline()
    reports: list[NodeReport] = []
    proof: list[bytes] = []
    runners_up: list[Indices] = []
    frontier.push(node)
    nodes = 0
    while frontier and nodes < budget:
        # Deep nodes are too small to be worth a task each, so they get some more time.
        is_deep = len(frontier.peek().placed) > len(node.placed) + 1
        if clock.elapsed > seconds * (1.5 if is_deep else 1) and frontier.peek() is not node:
            break
        taken, incumbent = frontier.pop(), min(cost, best.cost)
        if taken.bound >= plan.precision.cutoff(incumbent):
            if plan.tracing:
                reports.append(closed_unbuilt(taken, incumbent))
            continue
        exploration = engine.explore(taken, incumbent, budget - nodes if seconds else 1)
        best.offer(exploration.assignment)
        nodes += exploration.nodes
        reports += exploration.reports if plan.tracing else ()
        proof.append(exploration.proof)
        runners_up += exploration.runners_up
        for child in exploration.open:
            frontier.push(child)
        if exploration.assignment is not None and best.cost < cost:
            break  # every other worker can use it
    still_open = [_for_sending(plan, left) for left in frontier]
    return Exploration(
        still_open, best.assignment, nodes, reports, proof=b"".join(proof), runners_up=runners_up
    )


def _for_sending(plan: SearchPlan, node: Node) -> Node:
    """Keep the warm starts that are worth sending: a few penalties, and the DNN bound's."""
    if plan.engine == "pyomo":
        return node
    return replace(node, inherited=None, warm=None if node.work_budget > 0 else node.warm)

"""Nodes below which a limit on moves leaves so few layouts that all can be tried."""

from collections.abc import Callable, Iterator

import numpy as np

from qapmodels.basics.arrays import Floats, Indices, off_diagonal
from qapmodels.problem import Problem
from qapmodels.problem.square.costs import FourIndex, KoopmansBeckmann, QuadraticCosts
from qapmodels.problem.square.rules import SquareRules
from qapmodels.solvers.engines.compiled.workspace import new_costs
from qapmodels.solvers.kernels.common.state import ABORT
from qapmodels.solvers.kernels.search.moves import MOVE, Chain, next_layout
from qapmodels.solvers.results.incumbent import new_incumbent
from qapmodels.solvers.search.engine import Exploration
from qapmodels.solvers.search.nodes import Fate, Node, NodeReport
from qapmodels.solvers.search.plan import SearchPlan


class MoveEnumeration:
    """Any number of threads may explore at once."""

    def __init__(self, problem: Problem, request: Indices) -> None:
        self._problem, self._request, self._home = problem, request, np.array(problem.current)
        (count, size), (costs, table) = problem.costs.shape, _payable_costs(problem)
        pairs = SquareRules.of(problem.clashing_locations(), np.zeros((count, size), np.bool_), 0)
        self._costs = new_costs(costs, pairs)
        self._current_cost = table[np.arange(count), self._home].sum() + costs.total(self._home)
        for j, q in enumerate(self._home):
            others = np.arange(count) != j
            table[others] += (costs.outgoing(j, q) + costs.incoming(j, q))[others]
        self._alone = table - table[np.arange(count), self._home, None]

    def explore(self, plan: SearchPlan, node: Node, incumbent: float) -> Exploration:
        """Try all layouts below a node but the current one, which the incumbent starts from."""
        problem = self._problem
        best = new_incumbent(problem, plan.best)

        def cutoff() -> float:
            return plan.precision.cutoff(min(incumbent, best.cost))

        for layout in self.layouts(node, cutoff):
            best.offer(problem.to_square(layout))
        if self._request[0] == ABORT:
            return Exploration([node], best.assignment)
        cost = min(incumbent, best.cost)
        reports = [NodeReport(node.placed, Fate.PRUNED, cost, cost)] if plan.tracing else []
        runners_up = [assignment for _, assignment in best.pool[1:]]
        return Exploration((), best.assignment, 1, reports, runners_up=runners_up)

    def layouts(self, node: Node, cutoff: Callable[[], float]) -> Iterator[Indices]:
        chain, depth = self._chain(node), 0
        while (depth := next_layout(self._costs, chain, depth, cutoff(), self._request)) >= 0:
            yield chain.at

    def _chain(self, node: Node) -> Chain:
        problem, home = self._problem, self._home
        (count, size), slots = problem.costs.shape, problem.slots.location
        allowed, room = problem.allowed_locations(), np.bincount(slots, minlength=size + 1)
        for i, slot in node.placed:
            if i < count:
                allowed[i] = np.arange(size) == slots[slot]
            else:
                room[slots[slot]] -= 1
        berth = np.where(allowed[np.arange(count), home], home, size)
        allowed[np.arange(count), home] = False
        room -= np.bincount(berth, minlength=size + 1)
        most_moves = problem.square.rules.spare_moves if problem.square.rules else 0
        moves = np.zeros(most_moves + 1, MOVE)
        moves[0] = -1, -1, -1, -room[room < 0].sum(), self._current_cost
        return Chain(
            self._alone, allowed, home, berth, room, home.copy(), np.full(count, -1), moves
        )


def _payable_costs(problem: Problem) -> tuple[QuadraticCosts, Floats]:
    """Return the quadratic and the linear costs by location, with 0 for what no layout pays.

    A chain of moves passes through overfull locations, and the current layout may break a rule.
    A huge cost there would be added and taken off again, and drown the others on the way.
    """
    (count, size), square, location = problem.costs.shape, problem.square, problem.slots.location
    linear = np.zeros((count, size))
    i, slot = np.nonzero(square.allowed[:count])
    linear[i, location[slot]] = square.linear[i, slot]

    room = np.bincount(location, minlength=size)
    together = np.outer(room > 0, room > 0)
    np.fill_diagonal(together, room > 1)
    costs, others = problem.costs.scaled(problem.sign), off_diagonal(count)
    if isinstance(costs, KoopmansBeckmann):
        return KoopmansBeckmann(costs.flow * others, costs.distance * together), linear
    return FourIndex(costs.quadratic * np.multiply.outer(others, together)), linear

"""Nodes below which a limit on moves leaves so few layouts that all can be tried."""

from collections.abc import Callable, Iterator

import numpy as np

from qapmodels.basics.arrays import Indices
from qapmodels.problem import Problem
from qapmodels.problem.evaluation import total_cost
from qapmodels.problem.square_rules import SquareRules
from qapmodels.solvers.compiled.kernels.moves import MOVE, Chain, next_layout
from qapmodels.solvers.compiled.kernels.state import ABORT
from qapmodels.solvers.compiled.workspace import new_costs
from qapmodels.solvers.incumbent import new_incumbent
from qapmodels.solvers.search.choosing import count_layouts
from qapmodels.solvers.search.engine import Exploration, Setup
from qapmodels.solvers.search.nodes import Fate, Node, NodeReport

_MOST_AT_ONCE = 5e6  # a fraction of a second


class FewMoves:
    """Any number of threads may explore at once."""

    def __init__(self, problem: Problem, request: Indices) -> None:
        self._problem, self._request, self._home = problem, request, np.array(problem.current)
        costs, (count, size) = problem.costs.scaled(problem.sign), problem.costs.shape
        pairs = SquareRules.of(problem.clashing_locations(), np.zeros((count, size), np.bool_), 0)
        self._costs = new_costs(costs, pairs)
        table = problem.sign * problem.linear + costs.diagonal()
        for j, q in enumerate(self._home):
            others = np.arange(count) != j
            table[others] += (costs.outgoing(j, q) + costs.incoming(j, q))[others]
        self._alone = table - table[np.arange(count), self._home, None]
        self._current_cost = problem.sign * total_cost(problem, self._home)

    def explore(self, setup: Setup, node: Node, incumbent: float) -> Exploration | None:
        """Return None if the node has too many layouts. The current one is left to the caller."""
        problem = self._problem
        if count_layouts(problem, setup.root.place(node.placed)) > _MOST_AT_ONCE:
            return None
        best = new_incumbent(problem, setup.best)

        def cutoff() -> float:
            return setup.precision.cutoff(min(incumbent, best.cost))

        for layout in self.layouts(node, cutoff):
            best.offer(problem.to_square(layout))
        if self._request[0] == ABORT:
            return Exploration([node], best.assignment)
        cost = min(incumbent, best.cost)
        reports = [NodeReport(node.placed, Fate.PRUNED, cost, cost)] * setup.tracing
        return Exploration((), best.assignment, 1, reports, runners_up=best.assignments[1:])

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
        moves = np.zeros(
            (problem.square.rules.spare_moves if problem.square.rules else 0) + 1, MOVE
        )
        moves[0] = -1, -1, -1, -room[room < 0].sum(), self._current_cost
        return Chain(
            self._alone, allowed, home, berth, room, home.copy(), np.full(count, -1), moves
        )

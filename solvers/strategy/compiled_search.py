"""What the compiled engine does with each open node: the heuristic, a dive, or the DNN bound."""

import math
from dataclasses import replace

from qapmodels.problem.structure.moves import count_layouts
from qapmodels.solvers.bounds.dnn.rounds import DnnRounds
from qapmodels.solvers.engines.compiled.diver import Diver
from qapmodels.solvers.engines.compiled.dnn_nodes import DnnNodes
from qapmodels.solvers.engines.compiled.engine import CompiledEngine
from qapmodels.solvers.engines.compiled.move_enumeration import MoveEnumeration
from qapmodels.solvers.parameters import parameters
from qapmodels.solvers.results.incumbent import Incumbent
from qapmodels.solvers.runtime.deadline import Deadline
from qapmodels.solvers.search.engine import Exploration, Recall
from qapmodels.solvers.search.nodes import Node
from qapmodels.solvers.search.plan import SearchPlan
from qapmodels.solvers.strategy.auto import is_mostly_aggregated
from qapmodels.solvers.strategy.cost_model import CostModel, iteration_work, with_work_budget
from qapmodels.solvers.strategy.pacing import PacedHeuristic


class CompiledSearch:
    """An `Engine` in which any number of threads may explore at once."""

    def __init__(self, plan: SearchPlan, threads: int, deadline: Deadline) -> None:
        self._plan, self._engine = plan, CompiledEngine(plan, threads, deadline)
        self._heuristic = PacedHeuristic(plan, self._engine.request)
        self._dive_work = _dive_work(plan)
        if plan.enumerates_moves:
            self._moves = MoveEnumeration(plan.problem, self._engine.request)
        if plan.uses_dnn:
            self._cost_model = CostModel(plan)
            self._dnn = DnnNodes(
                plan,
                threads,
                deadline,
                scores_by_weight=is_mostly_aggregated(plan.root),
                on_iterated=self._note_iterations,
            )

    def recall(self, urgency: Recall) -> None:
        self._engine.recall(urgency)

    def forget_dominance(self) -> None:
        self._engine.forget_dominance()

    def explore(self, node: Node, incumbent: float, budget: int) -> Exploration:
        plan = self._plan
        if plan.options.heuristic and (found := self._heuristic.take_turn()) is not None:
            # The node stays open, so that the orchestrator sees the assignment at once.
            return Exploration([node], found)
        diver = self._engine.diver()
        if plan.enumerates_moves:
            return self._enumerate_or_branch(diver, node, incumbent)

        diver.total_work = 0
        if not self._may_get_dnn(node):
            exploration = diver.explore(node, incumbent, budget, self._dive_work)
            if plan.adds_dnn:
                exploration = with_work_budget(
                    exploration, node, node.work_budget - diver.total_work
                )
        elif plan.adds_dnn:
            exploration = self._by_the_quicker_way(diver, node, incumbent, budget)
        else:
            exploration = self._dnn.explore(diver, node, incumbent)
        self._heuristic.note_search(diver.total_work, incumbent)
        return exploration

    def _enumerate_or_branch(self, diver: Diver, node: Node, incumbent: float) -> Exploration:
        layouts = count_layouts(self._plan.problem, self._plan.root.place(node.placed))
        if layouts > parameters().auto.most_layouts_at_once:
            return diver.explore(node, incumbent, 1, 0)
        return self._moves.explore(self._plan, node, incumbent)

    def _may_get_dnn(self, node: Node) -> bool:
        plan, sizes = self._plan, parameters().dnn_nodes
        least = sizes.least_size if plan.adds_dnn else sizes.least_size_if_chosen
        is_large = plan.root.size - len(node.placed) >= least
        return plan.uses_dnn and is_large and node.work_budget <= 0

    def _by_the_quicker_way(
        self, diver: Diver, node: Node, incumbent: float, budget: int
    ) -> Exploration:
        """The kernel bounds the node first. If it stays open, the cost model decides."""
        best = Incumbent(self._plan.problem)
        first, bound, allowed = diver.examine(node, incumbent)
        best.offer(first.assignment)
        incumbent = min(incumbent, best.cost)
        gap = self._plan.precision.cutoff(incumbent) - bound
        if not first.nodes or gap <= 0:
            return first

        node = replace(node, allowed=allowed)
        rest = self._cost_model.by_kernel(diver, node, incumbent, gap, budget)
        if rest is None:
            rest = self._dnn.explore(diver, node, incumbent)
        best.offer(rest.assignment)
        return replace(rest, assignment=best.assignment, proof=first.proof + rest.proof)

    def _note_iterations(self, diver: Diver, rounds: DnnRounds, cutoff: float) -> None:
        self._cost_model.note(rounds, cutoff)
        diver.total_work += int(rounds.admm.iterations * iteration_work(rounds.lifting.order))


def _dive_work(plan: SearchPlan) -> int:
    search = parameters().search
    is_best_first = plan.options.strategy == "best-first"
    work = search.best_first_dive_work if is_best_first else search.dive_work
    return int(min(work, search.dive_work_per_second * (plan.time_limit or math.inf)))

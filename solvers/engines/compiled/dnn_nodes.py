"""DNN node processing: close a node by that bound, or rule placements out and branch by it."""

from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import replace
from functools import cached_property

from qapmodels.problem.square.subproblem import Subproblem
from qapmodels.solvers.bounds.dnn.compiled_bound import compiled_lap_bound
from qapmodels.solvers.bounds.dnn.lifting import Aggregation, Lifting
from qapmodels.solvers.bounds.dnn.reformulation import BoundResult
from qapmodels.solvers.bounds.dnn.rounds import DnnRounds
from qapmodels.solvers.bounds.protocol import Certificate
from qapmodels.solvers.bounds.registry import DNN
from qapmodels.solvers.engines.compiled.branching_scores import warm_children, work_below
from qapmodels.solvers.engines.compiled.diver import Diver
from qapmodels.solvers.engines.compiled.dnn_witness import witnessed
from qapmodels.solvers.kernels.common.state import ABORT
from qapmodels.solvers.results.feasibility import is_feasible
from qapmodels.solvers.results.incumbent import Incumbent
from qapmodels.solvers.runtime.deadline import Deadline
from qapmodels.solvers.runtime.processors import processors, threads_for_products
from qapmodels.solvers.search.engine import Exploration
from qapmodels.solvers.search.nodes import Fate, Node, NodeReport
from qapmodels.solvers.search.plan import SearchPlan


class DnnNodes:
    """Explores one node per call.

    Parameters
    ----------
    scores_by_weight
        Whether the weight of a placement's costs enters its branching score.
    on_iterated
        Called with a node's diver, its finished iterations, and the cutoff that they aimed at.
    """

    def __init__(
        self,
        plan: SearchPlan,
        threads: int,
        deadline: Deadline,
        *,
        scores_by_weight: bool,
        on_iterated: Callable[[Diver, DnnRounds, float], None],
    ) -> None:
        self._plan, self._threads, self._deadline = plan, min(threads, processors()), deadline
        self._scores_by_weight, self._on_iterated = scores_by_weight, on_iterated
        self._is_certifying = plan.tracing and plan.root.size <= DNN.largest

    @cached_property
    def _aggregation(self) -> Aggregation:
        plan = self._plan
        return Aggregation.of(plan.root, cutting=plan.bound.has_cuts or plan.adds_dnn)

    def explore(self, diver: Diver, node: Node, incumbent: float) -> Exploration:
        plan, best = self._plan, Incumbent(self._plan.problem)
        subproblem = plan.root.place(node.placed)
        if node.allowed is not None:
            subproblem = replace(subproblem, allowed=subproblem.allowed & node.allowed)
        rounds = self._iterate(diver, node, subproblem, best, incumbent)
        if rounds is None:  # it is infeasible, or the search is stopping
            return diver.explore(node, incumbent, 1, 0)

        incumbent = min(incumbent, best.cost)
        cutoff = plan.precision.cutoff(incumbent)
        bound, step = witnessed(rounds, plan.proof, cutoff)
        if bound.value >= cutoff:
            exploration = self._closed(node, rounds, incumbent)
        else:
            node = replace(node, allowed=subproblem.allowed & (bound.implicit < cutoff))
            exploration = self._branched(diver, node, rounds, bound, incumbent)
        best.offer(exploration.assignment)
        return replace(exploration, assignment=best.assignment, proof=step + exploration.proof)

    def _iterate(
        self, diver: Diver, node: Node, subproblem: Subproblem, best: Incumbent, incumbent: float
    ) -> DnnRounds | None:
        """Iterate until the node is settled, and offer ``best`` the assignments on the way."""
        if not is_feasible(subproblem, self._deadline):
            return None
        plan, lifting = self._plan, Lifting(subproblem, self._aggregation)
        keys = map(self._aggregation.key, node.placed)
        start = node.warm.iterate().placing(keys, lifting) if node.warm else None
        rounds = DnnRounds(lifting, compiled_lap_bound, start)

        def cutoff() -> float:
            return plan.precision.cutoff(min(incumbent, best.cost))

        # At the root, the other threads have no node. They get none before this one is done.
        is_alone = not node.placed and self._threads > 1
        with threads_for_products(self._threads) if is_alone else nullcontext():
            for _ in rounds.run(lambda: diver.problem.request[0] == ABORT, cutoff):
                candidate = subproblem.complete(rounds.candidates[-1])
                if not plan.collects and plan.problem.square.admits(candidate):
                    best.offer(candidate)
        self._on_iterated(diver, rounds, cutoff())
        return rounds if rounds.candidates else None

    def _closed(self, node: Node, rounds: DnnRounds, incumbent: float) -> Exploration:
        if not self._plan.tracing:
            return Exploration(nodes=1)
        report = NodeReport(
            node.placed,
            Fate.PRUNED,
            rounds.value,
            incumbent,
            allowed=rounds.lifting.subproblem.allowed,
            certificate=self._certificate(rounds),
        )
        return Exploration(nodes=1, reports=[report])

    def _branched(
        self, diver: Diver, node: Node, rounds: DnnRounds, bound: BoundResult, incumbent: float
    ) -> Exploration:
        scores = work_below(rounds, by_weight=self._scores_by_weight)
        branched = diver.branch(node, incumbent, scores)
        if not branched.nodes:  # the search is stopping
            return replace(branched, open=[replace(node, bound=max(node.bound, bound.value))])
        reports = list(branched.reports)
        if reports:
            value = max(reports[0].bound, rounds.value)
            reports[0] = replace(reports[0], bound=value, certificate=self._certificate(rounds))
        children = warm_children(node, branched, rounds, bound, scores)
        return replace(branched, open=children, reports=reports)

    def _certificate(self, rounds: DnnRounds) -> Certificate | None:
        return rounds.certificate() if self._is_certifying else None

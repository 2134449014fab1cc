"""The engine that bounds one node at a time, with explicit Pyomo models."""

import math
from collections.abc import Iterator
from dataclasses import replace

from qapmodels.basics.arrays import Indices
from qapmodels.problem.square.subproblem import Subproblem
from qapmodels.solvers.bounds.picard_queyranne.dominance import DominanceTable
from qapmodels.solvers.bounds.protocol import Relaxation, Request
from qapmodels.solvers.bounds.registry import naming_nodes
from qapmodels.solvers.engines.loading import load_bound
from qapmodels.solvers.results.feasibility import is_feasible
from qapmodels.solvers.runtime.deadline import Deadline, TimeUpError
from qapmodels.solvers.search.engine import Exploration, Recall
from qapmodels.solvers.search.nodes import Fate, Node, NodeReport, split_share
from qapmodels.solvers.search.plan import SearchPlan


class PyomoEngine:
    """Section 4 of the report, one node per call. Each of the workers has an engine of its own."""

    def __init__(self, plan: SearchPlan, workers: int, deadline: Deadline) -> None:
        self.problem, self.root, self.deadline = plan.problem, plan.root, deadline
        self.bound, self.collects = load_bound(plan.bound, problem=plan.problem), plan.collects
        self.penalties = plan.options.penalties or "duals"
        memory = plan.options.dominance_megabytes / workers
        self.table = DominanceTable(self.root, plan.dominance, memory) if plan.dominance else None

    def recall(self, urgency: Recall) -> None:
        """Each call is one node, and watches the deadline itself."""

    def forget_dominance(self) -> None:
        if self.table:
            self.table.clear()

    def explore(self, node: Node, incumbent: float, budget: int) -> Exploration:
        subproblem = self.root.place(node.placed)
        feasible = is_feasible(subproblem, self.deadline)
        if feasible is None:
            return Exploration(open=[node])
        if not feasible:
            report = NodeReport(node.placed, Fate.INFEASIBLE, math.inf, incumbent)
            return Exploration(reports=[report])

        cutoff = self.problem.precision.cutoff(incumbent)
        request = Request(self.deadline, cutoff, self.penalties, node.inherited)
        try:
            with naming_nodes(self.problem):
                relaxation = self.bound.relax(subproblem, request)
        except TimeUpError:
            return Exploration(open=[node])

        cost, assignment = self._cheapest_candidate(subproblem, relaxation)
        if cost >= incumbent:
            assignment = None  # the orchestrator would only cost it again
        elif not self.collects:
            incumbent = cost
        value, steps = relaxation.value, relaxation.steps
        if value >= self.problem.precision.cutoff(incumbent) or subproblem.size == 1:
            exact = value >= self.problem.precision.cutoff(cost) or subproblem.size == 1
            fate = Fate.EXACT if exact else Fate.PRUNED
            report = NodeReport(
                node.placed, fate, value, incumbent, steps=steps, certificate=relaxation.certificate
            )
            return Exploration((), assignment, 1, [report])

        _, location = next(iter(relaxation.implicit))
        report = NodeReport(
            node.placed,
            Fate.BRANCHED,
            value,
            incumbent,
            ("location", location),
            steps=steps,
            certificate=relaxation.certificate,
        )
        children = list(self._children(node, relaxation, incumbent))
        waiting = [child for child in children if isinstance(child, Node)]
        shares = split_share(node.share, [child.bound for child in waiting], incumbent)
        still_open = [
            replace(child, share=part) for child, part in zip(waiting, shares, strict=True)
        ]
        closed = [child for child in children if isinstance(child, NodeReport)]
        return Exploration(still_open, assignment, 1, [report, *closed])

    def _cheapest_candidate(
        self, subproblem: Subproblem, relaxation: Relaxation
    ) -> tuple[float, Indices | None]:
        assignments = filter(
            self.problem.square.admits, map(subproblem.complete, relaxation.candidates)
        )
        costed = ((self.problem.square.cost(assignment), assignment) for assignment in assignments)
        return min(costed, key=lambda candidate: candidate[0], default=(math.inf, None))

    def _children(
        self, parent: Node, relaxation: Relaxation, incumbent: float
    ) -> Iterator[Node | NodeReport]:
        """Yield each child: open, or closed before it is built."""
        best_step = max(relaxation.steps, key=lambda step: step.value, default=None)
        dummies = [pair for pair in relaxation.implicit if pair[0] >= len(self.problem.facilities)]
        for placement, implicit in relaxation.implicit.items():
            placed, bound = (*parent.placed, placement), max(implicit, parent.bound)
            if placement in dummies[1:]:
                yield NodeReport(placed, Fate.SYMMETRIC, bound, incumbent, twin=dummies[0])
            elif bound >= self.problem.precision.cutoff(incumbent):
                yield NodeReport(placed, Fate.IMPLICIT, bound, incumbent)
            elif self.table and not self.table.admits(placed):
                yield NodeReport(placed, Fate.DOMINATED, bound, incumbent)
            else:
                yield Node(placed, bound, best_step and best_step.penalties)

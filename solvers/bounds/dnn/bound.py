"""The doubly nonnegative bound: ADMM finds a multiplier, and the LAP models give its value."""

from dataclasses import dataclass, replace

import numpy as np

from qapmodels.models.expressions import Model
from qapmodels.problem.square.subproblem import Subproblem
from qapmodels.solvers.bounds.dnn.lifting import Aggregation, Lifting
from qapmodels.solvers.bounds.dnn.reformulation import BoundResult, Reformulation
from qapmodels.solvers.bounds.dnn.rounds import DnnRounds
from qapmodels.solvers.bounds.picard_queyranne.assignment_bound import LapBound
from qapmodels.solvers.bounds.picard_queyranne.assignment_solver import solve_lap
from qapmodels.solvers.bounds.picard_queyranne.charging import CostTables
from qapmodels.solvers.bounds.protocol import Relaxation, Request
from qapmodels.solvers.runtime.deadline import Deadline


@dataclass(frozen=True)
class DnnBound:
    tables: CostTables
    cutting: bool = False

    def model(self, subproblem: Subproblem, deadline: Deadline) -> Model:
        """Return the outer LAP of the reformulation."""
        rounds = self._iterate(subproblem, Request(deadline))
        return LapBound(self.tables).model(rounds.best.as_subproblem(), deadline)

    def relax(self, subproblem: Subproblem, request: Request) -> Relaxation:
        if request.cutoff is not None:  # the LAP bound closes ties, which ADMM only approaches
            plain = LapBound(self.tables).relax(subproblem, request)
            if plain.value >= request.cutoff:
                return plain
        rounds = self._iterate(subproblem, request)
        relaxation = LapBound(self.tables).relax(rounds.best.as_subproblem(), request)
        return replace(relaxation, candidates=rounds.candidates, certificate=rounds.certificate())

    def _iterate(self, subproblem: Subproblem, request: Request) -> DnnRounds:
        deadline, cutoff = request.deadline, request.cutoff

        def evaluate(reformulation: Reformulation) -> BoundResult:
            left = reformulation.as_subproblem()
            outer = solve_lap(self.tables.placements(left, deadline), left.allowed, deadline)
            value = left.constant + outer.value
            return BoundResult(value, outer.permutation, np.full(left.linear.shape, value))

        lifting = Lifting(subproblem, Aggregation.of(subproblem, cutting=self.cutting))
        rounds = DnnRounds(lifting, evaluate)
        aim = None if cutoff is None else lambda: cutoff
        for _ in rounds.run(lambda: not deadline.remaining, aim, evaluates_early=False):
            pass
        deadline.check()
        return rounds

"""Run the iterations in rounds, evaluate the bound after each, and decide when to stop."""

import math
from collections.abc import Callable, Iterator
from typing import TypeAlias

from qapmodels.problem.square.subproblem import Placement
from qapmodels.solvers.bounds.dnn.admm import Admm
from qapmodels.solvers.bounds.dnn.iterate import Iterate
from qapmodels.solvers.bounds.dnn.lifting import Lifting
from qapmodels.solvers.bounds.dnn.reformulation import BoundResult, Reformulation
from qapmodels.solvers.bounds.protocol import Certificate
from qapmodels.solvers.parameters import parameters
from qapmodels.solvers.runtime.deadline import Deadline

Evaluator: TypeAlias = Callable[[Reformulation], BoundResult]
"""Returns the LAP bound of a reformulation."""


class DnnRounds:
    """The best bound so far for one feasible subproblem."""

    best: Reformulation
    result: BoundResult

    def __init__(self, lifting: Lifting, evaluate: Evaluator, start: Iterate | None = None) -> None:
        self.lifting, self._evaluate, self.admm = lifting, evaluate, Admm(lifting, start)
        self._tuning = tuning = parameters().dnn
        self._least = tuning.least_warm_iterations if start else tuning.least_cold_iterations
        self._lag = 0.0  # how far the bound is expected to be below ADMM's estimate
        self._values: dict[int, float] = {0: -math.inf}  # by the number of iterations
        self._trivial_bound = lifting.subproblem.floor()
        self.value, self._cheapest = -math.inf, math.inf
        self.candidates: list[tuple[Placement, ...]] = []

    def run(
        self,
        must_stop: Callable[[], bool],
        cutoff: Callable[[], float] | None = None,
        *,
        evaluates_early: bool = True,
        finish_by: Deadline | None = None,
    ) -> Iterator[float]:
        """Yield the best bound after each round, until it is settled or has converged.

        Parameters
        ----------
        cutoff
            Gives the bound that closes the node, which may fall meanwhile. Without one, the
            iterations go on until they converge.
        evaluates_early
            Whether to end a round once it seems to close the node. That needs a quick evaluator.
        finish_by
            The last round is cut to fit this deadline, since an unfinished one gives no bound.
        """
        longest = self._tuning.round_length
        length = longest if finish_by is None else longest // 2
        while length > 0:
            clock, aim = Deadline(), cutoff() if cutoff and evaluates_early else math.inf
            if not self._round(must_stop, aim, length):
                return
            seconds_each = clock.elapsed / length
            yield self.value
            if self._is_settled(cutoff()) if cutoff else self.has_converged:
                return
            if finish_by is not None:
                length = int(min(finish_by.remaining / seconds_each - 1, longest))

    def _round(self, must_stop: Callable[[], bool], cutoff: float, most: int) -> bool:
        """Iterate, then evaluate the bound: early, if it seems to have reached the cutoff.

        Return False, without a bound, if told to stop.
        """
        for done in range(most):
            if must_stop():
                return False
            self.admm.iterate()
            self._lag *= self._tuning.lag_decay
            if done and self.admm.estimate() - self._lag >= cutoff:
                break
        subproblem, reformulation = self.lifting.subproblem, self.admm.reformulation()
        result = self._evaluate(reformulation)
        self._values[self.admm.iterations] = result.value
        self._lag = self.admm.estimate() - result.value
        self.candidates.append(subproblem.placements(result.permutation))
        if subproblem.admits(result.permutation):
            self._cheapest = min(self._cheapest, subproblem.cost(result.permutation))
        if result.value > self.value:
            self.value, self.result, self.best = result.value, result, reformulation
        return True

    def certificate(self) -> Certificate:
        return self.best.certificate(self.value)

    @property
    def has_converged(self) -> bool:
        values = list(self._values.values())
        tolerance = self._tuning.tolerance * abs(self.value - self._trivial_bound)
        if len(values) < 8:
            return False
        if (
            self._cheapest - self.value <= tolerance
            or self.admm.iterations >= self._tuning.most_iterations
        ):
            return True
        # Early values swing widely, so the last ones must also agree with each other.
        is_calm = self.value - min(values[-3:]) <= 10 * tolerance
        return is_calm and self.value - max(values[:-5]) <= tolerance

    def _is_settled(self, cutoff: float) -> bool:
        """Tell whether the bound has closed its node, or is unlikely to: early termination."""
        now = self.admm.iterations
        if self.value >= cutoff or now >= self._tuning.most_iterations_at_a_node:
            return True
        if now < self._least:
            return False
        before = max(
            (done for done in self._values if done <= now - self._tuning.round_length), default=0
        )
        gain = abs(self._values[now] - self._values[before]) / (now - before)
        return self.value + self._tuning.patience * gain < cutoff or self.has_converged

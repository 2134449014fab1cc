"""Iterate, read the bound off now and then, and know when to stop."""

import math
from collections.abc import Callable, Iterator
from typing import TypeAlias

from qapmodels.problem.square.subproblem import Placement
from qapmodels.solvers.bounds.dnn.admm import Admm
from qapmodels.solvers.bounds.dnn.iterate import Iterate
from qapmodels.solvers.bounds.dnn.lifting import Lifting
from qapmodels.solvers.bounds.dnn.reformulation import BoundResult, Reformulation
from qapmodels.solvers.bounds.protocol import Certificate
from qapmodels.solvers.runtime.deadline import Deadline

Reader: TypeAlias = Callable[[Reformulation], BoundResult]
"""Returns the LAP bound of a reformulation."""

ROUND = 10
"""The most iterations between two readings. A reading costs about one."""

_LAG_DECAY = 0.88  # per iteration

# In iterations. A node is given up once so many more at the recent gain would not close it.
_PATIENCE, _LEAST, _LEAST_COLD, _MOST_AT_A_NODE, _MOST = 75, 20, 50, 400, 1500

# The bound has converged when five rounds gain less than this share of its rise above the floor.
_TOLERANCE = 1.5e-4


class DnnRounds:
    """The best bound so far for one feasible subproblem."""

    best: Reformulation
    reading: BoundResult

    def __init__(self, lifting: Lifting, read: Reader, start: Iterate | None = None) -> None:
        self.lifting, self._read, self.admm = lifting, read, Admm(lifting, start)
        self._least, self._lag = _LEAST if start else _LEAST_COLD, 0.0
        self._values: dict[int, float] = {0: -math.inf}
        self.value, self._floor, self._cheapest = -math.inf, lifting.subproblem.floor(), math.inf
        self.candidates: list[tuple[Placement, ...]] = []

    def run(
        self,
        must_stop: Callable[[], bool],
        cutoff: Callable[[], float] | None = None,
        *,
        reads_early: bool = True,
        finish_by: Deadline | None = None,
    ) -> Iterator[float]:
        """Yield the best bound after each round, until it is settled or has converged.

        Parameters
        ----------
        cutoff
            Gives the bound that closes the node, which may fall meanwhile. Without one, the
            iterations go on until they converge.
        reads_early
            Whether to end a round once it seems to close the node. That pays if reading is quick.
        finish_by
            The last round is cut to fit this deadline, since one that is not read gives nothing.
        """
        length = ROUND if finish_by is None else ROUND // 2
        while length > 0:
            clock, aim = Deadline(), cutoff() if cutoff and reads_early else math.inf
            if not self._round(must_stop, aim, length):
                return
            seconds_each = clock.elapsed / length
            yield self.value
            if self._is_settled(cutoff()) if cutoff else self.has_converged:
                return
            if finish_by is not None:
                length = int(min(finish_by.remaining / seconds_each - 1, ROUND))

    def _round(self, must_stop: Callable[[], bool], cutoff: float, most: int) -> bool:
        """Iterate, then read the bound: early, if it seems to have reached the cutoff.

        Return False, without a reading, if told to stop.
        """
        for done in range(most):
            if must_stop():
                return False
            self.admm.iterate()
            self._lag *= _LAG_DECAY
            if done and self.admm.estimate() - self._lag >= cutoff:
                break
        subproblem, reformulation = self.lifting.subproblem, self.admm.reformulation()
        reading = self._read(reformulation)
        self._values[self.admm.iterations] = reading.value
        self._lag = self.admm.estimate() - reading.value
        self.candidates.append(subproblem.placements(reading.permutation))
        if subproblem.admits(reading.permutation):
            self._cheapest = min(self._cheapest, subproblem.cost(reading.permutation))
        if reading.value > self.value:
            self.value, self.reading, self.best = reading.value, reading, reformulation
        return True

    def certificate(self) -> Certificate:
        return self.best.certificate(self.value)

    @property
    def has_converged(self) -> bool:
        values, tolerance = list(self._values.values()), _TOLERANCE * abs(self.value - self._floor)
        if len(values) < 8:
            return False
        if self._cheapest - self.value <= tolerance or self.admm.iterations >= _MOST:
            return True
        # Early readings swing widely, so the last ones must also agree with each other.
        is_calm = self.value - min(values[-3:]) <= 10 * tolerance
        return is_calm and self.value - max(values[:-5]) <= tolerance

    def _is_settled(self, cutoff: float) -> bool:
        """Tell whether the bound has closed its node, or is unlikely to."""
        now = self.admm.iterations
        if self.value >= cutoff or now >= _MOST_AT_A_NODE:
            return True
        if now < self._least:
            return False
        before = max((done for done in self._values if done <= now - ROUND), default=0)
        gain = abs(self._values[now] - self._values[before]) / (now - before)
        return self.value + _PATIENCE * gain < cutoff or self.has_converged

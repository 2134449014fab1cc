"""Iterate, read the bound off now and then, and know when to stop."""

import math
from collections.abc import Callable
from typing import TypeAlias

from qapmodels.problem.subproblem import Placement
from qapmodels.solvers.bounds.dnn.admm import Admm
from qapmodels.solvers.bounds.dnn.iterate import Iterate
from qapmodels.solvers.bounds.dnn.lifting import Lifting
from qapmodels.solvers.bounds.dnn.reformulation import Reading, Reformulation
from qapmodels.solvers.bounds.protocol import Certificate

Reader: TypeAlias = Callable[[Reformulation], Reading]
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
    reading: Reading

    def __init__(self, lifting: Lifting, read: Reader, start: Iterate | None = None) -> None:
        self.lifting, self._read, self.admm = lifting, read, Admm(lifting, start)
        self._least, self._lag = _LEAST if start else _LEAST_COLD, 0.0
        self._values: dict[int, float] = {0: -math.inf}
        self.value, self._floor, self._cheapest = -math.inf, lifting.subproblem.floor(), math.inf
        self.candidates: list[tuple[Placement, ...]] = []

    def advance(
        self, must_stop: Callable[[], bool], cutoff: float = math.inf, most: int = ROUND
    ) -> bool:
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

    def is_settled(self, cutoff: float) -> bool:
        """Tell whether the bound has closed its node, or is unlikely to."""
        now = self.admm.iterations
        if self.value >= cutoff or now >= _MOST_AT_A_NODE:
            return True
        if now < self._least:
            return False
        before = max((done for done in self._values if done <= now - ROUND), default=0)
        gain = abs(self._values[now] - self._values[before]) / (now - before)
        return self.value + _PATIENCE * gain < cutoff or self.has_converged

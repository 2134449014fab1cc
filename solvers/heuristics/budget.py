"""How long a population lives. Work is in about nanoseconds of one thread."""

import threading
from typing import Protocol

from qapmodels.solvers.parameters import parameters
from qapmodels.solvers.runtime.deadline import Deadline


class Budget(Protocol):
    @property
    def share_spent(self) -> float: ...

    def total(self) -> float:
        """Return the work of all threads together."""

    def left(self) -> int:
        """Return the work that one thread can still do."""

    def resume(self) -> None:
        """Note that the calling thread comes from other work."""

    def spend(self, work: int) -> None: ...


class CountedBudget:
    """A budget of work, under which a run repeats exactly. Its last walk may exceed it."""

    def __init__(self, work: float) -> None:
        self._work, self.spent = work, 0

    @property
    def share_spent(self) -> float:
        return self.spent / self._work

    def total(self) -> float:
        return self._work

    def left(self) -> int:
        return int(self._work)

    def resume(self) -> None:
        """Only its own work counts."""

    def spend(self, work: int) -> None:
        self.spent += work


class TimedBudget:
    """A budget of seconds, which learns how much work the threads do in one."""

    def __init__(self, seconds: float, threads: int) -> None:
        self._clock, self._seconds, self._threads = Deadline(seconds), seconds, threads
        tuning = parameters().walks
        self._busy = tuning.first_speed_seconds
        self._work = tuning.first_speed * self._busy
        self._last_spent: dict[int, float] = {}

    @property
    def share_spent(self) -> float:
        return 1 - self._clock.remaining / (self._seconds or 1.0)

    def total(self) -> float:
        return self._work / self._busy * self._seconds * self._threads

    def left(self) -> int:
        return int(self._work / self._busy * self._clock.remaining)

    def resume(self) -> None:
        self._last_spent[threading.get_ident()] = self._clock.elapsed

    def spend(self, work: int) -> None:
        thread, now = threading.get_ident(), self._clock.elapsed
        self._work += work
        self._busy += now - self._last_spent.get(thread, 0.0)
        self._last_spent[thread] = now

"""Runs in processes of their own, so that a crash or a hang costs one row."""

from collections import deque
from collections.abc import Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Executor, wait
from dataclasses import replace
from pickle import PicklingError

from qapmodels.solvers.runtime.deadline import Deadline, interrupted
from qapmodels.solvers.runtime.processes import process_pool
from qapmodels.studies.comparison.measurement import growing_row
from qapmodels.studies.comparison.row import Row
from qapmodels.studies.comparison.runs import Run

GRACE_SECONDS = 15.0
"""A stage that is this much and a half over its time limit counts as hung."""


def in_processes(runs: Sequence[Run], count: int) -> Iterator[tuple[int, Row]]:
    """Yield each run's index and row as it ends. An interrupt ends the rest."""
    waiting = deque(enumerate(runs))
    jobs: dict[int, _Job] = {}
    # Each pool has one worker, since the death of a worker breaks its whole pool.
    idle: list[Executor] = []
    try:
        while (waiting or jobs) and not interrupted():
            while waiting and len(jobs) < count:
                index, run = waiting.popleft()
                jobs[index] = _Job(run, idle.pop() if idle else process_pool(1))
            wait([job.stage for job in jobs.values()], timeout=0.1, return_when=FIRST_COMPLETED)
            for index, job in list(jobs.items()):
                job.advance()
                if job.has_ended:
                    del jobs[index]
                    if not job.is_killed:
                        idle.append(job.pool)
                    yield index, job.row
    finally:
        for pool in idle + [job.pool for job in jobs.values()]:
            pool.shutdown()


class _Job:
    """A run in a worker. Each stage is a task of its own, so a failure keeps the earlier ones."""

    def __init__(self, run: Run, pool: Executor) -> None:
        self.pool, self.row = pool, run.blank_row
        self.has_ended = self.is_killed = False
        self.stage = pool.submit(_first_stage, run)
        limit = run.conditions.limits.time
        self._allowed_seconds = None if limit is None else 1.5 * limit + GRACE_SECONDS
        # The first stage includes any compilation, which has no limit.
        self._stage_clock: Deadline | None = None

    def advance(self) -> None:
        """Start the next stage if this one is done, and give up if it has crashed or hangs."""
        if not self.stage.done():
            if self._is_hung():
                self._kill(f"it hung, and was killed after {self._allowed_seconds:.0f} s")
            return
        try:
            row = self.stage.result()
        except (ChildProcessError, PicklingError, SystemExit) as error:
            self._kill(_cause(error))
            return
        if row is None:
            self.has_ended = True
        else:
            self.row, self._stage_clock = row, Deadline()
            self.stage = self.pool.submit(_next_stage)

    def _is_hung(self) -> bool:
        if self._stage_clock is None or self._allowed_seconds is None:
            return False
        return self._stage_clock.elapsed > self._allowed_seconds

    def _kill(self, cause: str) -> None:
        self.pool.shutdown()
        self.row = replace(self.row, status="failed", error=cause)
        self.has_ended = self.is_killed = True


def _cause(error: BaseException) -> str:
    if isinstance(error, PicklingError):
        return "its function cannot be pickled for another process: run it without jobs"
    if isinstance(error, SystemExit):  # a user's function called sys.exit, which loky passes on
        return f"its process ended with exit code {error.code or 0}"
    return str(error)


# In a worker: the remaining stages of its current run.
_stages: Iterator[Row] = iter(())


def _first_stage(run: Run) -> Row | None:
    global _stages
    _stages = growing_row(run)
    return _next_stage()


def _next_stage() -> Row | None:
    return next(_stages, None)

"""Check the frames of a proof on all processors."""

import sys
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any

from qapmodels.basics.errors import SolverError
from qapmodels.proof import checker
from qapmodels.proof.checker import Finding, Proof
from qapmodels.solvers.runtime.deadline import Deadline
from qapmodels.solvers.runtime.processes import process_pool

# A proof that is checked sooner than this is not worth starting processes for.
_ALONE_SECONDS = 0.3

_Answer = list[tuple[Any, ...]] | None
"""A frame's findings as plain tuples, or None if the checker rejects the frame."""


class CheckerPool:
    """Checks frames here at first, and in other processes once the proof turns out to be long."""

    def __init__(self, proof: Proof, count: int, progress: Callable[[float], None]) -> None:
        self._proof, self._count, self._progress = proof, count, progress
        self._pool: Executor | None = None

    def checked(self, frames: Iterator[bytes]) -> Iterator[list[Finding]]:
        """Yield the findings of each frame, in order."""
        clock = Deadline()
        for frame in frames:
            yield self._check_here(frame)
            self._progress(self._share_read())
            if self._count > 1 and clock.elapsed > _ALONE_SECONDS and self._share_read() < 0.5:
                yield from self._checked_by_workers(frames)
                return

    def close(self) -> None:
        if self._pool is not None:
            self._pool.shutdown()

    def _checked_by_workers(self, frames: Iterator[bytes]) -> Iterator[list[Finding]]:
        load, check = _worker_functions(self._proof)
        self._pool = process_pool(self._count, load)
        started = self._pool.submit(int)
        pending: deque[tuple[bytes, Future[_Answer]]] = deque()
        for frame in frames:
            if started.done():
                pending.append((frame, self._pool.submit(check, frame)))
            else:
                yield self._check_here(frame)
            if len(pending) > 4 * self._count:
                yield self._findings(*pending.popleft())
            self._progress(self._share_read())
        while pending:
            yield self._findings(*pending.popleft())

    def _findings(self, frame: bytes, future: Future[_Answer]) -> list[Finding]:
        try:
            answer = future.result()
        except ChildProcessError as error:
            raise SolverError(f"the proof could not be checked: {error}") from None
        if answer is None:
            return self._check_here(frame)  # which raises the checker's error
        return [Finding(*finding) for finding in answer]

    def _check_here(self, frame: bytes) -> list[Finding]:
        return checker.check_frame(self._proof.problem, self._proof.claim, frame)

    def _share_read(self) -> float:
        return self._proof.file.tell() / self._proof.length


def _worker_functions(proof: Proof) -> tuple[Callable[[], None], Callable[[bytes], _Answer]]:
    """Return what prepares a worker, and what checks a frame there.

    Local functions are pickled by value. A worker therefore imports only the checker's file, as a
    top-level module, and starts in a fraction of the time that the package would take.
    """
    folder, problem_frame, claim = Path(checker.__file__).parent, proof.problem_frame, proof.claim

    def load() -> None:
        sys.path.insert(0, str(folder))
        alone: Any = import_module("checker")
        problem = alone.Problem(alone.unpack(problem_frame))
        alone.check_next = partial(alone.check_frame, problem, claim)

    def check(frame: bytes) -> _Answer:
        alone = import_module("checker")
        try:
            return [tuple(finding) for finding in alone.check_next(frame)]
        except (alone.DamagedError, alone.WrongError):
            return None

    return load, check

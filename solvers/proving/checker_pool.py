"""Check the frames of a proof on all processors."""

from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path
from queue import SimpleQueue

from qapmodels.basics.errors import SolverError
from qapmodels.proof import checker
from qapmodels.proof.checker import Finding, Proof
from qapmodels.solvers.runtime.children import Child
from qapmodels.solvers.runtime.deadline import Deadline

# A proof that is checked sooner than this is not worth starting processes for.
_ALONE_SECONDS = 0.3


class CheckerPool:
    """Checks frames here at first, and in other processes once the proof turns out to be long."""

    def __init__(
        self, proof: Proof, count: int, stack: ExitStack, progress: Callable[[float], None]
    ) -> None:
        self._proof, self._count, self._stack, self._progress = proof, count, stack, progress
        self._idle: SimpleQueue[Child] = SimpleQueue()

    def checked(self, frames: Iterator[bytes]) -> Iterator[list[Finding]]:
        proof, clock = self._proof, Deadline()
        for frame in frames:
            yield checker.check_frame(proof.problem, proof.claim, frame)
            self._progress(done := proof.file.tell() / proof.length)
            if self._count > 1 and clock.elapsed > _ALONE_SECONDS and done < 0.5:
                break
        else:
            return
        pool = ThreadPoolExecutor(self._count)
        self._stack.callback(pool.shutdown, cancel_futures=True)
        for _ in range(self._count):
            self._idle.put(self._start_process())
        pending: deque[Future[list[Finding]]] = deque()
        for frame in frames:
            pending.append(pool.submit(self._ask, frame))
            if len(pending) > 4 * self._count:
                yield pending.popleft().result()
                self._progress(proof.file.tell() / proof.length)
        while pending:
            yield pending.popleft().result()

    def _start_process(self) -> Child:
        child = Child(Path(checker.__file__).with_name("serving.py"))
        self._stack.callback(child.close)
        child.send((self._proof.problem_frame, self._proof.claim))
        return child

    def _ask(self, frame: bytes) -> list[Finding]:
        child = self._idle.get()
        try:
            child.send(frame)
            kind, answer = child.receive()
        except ChildProcessError as error:
            raise SolverError(f"the proof could not be checked: {error}") from None
        finally:
            self._idle.put(child)
        if kind != "findings":
            raise getattr(checker, kind)(*answer)
        return [Finding(*finding) for finding in answer]

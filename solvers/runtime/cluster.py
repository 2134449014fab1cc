"""A connection to a Dask scheduler, and independent jobs on it."""

import ctypes
import platform
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, wait
from contextlib import closing, contextmanager, suppress
from importlib.metadata import version
from typing import Any, TypeAlias, TypeVar

from qapmodels.basics.errors import InputError, VersionError, WorkerError
from qapmodels.basics.notices import notices
from qapmodels.solvers.runtime.deadline import Deadline, interrupted

Scheduler: TypeAlias = Any
"""A scheduler's address, or a ``distributed.Client``."""

RETRIES = 2

PYOMO_LOCK = threading.RLock()
"""A worker's threads take turns at Pyomo, which redirects the whole process's output."""

_CONNECT_SECONDS = 3
_CENSUS_SECONDS = 1.0
_BRIEF_SECONDS = 0.4
SILENCE_SECONDS = 60.0
"""A scheduler that has not answered for this long counts as gone."""

Answer = TypeVar("Answer")


@contextmanager
def connect(scheduler: Scheduler) -> Iterator[Any]:
    """Yield a client. One that the caller made stays open."""
    if not isinstance(scheduler, str):
        yield scheduler
        return
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            'a scheduler needs Dask: install the extra, by pip install ".[cluster]" in a clone'
        ) from None
    try:
        client = Client(scheduler, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, RuntimeError) as error:
        raise InputError(f"no Dask scheduler answers at {scheduler}: {error}") from None
    try:
        yield client
    finally:
        _try_briefly(client.close)


def _try_briefly(call: Callable[[], object]) -> None:
    """Dask's calls wait for the scheduler, which may have gone or may never answer."""

    def attempt() -> None:
        with suppress(Exception):
            call()

    thread = threading.Thread(target=attempt, daemon=True)
    thread.start()
    thread.join(_BRIEF_SECONDS)


def spread(
    scheduler: Scheduler, jobs: Sequence[Callable[[], Answer]]
) -> Iterator[tuple[int, Answer | WorkerError]]:
    """Yield each job's index and answer as it ends. An interrupt cancels the rest."""
    with connect(scheduler) as client, closing(TaskPool(client)) as pool:
        pending = {pool.submit(_in_turn, job): index for index, job in enumerate(jobs)}
        while pending and not interrupted():
            pool.check_scheduler()
            for future in wait(pending, timeout=0.1, return_when=FIRST_COMPLETED).done:
                answer: Answer | WorkerError
                try:
                    answer = pool.result(future)
                except VersionError:
                    raise
                except WorkerError as error:
                    answer = error
                yield pending.pop(future), answer


def reuse_freed_memory() -> None:
    """Have glibc keep up to 128 MB for the next arrays, in a worker's process.

    Dask tells it to give all back at once. Page faults then take a sixth of the DNN bound's time.
    """
    if platform.libc_ver()[0] == "glibc":
        mallopt, trim_threshold, mmap_threshold = ctypes.CDLL(None).mallopt, -1, -3
        mallopt(trim_threshold, 2**27)
        mallopt(mmap_threshold, 2**25)


def _in_turn(job: Callable[[], Answer]) -> Answer:
    with PYOMO_LOCK:
        return job()


def _on_same_version(wanted: str, function: Callable[..., Answer], *arguments: Any) -> Answer:
    if version("qapmodels") != wanted:
        raise VersionError(f"a worker has qapmodels {version('qapmodels')}, not {wanted}")
    return function(*arguments)


class TaskPool:
    """Dask tasks as standard futures. Dask places them, and runs a failed or lost one again.

    No method waits long for the scheduler, so a silent one blocks neither a time limit nor Ctrl-C.

    Attributes
    ----------
    threads
        How many the workers had at the last count.
    """

    def __init__(self, client: Any) -> None:
        self._client, self._version = client, version("qapmodels")
        self._executor = client.get_executor(pure=False, retries=RETRIES)
        self._silence, self._closed = Deadline(), threading.Event()
        self._lost: Exception | None = None
        self.threads = 0
        self._counted = threading.Event()
        threading.Thread(target=self._count_threads, daemon=True).start()
        self._counted.wait(_BRIEF_SECONDS)

    def _count_threads(self) -> None:
        try:
            self.threads = sum(self._client.nthreads().values())
            self._counted.set()
            if not self.threads:
                notices.info("waiting for a worker to join the scheduler")
            while not self._closed.wait(_CENSUS_SECONDS):
                self.threads, self._silence = sum(self._client.nthreads().values()), Deadline()
        except Exception as error:
            self._lost = error

    def check_scheduler(self) -> None:
        """Raise `WorkerError` if it has gone."""
        if self._lost or self._silence.elapsed > SILENCE_SECONDS:
            cause = self._lost or f"it has not answered for {SILENCE_SECONDS:.0f} s"
            raise WorkerError(f"the connection to the scheduler is lost: {cause}")

    def submit(self, function: Callable[..., Answer], *arguments: Any) -> Future[Answer]:
        try:
            future: Future[Answer] = self._executor.submit(
                _on_same_version, self._version, function, *arguments
            )
        except Exception as error:
            raise WorkerError(f"the connection to the scheduler is lost: {error}") from error
        return future

    def result(self, future: Future[Answer]) -> Answer:
        """Return a finished task's answer, or raise `WorkerError`."""
        try:
            return future.result()
        except VersionError:
            raise
        except (Exception, CancelledError) as error:
            cause = str(error) or "the scheduler has gone, or has cancelled it"
            raise WorkerError(
                f"a task failed on the cluster: {type(error).__name__}: {cause}"
            ) from error

    def close(self) -> None:
        self._closed.set()
        _try_briefly(lambda: self._executor.shutdown(wait=False))

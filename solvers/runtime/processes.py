"""Pools of worker processes, on loky, and the guard that ends a process when ours ends."""

import os
import signal
import subprocess
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future
from contextlib import contextmanager, suppress
from functools import partial
from multiprocessing import resource_tracker
from multiprocessing.process import BaseProcess
from pathlib import Path
from typing import Any, TypeVar

T = TypeVar("T")

_ENVIRONMENT = {
    # The workers already fill the processors.
    "OPENBLAS_NUM_THREADS": "1",
    "MKL_NUM_THREADS": "1",
    # glibc would hand each large temporary array back to the system, and fault it in again.
    "MALLOC_TOP_PAD_": str(2**26),
    "MALLOC_MMAP_THRESHOLD_": str(2**25),
    # loky would take a worker that grows for one that leaks, and replace it with an unguarded one.
    "LOKY_MAX_MEMORY_LEAK_SIZE": str(2**62),
}

# Its input ends when our process does, however that comes about.
_GUARD = "import os, sys; sys.stdin.buffer.read(); os.kill(int(sys.argv[1]), 9)"


def process_pool(count: int, initializer: Callable[[], object] | None = None) -> Executor:
    """Start worker processes, which do not outlive ours.

    Tasks are pickled by cloudpickle, and the user's script needs no ``__main__`` guard. A worker
    has one BLAS thread, ignores Ctrl-C, and prints to standard error only. It keeps its state from
    task to task.

    Parameters
    ----------
    count
        The number of workers.
    initializer
        Called in each worker before its first task.

    Returns
    -------
    Executor
        Shutting it down, or leaving its ``with`` block, kills the workers at once. If a worker
        dies, all unfinished futures and all later ones raise `ChildProcessError`.
    """
    return _ProcessPool(count, initializer)


class Guard:
    """Kills a process if ours ends first, even by SIGKILL.

    It is a small process of its own. A thread in the guarded one would not run while compiled code
    holds the interpreter's lock, and a solver's program has no such thread.
    """

    def __init__(self, pid: int) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-I", "-S", "-c", _GUARD, str(pid)],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            start_new_session=True,  # out of the reach of Ctrl-C
        )

    def dismiss(self) -> None:
        """Call this when the guarded process ends, since another may get its id."""
        with self._process:
            self._process.kill()


class _ProcessPool(Executor):
    def __init__(self, count: int, initializer: Callable[[], object] | None) -> None:
        from loky import ProcessPoolExecutor

        _start_resource_trackers()
        self._executor = ProcessPoolExecutor(
            count,
            initializer=_worker_setup(initializer),
            # Unless this is set, loky prints the stack of a worker that crashes.
            env={"PYTHONFAULTHANDLER": os.environ.get("PYTHONFAULTHANDLER", ""), **_ENVIRONMENT},
        )
        with _ctrl_c_postponed():
            # loky starts its workers with the first task, and has no public list of them.
            self._executor._ensure_executor_running()
            workers: dict[int, BaseProcess] = dict(self._executor._processes)
            self._workers = list(workers.values())
            self._guards = [Guard(pid) for pid in workers]

    def submit(self, function: Callable[..., T], /, *args: Any, **kwargs: Any) -> Future[T]:
        # This future cannot be cancelled: loky fails to kill a pool that holds a cancelled one.
        future: Future[T] = Future()
        future.set_running_or_notify_cancel()
        try:
            task = self._executor.submit(function, *args, **kwargs)
        except BrokenExecutor as error:
            future.set_exception(self._explained(error))
        else:
            task.add_done_callback(partial(self._pass_on, future))
        return future

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:  # noqa: ARG002
        """Kill the workers. That is quick, so it is always waited for."""
        self._executor.shutdown(kill_workers=True)
        while self._guards:
            self._guards.pop().dismiss()

    def _pass_on(self, future: Future[T], task: Future[T]) -> None:
        error = task.exception()
        if error is None:
            future.set_result(task.result())
        elif isinstance(error, BrokenExecutor):
            future.set_exception(self._explained(error))
        else:
            future.set_exception(error)

    def _explained(self, error: BrokenExecutor) -> ChildProcessError:
        if error.__cause__ is not None:  # the traceback of a task that could not be unpickled
            cause = str(error.__cause__).strip('"\n').rpartition("\n")[2]
            return ChildProcessError(f"its process could not load its work: {cause}")
        codes = [worker.exitcode for worker in self._workers if worker.exitcode is not None]
        if not codes:
            return ChildProcessError("its process ended")
        # Once a worker has died, loky ends the others with signal 9.
        code = next((code for code in codes if code != -9), -9)
        if code == -9:
            return ChildProcessError("its process was killed by signal 9, perhaps for its memory")
        if code < 0:
            return ChildProcessError(f"its process was killed by signal {-code}")
        return ChildProcessError(f"its process ended with exit code {code}")


def _worker_setup(initializer: Callable[[], object] | None) -> Callable[[], None]:
    # A local function is pickled by value, so a worker need not import this package to run it.
    def set_up() -> None:
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # its parent ends it
        if os.name == "posix":
            signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGINT])
        os.dup2(2, 1)  # standard output may be reserved for a JSON document
        sys.stdout = sys.stderr  # and a buffer would be lost when the worker is killed
        with suppress(OSError):  # when memory runs out, Linux is to kill this and not its parent
            Path("/proc/self/oom_score_adj").write_text("1000")
        if initializer is not None:
            initializer()

    return set_up


def _start_resource_trackers() -> None:
    """Start the processes that remove a pool's semaphores if ours is killed, and keep them quiet.

    They would warn of a leak, long after the user got the prompt back. They take our ``-W`` options.
    """
    from loky.backend import resource_tracker as loky_tracker

    quiet = "ignore:resource_tracker"
    sys.warnoptions.append(quiet)
    try:
        loky_tracker.ensure_running()
        if os.name == "posix":
            resource_tracker.ensure_running()
    finally:
        sys.warnoptions.remove(quiet)


@contextmanager
def _ctrl_c_postponed() -> Iterator[None]:
    """Block Ctrl-C. A process started meanwhile inherits that, and is safe while it loads."""
    if os.name != "posix":
        yield
        return
    previous = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, previous)

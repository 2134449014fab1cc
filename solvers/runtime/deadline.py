"""When a run must end: at its time limit, or on the user's interrupt."""

import ctypes
import math
import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from traceback import walk_stack
from typing import Any, Literal

_DEFAULT_HANDLERS: dict[signal.Signals, Any] = {
    signal.SIGINT: signal.default_int_handler,
    signal.SIGTERM: signal.SIG_DFL,
}

# One for the process, as signals are.
_interrupt = threading.Event()
_POLL_SECONDS, _RETRY_SECONDS = 0.05, 1.0

# Struck halfway, Pyomo's redirection would keep the process's standard output, and an import would
# leave its module broken for good.
_FRAGILE = {"pyomo.common.tee", "importlib._bootstrap", "_frozen_importlib"}


class TimeUpError(BaseException):
    """Raised inside a computation that has no partial result to give.

    Like `KeyboardInterrupt`, it can strike in another library, which must not catch it.
    """


class Deadline:
    """Counts the seconds since its creation, against an optional limit."""

    def __init__(self, limit: float | None = None) -> None:
        self._start = time.perf_counter()
        self._limit = math.inf if limit is None else limit

    @property
    def elapsed(self) -> float:
        return time.perf_counter() - self._start

    @property
    def remaining(self) -> float:
        return 0.0 if interrupted() else max(self._limit - self.elapsed, 0.0)

    @property
    def stop_reason(self) -> Literal["interrupted", "time_limit"] | None:
        if interrupted():
            return "interrupted"
        return None if self.remaining else "time_limit"

    @contextmanager
    def paused(self) -> Iterator[None]:
        """Leave a block out of the count."""
        elapsed = self.elapsed
        try:
            yield
        finally:
            self._start = time.perf_counter() - elapsed

    def share(self, share: float) -> "Deadline":
        """Return a deadline for a share of the time that remains."""
        return Deadline(share * self.remaining)

    def expire(self) -> None:
        self._limit = 0.0

    def check(self) -> None:
        """Raise `TimeUpError` once no time remains."""
        if not self.remaining:
            raise TimeUpError


def interrupted() -> bool:
    """Tell whether a signal has arrived in the current `interruptible` block."""
    return _interrupt.is_set()


def _must_not_be_struck(thread: threading.Thread) -> bool:
    stack = walk_stack(sys._current_frames()[thread.ident or 0])
    return any(frame.f_globals.get("__name__") in _FRAGILE for frame, _ in stack)


@contextmanager
def abandonable(deadline: Deadline) -> Iterator[None]:
    """Raise `TimeUpError` anywhere in a long block once no time remains. Its work is lost."""
    deadline.check()
    worker, left = threading.current_thread(), threading.Event()

    def watch() -> None:
        while not left.wait(_POLL_SECONDS):
            if not (deadline.remaining or _must_not_be_struck(worker)):
                # CPython's own way to raise in another thread. A timer signal would need Unix.
                raise_in = ctypes.pythonapi.PyThreadState_SetAsyncExc
                raise_in(ctypes.c_ulong(worker.ident or 0), ctypes.py_object(TimeUpError))
                left.wait(_RETRY_SECONDS)  # a finalizer, or a bare `except`, can swallow it

    watcher = threading.Thread(target=watch, daemon=True)
    try:
        watcher.start()
        yield
    finally:
        left.set()
        watcher.join()  # so that the error cannot strike after the block


@contextmanager
def interruptible() -> Iterator[None]:
    """Let Ctrl-C or SIGTERM end every deadline, so that a run stops in a consistent state.

    A second signal has its usual effect. Handlers that are already in place, a program's own or
    those of an enclosing block, stay.
    """
    in_main_thread = threading.current_thread() is threading.main_thread()
    taken = [
        number
        for number, default in _DEFAULT_HANDLERS.items()
        if in_main_thread and signal.getsignal(number) is default
    ]

    def interrupt(number: int, _: object) -> None:
        if _interrupt.is_set():
            signal.signal(number, _DEFAULT_HANDLERS[signal.Signals(number)])
            signal.raise_signal(number)
        _interrupt.set()

    for number in taken:
        signal.signal(number, interrupt)
    try:
        yield
    finally:
        for number in taken:
            signal.signal(number, _DEFAULT_HANDLERS[number])
        if taken:
            _interrupt.clear()

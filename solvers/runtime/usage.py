"""The time and the memory that a piece of work takes."""

import ctypes
import gc
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass

_POLL_SECONDS = 0.02


@dataclass
class Usage:
    """``bytes`` is the most by which the resident memory has grown, as sampled."""

    seconds: float = 0.0
    bytes: int = 0


@contextmanager
def measuring(child: int | None = None) -> Iterator[Usage]:
    """Measure a block of this process, or else a child process with all that it starts."""
    import psutil

    process = psutil.Process(child)
    before = 0 if child else process.memory_info().rss
    usage, left = Usage(), threading.Event()

    def sample() -> None:
        with suppress(psutil.Error):  # the child may have ended
            family = [process, *process.children(recursive=True)] if child else [process]
            resident = sum(member.memory_info().rss for member in family)
            usage.bytes = max(usage.bytes, resident - before)

    def keep_sampling() -> None:
        # A child may end at once, and cannot be sampled after its end.
        while not left.wait(min(_POLL_SECONDS, time.perf_counter() - start + 0.001)):
            sample()

    start = time.perf_counter()
    threading.Thread(target=keep_sampling, daemon=True).start()
    try:
        yield usage
    finally:
        usage.seconds = time.perf_counter() - start
        left.set()
    sample()


def release_free_memory() -> None:
    """Give freed memory back to the system, or else the next work would reuse it unseen."""
    gc.collect()
    if sys.platform == "linux":
        with suppress(AttributeError):  # only glibc has it
            ctypes.CDLL(None).malloc_trim(0)

"""Threads that work on behalf of their caller."""

from concurrent.futures import ThreadPoolExecutor

from qapmodels.solvers.parameters import adopt, parameters


def thread_pool(count: int) -> ThreadPoolExecutor:
    """Return a pool whose threads have the caller's parameters."""
    return ThreadPoolExecutor(count, "qapmodels", adopt, (parameters(),))

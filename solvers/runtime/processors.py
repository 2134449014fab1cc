"""How the processors are shared."""

import os
from contextlib import AbstractContextManager
from pathlib import Path

from qapmodels.basics.errors import InputError


def processors() -> int:
    """Return how many this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def count_workers(workers: int | None) -> int:
    """Return the user's number of workers: by default, one for each processor."""
    if workers is not None and workers < 1:
        raise InputError(f"the number of workers must be 1 or more, not {workers}")
    return workers or processors()


def one_blas_thread() -> AbstractContextManager[object]:
    """Limit the libraries that are loaded, until the returned context is left.

    Workers already fill the processors. A lone caller gains nothing either: the matrices are small,
    and NumPy's and SciPy's separate thread pools would spin against each other.
    """
    from threadpoolctl import threadpool_limits

    limit: AbstractContextManager[object] = threadpool_limits(1, "blas")
    return limit


def threads_for_products(count: int) -> AbstractContextManager[object]:
    """Give NumPy's matrix products more threads, until the returned context is left."""
    from threadpoolctl import ThreadpoolController

    blas = ThreadpoolController().select(user_api="blas")
    paths = [pool["filepath"] for pool in blas.info()]
    numpys = [path for path in paths if Path(path).parent.name != "scipy.libs"][:1]
    limit: AbstractContextManager[object] = blas.select(filepath=numpys).limit(limits=count)
    return limit

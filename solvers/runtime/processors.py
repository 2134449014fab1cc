"""How the processors are shared."""

from contextlib import AbstractContextManager
from pathlib import Path

from qapmodels.basics.errors import InputError


def processors() -> int:
    """Return how many this process may use, by its affinity mask and a container's CPU quota."""
    from loky import cpu_count

    return int(cpu_count())


def count_workers(workers: int | None) -> int:
    """Return the user's number of workers: by default, one for each processor."""
    if workers is not None and workers < 1:
        raise InputError(f"the number of workers must be 1 or more, not {workers}")
    return workers or processors()


def threads_per_job(workers: int, jobs: int) -> int:
    """Return how many of its workers each job gets, when several jobs share the processors."""
    if jobs == 1:
        return workers
    return min(workers, max(processors() // jobs, 1))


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

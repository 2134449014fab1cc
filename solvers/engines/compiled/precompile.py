"""Fill the cache from other processes, since within one Numba compiles one function at a time."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

from qapmodels.basics.errors import InputError, SolverError
from qapmodels.basics.notices import waiting
from qapmodels.solvers.kernels.cache import KERNELS, cache_folder
from qapmodels.solvers.runtime.processors import processors


def precompile() -> Path:
    """Compile every kernel for this processor, so that no later run waits for the compiler.

    The first call takes minutes. The kernels stay in a cache on disk.

    Returns
    -------
    pathlib.Path
        The folder of the cache.

    Examples
    --------
    >>> import qapmodels as qm
    >>> qm.precompile().is_dir()
    True
    """
    if (folder := cache_folder()) is None:
        raise InputError("no folder for the cache is writable: set NUMBA_CACHE_DIR to one")
    with waiting("compiling the kernels"), ThreadPoolExecutor(processors()) as pool:
        for name, error in zip(KERNELS, pool.map(compile_aside, KERNELS), strict=True):
            if error:
                raise SolverError(failure_line(name, error))
    with suppress(OSError):
        (folder / "complete").touch()
    return folder


def failure_line(kernel: str, cause: str) -> str:
    """Return what to say of a kernel that does not compile or load."""
    return (
        f"the {kernel} kernel cannot load ({cause}); "
        "--engine pyomo, or engine='pyomo' in Python, needs no kernels"
    )


def compile_aside(name: str) -> str | None:
    """Compile a kernel in a process of its own. Return what went wrong, if anything."""
    program = (
        "from qapmodels.solvers.kernels.cache import note_compiled\n"
        "from qapmodels.solvers.engines.compiled.warming import warm_up\n"
        f"warm_up({name!r})\n"
        f"note_compiled({name!r})"
    )
    ended = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    if ended.returncode == 0:
        return None
    return ended.stderr.strip().rpartition("\n")[2] or "it died"

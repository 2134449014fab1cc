"""Compile the kernels that a run uses, or load them from the cache, before its clock starts.

Importing this module does not import Numba, so it is safe where Numba is broken.
"""

from collections.abc import Collection
from concurrent.futures import ThreadPoolExecutor
from functools import cache

from qapmodels.basics.errors import InputError, KernelError
from qapmodels.solvers.engines.compiled.precompile import compile_aside, failure_line
from qapmodels.solvers.kernels.cache import KERNELS, cache_folder, is_compiled, note_compiled
from qapmodels.solvers.runtime.processors import processors


def load_kernels(names: Collection[str]) -> None:
    """Load kernels. While one compiles here, another processor can compile the others."""
    missing = [name for name in KERNELS if name in names and not is_compiled(name)]
    if len(missing) > 1 and cache_folder() and processors() > 1:
        with ThreadPoolExecutor(processors() - 1) as pool:
            pool.map(compile_aside, missing[1:])  # whatever fails there is compiled below
            load_kernel(missing[0])
    for name in names:
        load_kernel(name)


@cache
def load_kernel(name: str) -> None:
    """Load one kernel, or raise an error of one line that names the other engine."""
    try:
        from qapmodels.solvers.engines.compiled.warming import warm_up

        warm_up(name)
    except InputError as error:  # the user has switched Numba off
        raise InputError(failure_line(name, str(error))) from error
    except Exception as error:  # another release of Numba may fail in any way
        first_line = str(error).strip().partition("\n")[0]
        raise KernelError(failure_line(name, f"{type(error).__name__}: {first_line}")) from error
    note_compiled(name)

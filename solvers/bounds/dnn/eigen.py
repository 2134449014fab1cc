"""LAPACK's single-precision eigensolvers, without the GIL.

NumPy would compute in double precision, and SciPy's wrapper holds the GIL.
"""

import ctypes
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import cython_lapack, eigh

from qapmodels.basics.arrays import Singles


@cache
def _routine(name: str) -> Any:
    """Return the routine, or None if its integers are not C's ``int``, as in a 64-bit LAPACK."""
    capsule, api = cython_lapack.__pyx_capi__[name], ctypes.pythonapi
    get_name = ctypes.PYFUNCTYPE(ctypes.c_char_p, ctypes.py_object)(("PyCapsule_GetName", api))
    signature = get_name(capsule)
    if signature.count(b" int *") < 6:
        return None
    pointer_of = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)
    address = pointer_of(("PyCapsule_GetPointer", api))(capsule, signature)
    return ctypes.CFUNCTYPE(None, *[ctypes.c_void_p] * (signature.count(b",") + 1))(address)


def eigenpairs(symmetric: Singles, gram: Singles | None = None) -> tuple[Singles, Singles]:
    """Return the eigenvalues, rising, and the eigenvectors as rows. Both matrices are overwritten.

    With ``gram``, they are those relative to it. A failure raises `numpy.linalg.LinAlgError`.
    """
    routine, n = _routine("ssyevd" if gram is None else "ssygvd"), len(symmetric)
    if routine is None:
        values, columns = eigh(symmetric, gram)
        return values, columns.T
    vectors, values = np.ascontiguousarray(symmetric, np.float32), np.empty(n, np.float32)
    # More than the least workspace, so that LAPACK can work in blocks.
    work, integers = np.empty(2 * n * n + 128 * n + 8192, np.float32), np.empty(5 * n + 3, np.intc)
    one, order, work_length, integers_length, info = np.array(
        [[1], [n], [len(work)], [len(integers)], [0]], np.intc
    )
    kind, second = ((), ()) if gram is None else ((one,), (gram.astype(np.float32), order))
    arrays = (order, vectors, order, *second, values, work, work_length, integers, integers_length)
    routine(*_addresses(*kind), b"V", b"L", *_addresses(*arrays, info))
    if info[0]:
        raise np.linalg.LinAlgError(f"LAPACK's eigensolver failed with code {info[0]}")
    return values, vectors


def _addresses(*arrays: NDArray[Any]) -> list[int]:
    return [array.ctypes.data for array in arrays]

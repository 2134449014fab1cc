"""How kernels are compiled and cached.

Numba would optimize and translate each function again for every function above it. Here that
happens once, in the entry that Python calls.
"""

import hashlib
import pickle
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import NullCache
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import CompileResult, Flags, compile_extra
from numba.core.registry import cpu_target
from numba.core.serialize import dumps
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import lower_builtin

from qapmodels.basics.errors import InputError
from qapmodels.basics.files import replacing
from qapmodels.solvers.kernels.cache import cache_folder

if getattr(numba.config, "DISABLE_JIT", False):
    raise InputError("NUMBA_DISABLE_JIT switches the compiled engine off: use the pyomo engine")

Function = TypeVar("Function", bound=Callable[..., Any])

# Without Numba's runtime, arrays are not reference counted: calls are cheaper, and compile faster.
# Only contraction to fused multiply-adds is allowed, so infinities keep their meaning.
_OPTIONS: dict[str, Any] = {
    "_nrt": False,
    "no_cfunc_wrapper": True,
    "error_model": "numpy",
    "fastmath": {"contract"},
}


def kernel(function: Function) -> Function:
    """Compile a function that only other kernels call."""
    return _internal(function, forceinline=False)


def inline(function: Function) -> Function:
    """Compile a small function that must dissolve into its callers."""
    return _internal(function, forceinline=True)


def view(function: Function) -> Function:
    """Paste a function into its callers: without reference counts, it cannot return an array."""
    return cast(Function, numba.njit(inline="always")(function))


def entry(function: Function) -> Function:
    """Compile a function that Python calls, and cache it with all that it calls."""
    compiled: Any = numba.njit(**_OPTIONS, nogil=True)(function)
    compiled._cache = _Cache(function.__name__)
    return cast(Function, compiled)


class _LinkedOnly(JITCodeLibrary):
    """Code that never runs on its own."""

    def _optimize_final_module(self) -> None:
        """The entry does that."""

    def _finalize_final_module(self) -> None:
        self._finalized = True


def _internal(function: Function, *, forceinline: bool) -> Function:
    flags = Flags()
    cpu_target.options.parse_as_flags(flags, {**_OPTIONS, "nopython": True})
    flags.no_compile = flags.no_cpython_wrapper = True
    flags.forceinline = forceinline

    @cache
    def compiled(*kinds: Any) -> Any:
        typing, target = cpu_target.typing_context, cpu_target.target_context
        library = _LinkedOnly(target.codegen(), function.__name__)
        return compile_extra(typing, target, function, kinds, None, flags, {}, library)

    class Template(AbstractTemplate):
        key = function

        def generic(self, kinds: Any, _: Any) -> Any:
            # Numba would compile the function again for each constant that a caller passes.
            return compiled(*map(numba.types.unliteral, kinds)).signature

    infer_global(function, numba.types.Function(Template))

    @lower_builtin(function, numba.types.VarArg(numba.types.Any))
    def call(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        callee = compiled(*signature.args)
        context.add_linking_libs([callee.library])
        return context.call_internal(builder, callee.fndesc, signature, values)

    return function


class _Cache(NullCache):
    """One file per entry, argument types and processor, named by those and led by its checksum.

    Numba's own cache has a shared index, which processes that compile at once can mix up, and it
    fails for good on a damaged file. Here damage, or a full disk, costs a compilation and no more.
    """

    def __init__(self, name: str) -> None:
        self._name = name

    def _path(self, kinds: Any) -> Path | None:
        machine = cpu_target.target_context.codegen().magic_tuple()
        key = f"{kinds} {machine} {numba.__version__} {sys.version_info[:2]}"
        folder, digest = cache_folder(), hashlib.sha256(key.encode()).hexdigest()[:16]
        return folder / f"{self._name}-{digest}.code" if folder else None

    def load_overload(self, kinds: Any, context: Any) -> Any:
        with suppress(OSError):
            stored = path.read_bytes() if (path := self._path(kinds)) else b""
            if stored[:32] == hashlib.sha256(stored[32:]).digest():
                context.refresh()
                return CompileResult._rebuild(context, *pickle.loads(stored[32:]))
        return None

    def save_overload(self, kinds: Any, result: Any) -> None:
        code = dumps(result._reduce())
        if path := self._path(kinds):
            with suppress(InputError), replacing(path) as draft:
                draft.write_bytes(hashlib.sha256(code).digest() + code)

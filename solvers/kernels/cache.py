"""Where the kernels' machine code is kept. Asking about it does not import Numba."""

import hashlib
import os
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

from qapmodels.proof import checker

KERNELS = ("proof", "rlt1", "tdtsp", "lap", "heuristic", "dnn", "moves")
"""What is compiled apart, slowest first: a dive for proofs, the bounds, and the rest."""

FROM_THE_CHECKER = ("BY_DUALS", "BY_SORTING")
"""The only values from outside the kernels' folder that are compiled into them."""

_loaded: set[str] = set()


def is_compiled(kernel: str) -> bool:
    """Tell whether this process or an earlier one has compiled a kernel."""
    folder = cache_folder()
    return kernel in _loaded or bool(folder and (folder / f"{kernel}.ready").exists())


def note_compiled(kernel: str) -> None:
    if not is_compiled(kernel) and (folder := cache_folder()):
        with suppress(OSError):
            (folder / f"{kernel}.ready").touch()
    _loaded.add(kernel)


@cache
def cache_folder() -> Path | None:
    """Return the folder for this version of the kernels: writable, or filled ahead of time."""
    name = cache_key()
    for base in _cache_bases():
        with suppress(OSError):
            base.mkdir(mode=0o755, parents=True, exist_ok=True)
            # The cache holds code, so it must be ours or the administrator's.
            if not hasattr(os, "getuid") or base.stat().st_uid in (0, os.getuid()):
                (folder := base / name).mkdir(mode=0o755, exist_ok=True)
                if not (folder / "complete").exists():
                    tempfile.TemporaryFile(dir=folder).close()
                return folder
    return None


def cache_key() -> str:
    """Return a digest of all that we put into the machine code."""
    sources = sorted(Path(__file__).parent.glob("*/*.py"))
    digest = hashlib.sha256(b"".join(map(Path.read_bytes, sources)))
    constants = {name: getattr(checker, name) for name in FROM_THE_CHECKER}
    digest.update(repr(constants).encode())
    return digest.hexdigest()[:16]


def _cache_bases() -> Iterator[Path]:
    for variable in ("NUMBA_CACHE_DIR", "XDG_CACHE_HOME", "LOCALAPPDATA"):
        if os.environ.get(variable):
            yield Path(os.environ[variable], "qapmodels")
    with suppress(RuntimeError):  # no home folder
        yield Path.home() / ".cache" / "qapmodels"
    with suppress(OSError):
        yield Path(tempfile.gettempdir(), f"qapmodels-{getattr(os, 'getuid', str)()}")

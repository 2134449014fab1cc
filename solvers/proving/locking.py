"""Keep two runs from writing one proof. The system drops the lock of a run that is killed."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from qapmodels.basics.errors import InputError
from qapmodels.basics.notices import notices

if sys.platform == "win32":
    import msvcrt

    def _lock(file: BinaryIO) -> None:
        msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)

    def _release(file: BinaryIO, path: Path) -> None:
        file.close()
        with suppress(OSError):  # Windows keeps the file if the next run has opened it
            path.unlink()

else:
    import fcntl

    def _lock(file: BinaryIO) -> None:
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)

    def _release(file: BinaryIO, path: Path) -> None:
        with suppress(OSError):  # before closing, or this could remove the next run's lock
            path.unlink()
        file.close()


@contextmanager
def locked(path: Path) -> Iterator[None]:
    """Hold a lock on a file that is made for it, or raise `InputError` if another run has it."""
    file = _acquire(path)
    try:
        yield
    finally:
        _release(file, path)


def _acquire(path: Path) -> BinaryIO:
    while True:
        file = path.open("ab")
        try:
            _lock(file)
        except (BlockingIOError, PermissionError):
            file.close()
            raise InputError(
                "another run is writing this proof: wait for it to end, or choose another name"
            ) from None
        except OSError:  # some network file systems have no locks
            notices.warning("%s cannot be locked: start no other run with this proof", path)
            return file
        # The last holder may have removed the file between our opening and our locking it.
        with suppress(FileNotFoundError):
            if os.path.samestat(os.fstat(file.fileno()), path.stat()):
                return file
        file.close()

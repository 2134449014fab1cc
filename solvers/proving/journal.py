"""A proof while it is written: ``NAME.part``, which becomes ``NAME`` only when it is whole."""

import os
import zlib
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import BinaryIO, NamedTuple

from numpy.typing import ArrayLike

from qapmodels.basics.errors import InputError, naming
from qapmodels.basics.files import check_writable, move_into_place
from qapmodels.basics.notices import notices
from qapmodels.proof import encoding
from qapmodels.proof.checker import MAGIC
from qapmodels.solvers.proving.locking import locked
from qapmodels.solvers.proving.settings import ProofSettings

_CHUNK_BYTES = 2**22


class Mark(NamedTuple):
    """How much of a proof a checkpoint rests on."""

    length: int
    checksum: int


class Journal:
    """A failure to write ends the proof, and neither the search nor an earlier proof.

    Until `close`, no other journal can be opened for the same file.
    """

    def __init__(self, path: Path, settings: ProofSettings, resumed: Mark | None) -> None:
        check_writable(path)
        self.path, self._part = path, beside(path, ".part")
        self._mark, self._is_rested_on = Mark(0, 0), False
        self._file: BinaryIO | None = None
        with naming(path), ExitStack() as stack:
            stack.enter_context(locked(beside(path, ".lock")))
            if resumed:
                self._resume(resumed)
            else:
                self._begin(settings)
            self._lock = stack.pop_all()

    def _begin(self, settings: ProofSettings) -> None:
        self._file = self._part.open("wb", buffering=0)
        self.append(MAGIC + encoding.frame(*settings.integers.arrays()))
        for step in settings.first_steps():
            self.append(encoding.steps_frame([step]))

    def _resume(self, mark: Mark) -> None:
        if _starts_with(self._part, mark):
            self._file, self._mark = self._part.open("r+b", buffering=0), mark
            self._file.truncate(self._file.seek(mark.length))
            self._is_rested_on = True
            return
        if not _starts_with(self.path, mark):
            raise InputError(
                "the checkpoint rests on a proof that is not here: put it back, or go on "
                "without a proof, or start again without the checkpoint"
            )
        self._file = self._part.open("wb", buffering=0)
        with self.path.open("rb") as earlier:
            while self._file and (left := mark.length - self._mark.length):
                self.append(earlier.read(min(left, _CHUNK_BYTES)))

    def append(self, data: bytes) -> None:
        if self._file and data:
            try:
                left = memoryview(data)
                while left:
                    left = left[self._file.write(left) :]
            except OSError as error:
                self._give_up(error)
            self._mark = Mark(self._mark.length + len(data), zlib.crc32(data, self._mark.checksum))

    def mark(self) -> Mark | None:
        """Return what is safely on the disk, for a checkpoint; or None if the proof is lost."""
        if self._file:
            try:
                os.fsync(self._file.fileno())
                self._is_rested_on = True
                return self._mark
            except OSError as error:
                self._give_up(error)
        return None

    def finish(self, claim: int, assignment: ArrayLike) -> bool:
        """Add the claim, and put the proof in its place. Tell whether that has worked."""
        self.append(encoding.ending(claim, assignment, *self._mark))
        if not (self.mark() and self._file):
            return False
        self._file.close()
        try:
            move_into_place(self._part, self.path)
        except OSError as error:
            self._give_up(error)
        return self._file is not None

    def close(self) -> None:
        """End the writing, and let other runs have the file."""
        with self._lock:
            self._close_part()

    def _close_part(self) -> None:
        """Leave an unfinished proof only if a checkpoint rests on it."""
        if self._file:
            self._file.close()
        if not self._is_rested_on:
            with suppress(OSError):
                self._part.unlink()

    def _give_up(self, error: OSError) -> None:
        cause = (error.strerror or str(error)).lower()
        notices.warning(
            "%s cannot be written (%s): the search goes on without it", self.path, cause
        )
        self._is_rested_on = False  # the search needs the room for its checkpoint
        self._close_part()
        self._file = None


def beside(path: Path, suffix: str) -> Path:
    """Return the name of a proof's working file. It is the same for every link to the proof."""
    target = path.resolve() if path.is_symlink() else path
    return target.with_name(target.name + suffix)


def _starts_with(path: Path, mark: Mark) -> bool:
    if not path.is_file() or path.stat().st_size < mark.length:
        return False
    checksum = 0
    with path.open("rb") as file:
        while chunk := file.read(min(mark.length - file.tell(), _CHUNK_BYTES)):
            checksum = zlib.crc32(chunk, checksum)
    return checksum == mark.checksum

"""Read and write bytes and text, with errors that name the file."""

import gzip
import os
import shutil
import stat
import tempfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from io import BufferedIOBase
from pathlib import Path
from typing import BinaryIO, TypeAlias

from qapmodels.basics.caps import MAX_FILE_BYTES
from qapmodels.basics.encodings import decode
from qapmodels.basics.errors import InputError, naming
from qapmodels.basics.notices import notices

PathLike: TypeAlias = str | os.PathLike[str]


_GZIP_MARK = b"\x1f\x8b"


def unpacked_name(path: Path) -> Path:
    """Return a path without its ending ``.gz``, so that the ending before it shows."""
    return path.with_suffix("") if path.suffix.lower() == ".gz" else path


@contextmanager
def unpacking(path: Path) -> Iterator[BufferedIOBase]:
    """Open a file for reading. If its content is gzip, it is unpacked as it is read."""
    with path.open("rb") as file:
        if not file.peek(len(_GZIP_MARK)).startswith(_GZIP_MARK):
            yield file
            return
        try:
            with gzip.GzipFile(fileobj=file) as unpacked:
                yield unpacked
        except (gzip.BadGzipFile, EOFError, zlib.error) as error:
            raise InputError(f"the gzip archive is damaged or cut short: {error}") from None


def read_bytes(path: Path, limit: int | None = None) -> bytes:
    """Return a file's content, unpacked if it is gzip, unless it has more bytes than the limit."""
    limit = limit or MAX_FILE_BYTES
    with unpacking(path) as file:
        # A pipe has no size, and an archive may state a wrong one, so the read has its own limit.
        too_large = os.fstat(file.fileno()).st_size > limit
        data = b"" if too_large else file.read(limit + 1)
        what = "unpacked, the file" if isinstance(file, gzip.GzipFile) else "the file"
    if too_large or len(data) > limit:
        raise InputError(f"{what} is larger than the limit of {limit >> 20} MiB")
    return data


def read_text(path: Path, notes: list[str], encoding: str | None = None) -> str:
    """Return a file's text, with plain line ends."""
    text, guessed = decode(read_bytes(path), encoding)
    if guessed:
        notes.append(f"decoded as {guessed}")
    # Old DOS files end with Ctrl-Z.
    return text.replace("\r\n", "\n").replace("\r", "\n").lstrip("\ufeff").rstrip("\x1a")


@contextmanager
def reading(source: PathLike) -> Iterator[list[str]]:
    """Yield a list for what a reader interprets, and state it in one line if all goes well."""
    notes: list[str] = []
    with naming(source):
        yield notes
    if notes:
        notices.info("%s: %s", source, "; ".join(dict.fromkeys(notes)))


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a draft to write, which then replaces the file: whole, or not at all."""
    with naming(path):
        draft = draft_folder(path) / f".{os.urandom(6).hex()}{path.suffix}"
        try:
            yield draft
            move_into_place(draft, path)
        finally:
            with suppress(OSError):
                draft.unlink()


def draft_folder(path: Path) -> Path:
    """Return the folder for a draft of `path`. A rename works only within one file system."""
    if _is_stream(path):
        return Path(tempfile.gettempdir())
    return path.resolve().parent


def move_into_place(draft: Path, path: Path) -> None:
    """Make a finished draft, which lies in `draft_folder(path)`, the content of `path`.

    A symbolic link stays, and its target is replaced. A replaced file keeps its mode.
    A device or a pipe is written to, and never replaced.
    """
    if _is_stream(path):
        with draft.open("rb") as source, _open_stream(path) as stream:
            shutil.copyfileobj(source, stream)
        draft.unlink()
        return
    target = path.resolve()
    with draft.open("rb+") as file:  # or a crash could leave the new name without content
        os.fsync(file.fileno())
    # The file may be new, and some file systems have no modes.
    with suppress(OSError):
        shutil.copymode(target, draft)
    draft.replace(target)


def _is_stream(path: Path) -> bool:
    """Return whether `path` is a device, a pipe, or the file that this process prints to."""
    try:
        mode = path.stat().st_mode
    except FileNotFoundError:
        return False
    if stat.S_ISDIR(mode):
        return False
    return not stat.S_ISREG(mode) or _output_descriptor(path) is not None


def _output_descriptor(path: Path) -> int | None:
    """Return 1 if `path` is the standard output, 2 if it is the standard error, or else None."""
    for descriptor in (1, 2):
        with suppress(OSError):  # It may be closed.
            if os.path.samestat(path.stat(), os.fstat(descriptor)):
                return descriptor
    return None


def _open_stream(path: Path) -> BinaryIO:
    descriptor = _output_descriptor(path)
    if descriptor is None:
        return path.open("wb")
    # Opened anew, a file would have two positions, and what is printed would overwrite this.
    return os.fdopen(descriptor, "wb", closefd=False)


def check_writable(path: Path) -> None:
    """Refuse a path that `replacing` could not write."""
    with naming(path):
        if path.is_dir():
            raise InputError("is a directory")
        if path.exists() and not os.access(path, os.W_OK):
            raise InputError("the file is read-only")
        tempfile.TemporaryFile(dir=draft_folder(path)).close()


def write_text(path: Path, text: str) -> None:
    """Write UTF-8 text, whole or not at all."""
    with replacing(path) as draft:
        draft.write_bytes(text.encode())

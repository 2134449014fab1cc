"""Find the file of a name: in the user's folder, then in the cache, and then by a download."""

import os
from hashlib import sha256
from pathlib import Path

from qapmodels.basics.errors import InputError
from qapmodels.basics.notices import notices
from qapmodels.io.instances.text import read_text_instance
from qapmodels.io.qaplib.download import cache_folder, download
from qapmodels.io.qaplib.registry import PREFIX, names_matching, registry
from qapmodels.problem import Problem
from qapmodels.problem.fingerprint import fingerprint
from qapmodels.problem.names import listing


def is_qaplib_name(path: Path) -> bool:
    """Tell whether a path is a name or a pattern with the prefix. A real file goes first."""
    return str(path).startswith(PREFIX) and not os.path.lexists(path)


def qaplib_files(pattern: Path) -> list[Path]:
    """Return the file of each instance that a name or a pattern stands for."""
    if unlisted := _unlisted_file(pattern):
        return [unlisted]
    return [_file_of(name) for name in names_matching(str(pattern))]


def qaplib_file(pattern: Path) -> Path:
    """Return the file of the one instance that a name or a pattern stands for."""
    if unlisted := _unlisted_file(pattern):
        return unlisted
    names = names_matching(str(pattern))
    if len(names) > 1:
        raise InputError(
            f"{pattern}: one instance is needed, but this matches {len(names)}: {listing(names)}"
        )
    return _file_of(names[0])


def name_of(problem: Problem) -> str | None:
    """Return the instance that has exactly these costs. A rule or a maximization makes another."""
    digest = fingerprint(problem)
    for name, known in registry().items():
        if known.fingerprint == digest:
            return name
    # Without a fingerprint, only a copy with the right hash shows what an instance's numbers are.
    for folder in filter(None, (_users_folder(), cache_folder())):
        for name, known in registry().items():
            file = folder / f"{name}.dat"
            is_copy = not known.fingerprint and file.is_file() and _has_hash(file, name)
            if is_copy and fingerprint(read_text_instance(file, [])) == digest:
                return name
    return None


def _has_hash(file: Path, name: str) -> bool:
    return sha256(file.read_bytes()).hexdigest() == registry()[name].sha256


def _users_folder() -> Path | None:
    instances = os.environ.get("QAP_INSTANCES")
    return Path(instances, "qaplib").expanduser() if instances else None


def _unlisted_file(pattern: Path) -> Path | None:
    """Return the user's file of a name that the registry lacks. Some copies of QAPLIB have more."""
    name, folder = str(pattern).removeprefix(PREFIX).lower(), _users_folder()
    if folder is None or name in registry():
        return None
    for file in folder.glob("*.dat"):
        if file.stem == name:
            notices.info("%s is not a listed instance, so %s is taken unchecked", pattern, file)
            return file
    return None


def _file_of(name: str) -> Path:
    folder = _users_folder()
    if folder and _holds(folder / f"{name}.dat", name):
        return folder / f"{name}.dat"
    cached = cache_folder() / f"{name}.dat"
    if _holds(cached, name):
        return cached
    try:
        download(cached, registry()[name].sha256)
    except InputError as error:
        raise InputError(
            f"{PREFIX}{name}: {error}. Put QAPLIB's {cached.name} into "
            f"{folder or '$QAP_INSTANCES/qaplib'} or {cached.parent}, or set QAPLIB_MIRROR"
        ) from None
    return cached


def _holds(file: Path, name: str) -> bool:
    """Compare the numbers too where they are known: copies of QAPLIB differ in their spacing."""
    known = registry()[name].fingerprint
    try:
        if _has_hash(file, name) or (known and fingerprint(read_text_instance(file, [])) == known):
            return True
        what = "its numbers are not those" if known else "its hash is not that"
        fault = f"{what} of QAPLIB's {name}"
    except (FileNotFoundError, NotADirectoryError):
        return False
    except (InputError, OSError) as error:
        fault = f"it cannot be read ({error})"
    notices.warning("%s is passed over: %s", file, fault)
    return False

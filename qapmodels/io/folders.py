"""The instances that a folder holds, or that a pattern of QAPLIB names matches."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from qapmodels.basics.errors import InputError
from qapmodels.basics.files import unpacked_name
from qapmodels.basics.notices import notices
from qapmodels.io.json_text import read_object
from qapmodels.io.qaplib.lookup import is_qaplib_name, qaplib_files
from qapmodels.io.tables.options import WORKBOOKS
from qapmodels.problem.names import listing

_INSTANCE_ENDINGS = (".dat", ".qap", ".ampl", ".tsp", ".atsp", ".json", ".npz", *WORKBOOKS)


def instances_in(path: Path, outputs: Sequence[Path | None] = ()) -> list[Path]:
    """Return a file, the files that QAPLIB names stand for, or a folder's instances.

    A folder's solutions, tables and notes are left out, and so are our outputs.
    """
    if is_qaplib_name(path):
        return qaplib_files(path)
    if not path.is_dir():
        return [path]
    ours = [str(output.resolve()) for output in outputs if output]
    ours += (f"{name}.json" for name in list(ours))
    found = [
        file
        for file in sorted(path.iterdir())
        if file.is_file() and not file.name.startswith(".") and str(file.resolve()) not in ours
    ]
    instances = [file for file in found if _is_instance(file)]
    if not instances:
        raise InputError(f"{path}: no file here ends in {', '.join(_INSTANCE_ENDINGS)}")
    if others := [file.name for file in found if file not in instances and _ending(file) != ".sln"]:
        notices.info("%s: left out %s", path, listing(others))
    return instances


def _ending(file: Path) -> str:
    return unpacked_name(file).suffix.lower()


def _is_instance(file: Path) -> bool:
    if _ending(file) != ".json":
        return _ending(file) in _INSTANCE_ENDINGS
    with suppress(InputError):  # a damaged file is for its reader to refuse
        return not {"rows", "assignment", "symbols"} & read_object(file, []).keys()
    return True

"""Instances as NumPy archives, which suit large four-index costs. Nothing is ever unpickled."""

import gzip
import io
import json
import math
import zipfile
import zlib
from pathlib import Path
from tokenize import TokenError
from typing import Any

import numpy as np

from qapmodels.basics.caps import MAX_NPZ_BYTES, check_size
from qapmodels.basics.errors import InputError, naming
from qapmodels.basics.files import read_bytes, replacing, unpacking
from qapmodels.io.instances.documents import ARRAYS, KEYS, from_document, to_document
from qapmodels.io.instances.near_keys import with_exact_keys
from qapmodels.io.instances.parts import name_pairs
from qapmodels.io.instances.rule_keys import RULE_KEYS
from qapmodels.io.json_text import parse_json
from qapmodels.problem import Problem

_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    RuntimeError,
    SyntaxError,
    TokenError,
    ValueError,
)


def read_npz(path: Path, notes: list[str]) -> Problem:
    """Read arrays that have the names of a JSON instance's keys."""
    try:
        with zipfile.ZipFile(_seekable(path)) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_NPZ_BYTES:
                raise InputError(
                    f"the arrays are larger than the limit of {MAX_NPZ_BYTES >> 20} MiB"
                )
            arrays = {
                m.filename.removesuffix(".npy"): _array(archive, m) for m in archive.infolist()
            }
    except InputError:
        raise
    except _DAMAGE as error:
        raise InputError(f"not a readable .npz archive: {error}") from None

    arrays = with_exact_keys(arrays, KEYS, notes)
    document = {key: array if key in ARRAYS else array.tolist() for key, array in arrays.items()}
    if isinstance(fixed := document.get("fixed"), list):
        document["fixed"] = dict(name_pairs(fixed))
        if len(document["fixed"]) < len(fixed):
            raise InputError("a facility is fixed twice")
    for key in RULE_KEYS:
        if isinstance(text := document.get(key), str):
            with naming(key):
                document[key] = parse_json(text)
    return from_document(document)


def _seekable(path: Path) -> Path | io.BytesIO:
    """A zip archive is read from its end, so one within gzip is unpacked first."""
    with unpacking(path) as file:
        is_packed = isinstance(file, gzip.GzipFile)
    return io.BytesIO(read_bytes(path, MAX_NPZ_BYTES)) if is_packed else path


def _array(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> Any:
    """Check the header first: NumPy allocates whatever it claims."""
    formats = np.lib.format
    with archive.open(member) as file:
        old = formats.read_magic(file) == (1, 0)
        shape, _, dtype = (formats.read_array_header_1_0 if old else formats.read_array_header_2_0)(
            file
        )
        if dtype.hasobject:
            raise InputError(f"{member.filename} holds pickled objects, which are never loaded")
        if member.filename != "forbidden.npy":
            check_size(member.filename, max(shape, default=0))
        if math.prod(shape) * max(dtype.itemsize, 1) > member.file_size:
            raise InputError(f"{member.filename} is shorter than its shape {shape} needs")
        file.seek(0)
        return formats.read_array(file, allow_pickle=False)


def write_npz(problem: Problem, path: Path) -> None:
    """Write all of an instance."""
    document = to_document(problem)
    if "fixed" in document:
        document["fixed"] = list(document["fixed"].items())
    document |= {key: json.dumps(document[key]) for key in RULE_KEYS if key in document}
    with replacing(path) as draft, draft.open("wb") as file:
        np.savez_compressed(file, **document)

"""Which format a file has: the one that its content shows, or else the one of its ending."""

import re
from contextlib import suppress
from pathlib import Path
from typing import Literal, TypeAlias

from qapmodels.basics.encodings import decode
from qapmodels.basics.errors import InputError, naming
from qapmodels.basics.files import unpacked_name, unpacking
from qapmodels.io.foreign import is_archive, refuse_foreign
from qapmodels.io.solutions.solver_dialects import dialect_of
from qapmodels.io.tables.options import WORKBOOKS, table_file

Format: TypeAlias = Literal[
    "json", "npz", "tsplib", "tour", "ampl", "workbook", "table", "solver", "text"
]
"""Text is whatever has no mark of its own, as QAPLIB's and LOLIB's files have none."""

_ENDINGS: dict[str, Format] = {
    ".json": "json",
    ".npz": "npz",
    ".tsp": "tsplib",
    ".atsp": "tsplib",
    ".tour": "tour",
    ".ampl": "ampl",
    ".csv": "table",
    ".tsv": "table",
    **dict.fromkeys(WORKBOOKS, "workbook"),
}
_START_BYTES = 2**16
_NPZ = re.compile(rb"PK\x03\x04.{26}[\w ]+\.npy", re.DOTALL)
_WORKBOOK = re.compile(rb"\xd0\xcf\x11\xe0|PK\x03\x04.*(xl/|opendocument\.spreadsheet)", re.DOTALL)
_JSON = re.compile(r'\s*\{\s*"')
_TSPLIB = re.compile(r"^[ \t]*(EDGE_WEIGHT_TYPE|NODE_COORD_SECTION)\b", re.MULTILINE | re.I)
_TOUR = re.compile(r"^[ \t]*TOUR_SECTION\b", re.MULTILINE | re.I)
_AMPL = re.compile(
    r"^[ \t]*(data *;|param\b[^;]{0,4000}(:=|;)|set +\w+\s*:="
    r"|(include|load) (?!.*\.mzn)[^;\n]*;[ \t]*$)",
    re.MULTILINE,
)


def format_of(path: Path) -> Format:
    """Return the format of a file, or refuse one that is known and not read."""
    file = table_file(path)
    named = _ENDINGS.get(unpacked_name(file).suffix.lower(), "text")
    with naming(path):
        if not file.is_file():  # a pipe can be read only once
            return named
        with unpacking(file) as stream:
            start = stream.read(_START_BYTES)
        text = _as_text(start)
        if _NPZ.match(start):
            return "npz"
        if _WORKBOOK.match(start):
            return "workbook"
        if dialect_of(text):
            return "solver"
        if _JSON.match(text):
            return "json"
        if _TSPLIB.search(text):
            return "tsplib"
        if _TOUR.search(text):
            return "tour"
        if named not in ("npz", "workbook", "table"):  # these are left to their readers
            if _AMPL.search(text) and not is_archive(start):
                return "ampl"
            refuse_foreign(start, text)
    return "text" if named in ("tour", "ampl") else named  # their marks would have shown


def _as_text(start: bytes) -> str:
    with suppress(InputError):
        # Keywords are ASCII, so any code page shows them.
        return (
            decode(start, "latin-1")[0].replace("\r\n", "\n").replace("\r", "\n").lstrip("\ufeff")
        )
    return ""

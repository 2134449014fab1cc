"""Formats that are not read, but are told by name. OPL's data end in ``.dat`` too."""

import re

from qapmodels.basics.errors import InputError

_PACKED = {
    rb"\x1f\x8b": "a gzip",
    rb"BZh\d1AY": "a bzip2",
    rb"\xfd7zXZ": "an xz",
    rb"PK\x03\x04": "a zip",
    rb"(?s).{257}ustar": "a tar",
}
_BINARY = {
    rb"MATLAB \d\.\d MAT-file": "a MATLAB",
    rb"\x89HDF": "an HDF5",
    rb"\x93NUMPY": "a NumPy .npy",
    rb"\x80[\x02-\x05]": "a Python pickle",
    rb"PAR1\x15": "a Parquet",
    rb"SQLite format": "an SQLite",
    rb"%PDF-": "a PDF",
    rb"\x7b\x07GAMSGDX": "a GAMS",
}
# Each pattern starts a line. The first that is found decides, so the vaguest come last.
_TEXT = {
    r"%%MatrixMarket": "a Matrix Market",
    r"p +(edge|col|sp|min|max|asn|mat|cnf) +\d": "a DIMACS",
    r"version https://git-lfs": "a Git LFS pointer",
    r"<graphml": "a GraphML",
    r"(?i:<!doctype html|<html)": "an HTML",
    r"<\?xml": "an XML",
    r"graph\s*\[": "a GML",
    r"(strict )?(di)?graph\b.*\{": "a Graphviz",
    r"(?i:\*vertices) +\d": "a Pajek",
    r"ROWS\s++[NLGE]\s": "an MPS",
    r"(int|float) *:.*;|array *\[|\w+ *=\s*(\[\s*\||array\dd)": "a MiniZinc",
    r"dvar |\w+ *=\s*(\[\s*\[|\{|#\[)[^;]*(;|\Z)": "an OPL",
    r"(?i:\$(title|ontext)|table +\w+ *\([a-z]\w*, *[a-z]\w*\))": "a GAMS",
    r"(?i:sets?|parameters?|scalars?)\s[^;]{0,4000}/\s*;": "a GAMS",
    r"(?i:(minimize|maximize|subject to|s\.t\.)\s+[\w.]+ *:|subject to$|(min|max):.*;)": "an LP",
    r"\w+ *= *\[(\s|\.\.\.)*[-+.\d]++([ \t]+[-+.\d]|[^\];\n]*;)": "a MATLAB",
    r"\w+ *<- *(c|matrix|structure)\(": "an R",
    r"\w+: *\n\s*- ": "a YAML",
    r"\w+ *= *(\[|[-+.\d]+ *;)": "a MiniZinc, OPL or MATLAB",
}


def is_archive(start: bytes) -> bool:
    return any(re.match(pattern, start) for pattern in _PACKED)


def refuse_foreign(start: bytes, text: str) -> None:
    """Refuse a file whose start, given as bytes and as text, shows one of these formats."""
    for pattern, name in _PACKED.items():
        if re.match(pattern, start):
            raise InputError(f"this is {name} archive: unpack it first")
    names = [name for pattern, name in _BINARY.items() if re.match(pattern, start)] or [
        name for line, name in _TEXT.items() if re.search(rf"(?m)^[ \t]*(?:{line})", text)
    ]
    if names:
        raise InputError(
            f"this looks like {names[0]} file, which is not read: give the data as JSON or tables"
        )

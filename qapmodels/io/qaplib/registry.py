"""Which instances QAPLIB has, and how each is recognized."""

import csv
import difflib
from dataclasses import dataclass
from fnmatch import fnmatchcase
from functools import cache
from pathlib import Path

from qapmodels.basics.errors import InputError

PREFIX = "qaplib:"
_MOST_SUGGESTED = 3


@dataclass(frozen=True)
class Digests:
    """``sha256`` is that of the file to download. ``fingerprint`` is its problem's, or empty."""

    sha256: str
    fingerprint: str


def table_rows(path: Path) -> list[dict[str, str]]:
    """Read a table of the package. Its comments credit the source."""
    lines = path.read_text(encoding="utf-8").splitlines()
    return list(csv.DictReader(line for line in lines if not line.startswith("#")))


@cache
def registry() -> dict[str, Digests]:
    """Return the instances by name, in the order of their families and then of their sizes."""
    rows = table_rows(Path(__file__).with_name("registry.csv"))
    return {row["name"]: Digests(row["sha256"], row["fingerprint"]) for row in rows}


def names_matching(pattern: str) -> list[str]:
    """Return the names that a name or a shell pattern stands for, with or without the prefix."""
    wanted = pattern.removeprefix(PREFIX).lower()
    if names := [name for name in registry() if fnmatchcase(name, wanted)]:
        return names
    near = _nearest(wanted)
    hint = f" (the nearest names are {', '.join(near)})" if near else ""
    raise InputError(
        f"{pattern}: this matches no QAPLIB instance{hint}; `qapmodels qaplib` lists them all"
    )


def _nearest(wanted: str) -> list[str]:
    """Of names that are equally alike, those with more characters in their places come first."""

    def likeness(name: str) -> tuple[float, int]:
        in_place = sum(one == other for one, other in zip(name, wanted, strict=False))
        return difflib.SequenceMatcher(None, name, wanted).ratio(), in_place

    close = difflib.get_close_matches(wanted, registry(), n=len(registry()))
    return sorted(sorted(close), key=likeness, reverse=True)[:_MOST_SUGGESTED]

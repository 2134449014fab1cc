"""What a table cannot say about itself."""

import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path

from qapmodels.basics.errors import InputError, require_choice
from qapmodels.io.tables.lists.roles import ROLE_NAMES
from qapmodels.problem.inputs.layouts import NORMS
from qapmodels.problem.names import NameKey, cased_key, name_key

WORKBOOKS = (".xlsx", ".xlsm", ".xls", ".ods")

METRICS = tuple(NORMS)
DECIMALS = ("point", "comma")
LAYOUTS = ("labelled", "unlabelled", "edges")
TOTALS = ("drop", "keep")
CASES = ("keep", "ignore")

# No sheet has a slash in its name, so a colon in a drive or a folder is not mistaken for this one.
_SHEET_FOLLOWS = re.compile(
    rf"(?:{'|'.join(map(re.escape, WORKBOOKS))})(?:\.gz)?(?=:[^/\\]*$)", re.I
)


@dataclass(frozen=True)
class TableOptions:
    """Each settles an ambiguity. Where a table is clear, it outranks the option.

    Attributes
    ----------
    metric
        The distance between coordinates: "manhattan" or "euclidean".
    decimal
        Whether the "point" or the "comma" in a number such as 1,234 is the decimal mark.
    encoding
        The code page of a file that is not Unicode, such as "cp1251".
    layout
        Whether a table of numbers alone is "labelled" by its first row and column, "unlabelled",
        or a list of "edges".
    totals
        Whether to "drop" or "keep" a row or column that may hold totals.
    case
        Whether to "keep" apart the names that differ only in letter case, or to "ignore" it.
    columns
        The roles of a list's columns: ``{"volume": "Parts per hour"}``, or texts such as
        ``["volume=Parts per hour"]``. A column may also be named by its letter.
    """

    metric: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    layout: str | None = None
    totals: str | None = None
    case: str | None = None
    columns: Mapping[str, str] | Iterable[str] = ()

    def __post_init__(self) -> None:
        for name, choices in (
            ("metric", METRICS),
            ("decimal", DECIMALS),
            ("layout", LAYOUTS),
            ("totals", TOTALS),
            ("case", CASES),
        ):
            if (choice := getattr(self, name)) is not None:
                require_choice(name, choice, choices)
        given = [self.columns] if isinstance(self.columns, str) else self.columns
        texts = map("{0[0]}={0[1]}".format, given.items()) if isinstance(given, Mapping) else given
        object.__setattr__(self, "columns", tuple(map(str, texts)))
        for (role, heading), text in zip(self.choices, self.columns, strict=True):
            if not heading:
                raise InputError(f"a column's role is given as ROLE=HEADING, and not as {text!r}")
            require_choice("role", role, ROLE_NAMES)

    @property
    def choices(self) -> list[tuple[str, str]]:
        """Each role that is given, with its column's heading."""
        parts = (text.partition("=") for text in self.columns)
        return [
            (re.sub("[-_]", " ", name_key(role)), heading.strip()) for role, _, heading in parts
        ]


def key_for(options: TableOptions) -> NameKey:
    """Return what decides whether two labels are one name."""
    return cased_key if options.case == "keep" else name_key


def table_file(path: str | os.PathLike[str]) -> Path:
    """Return the file of a table such as ``BOOK.xlsx:SHEET!A2:G8``."""
    text = os.fspath(path)
    ending = _SHEET_FOLLOWS.search(text)
    return Path(text[: ending.end()] if ending else text)

"""What is known of QAPLIB's instances. An import contract keeps this from the solvers."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path

from qapmodels.basics.errors import InputError
from qapmodels.io.qaplib.lookup import name_of
from qapmodels.io.qaplib.registry import names_matching, table_rows
from qapmodels.problem import Problem


@dataclass(frozen=True)
class QaplibEntry:
    """An instance of QAPLIB, with its published values.

    Attributes
    ----------
    name
        Its name. ``"qaplib:" + name`` stands for it wherever an instance is needed.
    size
        The number of facilities.
    best_known
        The least cost of any published assignment.
    lower_bound
        The best published lower bound.
    """

    name: str
    size: int
    best_known: int
    lower_bound: int

    @property
    def is_proved(self) -> bool:
        """Whether the best known value is proved to be the optimum."""
        return self.lower_bound == self.best_known


def qaplib(*patterns: str) -> list[QaplibEntry]:
    """List the instances of QAPLIB, with their sizes and known values. Nothing is downloaded.

    Parameters
    ----------
    patterns
        Names, or shell patterns such as "nug*". Without any, all instances are listed.

    Returns
    -------
    list of QaplibEntry
        The instances that match each pattern, by family and then by size.

    Raises
    ------
    InputError
        If a pattern matches no instance. The message has the nearest names.

    Examples
    --------
    >>> import qapmodels as qm
    >>> for entry in qm.qaplib("tho*"):
    ...     print(entry.name, entry.size, entry.best_known, entry.is_proved)
    tho30 30 149936 True
    tho40 40 240516 False
    tho150 150 8133398 False
    """
    for pattern in patterns:
        if not isinstance(pattern, str):
            raise InputError(f'`patterns` needs text such as "nug*", and not {pattern!r:.40}')
    names = [name for pattern in patterns or ["*"] for name in names_matching(pattern)]
    return [_entries()[name] for name in dict.fromkeys(names)]


def entry_of(problem: Problem) -> QaplibEntry | None:
    """Return what is known of a problem, if it is an instance of QAPLIB, unchanged."""
    name = name_of(problem)
    return None if name is None else _entries()[name]


@cache
def _entries() -> dict[str, QaplibEntry]:
    return {
        row["name"]: QaplibEntry(
            row["name"], int(row["size"]), int(row["best_known"]), int(row["lower_bound"])
        )
        for row in table_rows(Path(__file__).with_name("known_values.csv"))
    }

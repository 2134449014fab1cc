"""The state of a run, as every method reports it: for the minimization, in its own indices."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, NamedTuple, TypeAlias

from qapmodels.basics.arrays import Indices

StopReason: TypeAlias = Literal[
    "completed",
    "time_limit",
    "node_limit",
    "gap_limit",
    "iteration_limit",
    "interrupted",
    "precision",
    "worker_failure",
    "running",
]


class Method(NamedTuple):
    """What a result says of how it came about.

    Attributes
    ----------
    unverified
        The name of a user's own MILP or bound, if the result rests on one.
    """

    name: str
    engine: str
    unverified: str | None = None


@dataclass(frozen=True, eq=False)
class SearchStatus:
    """The best complete assignment, a bound, and the work done.

    Attributes
    ----------
    stop_reason
        It is "running" in a progress report, and only there.
    replaced_by
        The name of the method that has taken over from the planned one, if any has.
    pool
        The best few assignments, each after its cost, if several are sought.
    proof
        The proof file, once it is written.
    """

    assignment: Indices | None
    bound: float
    nodes: int | None
    stop_reason: StopReason
    share_done: float | None = None
    replaced_by: str | None = None
    pool: Sequence[tuple[float, Indices]] | None = None
    proof: Path | None = None


def relative_gap(objective: float, bound: float) -> float:
    """Return ``|objective - bound| / |objective|``; at an objective of 0, it is 0 or 1."""
    return abs(objective - bound) / (abs(objective) or abs(bound) or 1.0)

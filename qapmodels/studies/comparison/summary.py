"""What a study comes to, method by method."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from statistics import fmean

from qapmodels.studies.comparison.row import Row

VIRTUAL_BEST = "virtual best"
SHIFT_SECONDS, SHIFT_NODES = 1.0, 10.0


@dataclass(frozen=True)
class Summary:
    """One method with one solver, over all instances and seeds.

    Attributes
    ----------
    runs, solved
        How many runs there were, and how many of them ended in a proof.
    best_found
        How many found the best objective that any run on their instance found.
    seconds, nodes
        Shifted geometric means. A run without a proof counts with the whole time limit, and with
        the nodes that it had by then, if those are known.
    wins
        For how many instances and seeds it had the fastest proof.
    best_known_gap
        The mean over the runs that found an assignment for an instance of QAPLIB.
    """

    method: str
    runs: int
    solved: int
    best_found: int
    seconds: float | None
    nodes: float | None
    root_gap: float | None
    wins: int
    best_known_gap: float | None


def by_method(rows: Iterable[Row]) -> dict[str, list[Row]]:
    """Group rows by method, and by solver too if there is more than one."""
    rows = list(rows)
    has_solvers = len({row.solver for row in rows} - {None}) > 1
    groups = defaultdict(list)
    for row in rows:
        groups[row.method + f" ({row.solver})" * bool(has_solvers and row.solver)].append(row)
    return dict(groups)


def summarize(rows: Sequence[Row], time_limit: float | None) -> list[Summary]:
    """Return a summary per method, and last that of always picking the best method."""
    contests: dict[tuple[str, int], list[Row]] = defaultdict(list)
    for row in rows:
        if row.was_run:
            contests[row.instance, row.seed].append(row)
    fastest = {key: min(map(proof_seconds, entries)) for key, entries in contests.items()}

    def summary(method: str, own: list[Row]) -> Summary:
        own = [row for row in own if row.was_run]
        seconds = (
            row.solve_seconds if row.is_solved else time_limit or row.solve_seconds for row in own
        )
        return Summary(
            method,
            len(own),
            sum(row.is_solved for row in own),
            sum(row.is_best for row in own),
            shifted_mean(seconds, SHIFT_SECONDS),
            shifted_mean((row.nodes for row in own), SHIFT_NODES),
            _mean(row.root_gap for row in own),
            sum(proof_seconds(row) == fastest[row.instance, row.seed] < math.inf for row in own),
            _mean(row.best_known_gap for row in own),
        )

    groups = by_method(rows) | {VIRTUAL_BEST: list(map(_virtual_best, contests.values()))}
    return [summary(method, own) for method, own in groups.items()]


def proof_seconds(row: Row) -> float:
    return row.solve_seconds if row.is_solved and row.solve_seconds is not None else math.inf


def shifted_mean(values: Iterable[float | None], shift: float) -> float | None:
    logarithms = [math.log(value + shift) for value in values if value is not None]
    return max(math.exp(fmean(logarithms)) - shift, 0.0) if logarithms else None


def _mean(values: Iterable[float | None]) -> float | None:
    measured = [value for value in values if value is not None]
    return fmean(measured) if measured else None


def _virtual_best(rows: list[Row]) -> Row:
    """Return the fastest proof, with the least gaps of any."""
    gap = min((row.root_gap for row in rows if row.root_gap is not None), default=None)
    best = min(rows, key=lambda row: (proof_seconds(row), not row.is_solved, not row.is_best))
    known_gaps = [row.best_known_gap for row in rows if row.best_known_gap is not None]
    return replace(best, root_gap=gap, best_known_gap=min(known_gaps, default=None))

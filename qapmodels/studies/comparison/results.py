"""A study's rows, and what follows from them."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, replace

from qapmodels.problem import Problem
from qapmodels.solvers.results.status import relative_gap
from qapmodels.studies.comparison.row import Row
from qapmodels.studies.comparison.summary import Summary, summarize


@dataclass(frozen=True)
class Comparison:
    """The finished rows, and what it takes to repeat them.

    Attributes
    ----------
    runs
        How many rows were planned. There are fewer after an interruption.
    contradictions
        A sentence for each instance on which one method's proof denies another's answer. Any is a
        failed check: one of the two is wrong, or has rows that the problem lacks.
    """

    rows: tuple[Row, ...]
    runs: int
    options: Mapping[str, object]
    versions: Mapping[str, str]
    contradictions: tuple[str, ...] = ()

    @property
    def complete(self) -> bool:
        """Whether every run has its row."""
        return len(self.rows) == self.runs

    @property
    def summary(self) -> list[Summary]:
        """A line per method, and one for the virtual best."""
        limit = self.options.get("time_limit")
        return summarize(self.rows, limit if isinstance(limit, int | float) else None)

    def to_dict(self) -> dict[str, object]:
        """Return the document that ``compare --json`` prints."""
        return {
            "rows": [asdict(row) for row in self.rows],
            "summary": [asdict(line) for line in self.summary],
            "complete": self.complete,
            "contradictions": self.contradictions,
            "options": self.options,
            "versions": self.versions,
        }


def beside_the_best(rows: Sequence[Row], problems: Mapping[str, Problem]) -> tuple[Row, ...]:
    """Measure each row against the best assignment of any run on its instance."""
    best: dict[str, float] = {}
    for row in rows:
        if row.objective is not None:
            better = max if problems[row.instance].maximize else min
            best[row.instance] = better(row.objective, best.get(row.instance, row.objective))

    def measured(row: Row, objective: float) -> Row:
        gap = None if row.root_bound is None else relative_gap(objective, row.root_bound)
        tolerance = 0.0 if problems[row.instance].precision.step else 1e-9
        is_best = row.objective is not None and math.isclose(
            row.objective, objective, rel_tol=tolerance
        )
        return replace(row, root_gap=gap, is_best=is_best)

    return tuple(measured(row, best[row.instance]) if row.instance in best else row for row in rows)

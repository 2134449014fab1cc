"""A study's rows, and what follows from them."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, fields, replace
from typing import TYPE_CHECKING

from qapmodels.basics.frames import data_frame
from qapmodels.problem import Problem
from qapmodels.solvers.results.status import relative_gap
from qapmodels.studies.comparison.row import Row
from qapmodels.studies.comparison.summary import Summary, summarize
from qapmodels.studies.qaplib import QaplibEntry

if TYPE_CHECKING:
    from pandas import DataFrame


@dataclass(frozen=True)
class Comparison:
    """The answer of `compare`. A notebook displays it as tables.

    Attributes
    ----------
    rows
        A `Row` for each run that has finished.
    runs
        How many runs were planned. After an interruption, there are fewer rows than this.
    options
        The settings of the study, such as its time limit and its seeds.
    versions
        The versions of the software, and the kind of machine.
    contradictions
        A sentence for each instance on which one method's proof contradicts another's answer.
        Then one of the two methods is wrong, or has constraints that the problem lacks. A run
        that contradicts QAPLIB's known values is listed too.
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

    def to_dataframe(self) -> "DataFrame":
        """Return the runs as a pandas DataFrame.

        Returns
        -------
        pandas.DataFrame
            A row for each run, and a column for each attribute of `Row`.

        Raises
        ------
        ImportError
            If pandas is not installed.

        Examples
        --------
        >>> import qapmodels as qm
        >>> frame = qm.compare("data/report_example.json", bounds=["lap"]).to_dataframe()
        >>> frame[["instance", "method", "objective"]]
                 instance method  objective
        0  report_example    lap       17.0
        """
        return data_frame(map(asdict, self.rows), [field.name for field in fields(Row)])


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


def beside_the_known(row: Row, known: QaplibEntry | None) -> Row:
    """Measure a row against the best known value of its instance."""
    if known is None:
        return row
    best_known, gap = float(known.best_known), None
    if row.objective is not None:
        gap = math.copysign(relative_gap(best_known, row.objective), row.objective - best_known)
    return replace(row, best_known=best_known, best_known_gap=gap)

"""The findings of a validation, for a terminal."""

from collections import Counter
from collections.abc import Iterable, Iterator

import numpy as np
from rich.console import Group, RenderableType
from rich.padding import Padding
from rich.text import Text

from qapmodels.basics.arrays import Floats
from qapmodels.basics.digits import shown
from qapmodels.problem import Problem
from qapmodels.problem.square.costs import KoopmansBeckmann
from qapmodels.studies.validation.checks import Check
from qapmodels.studies.validation.restrictions import RESTRICTIONS
from qapmodels.views.terminal import table
from qapmodels.views.text import printable

INTERRUPTED = "Interrupted: the other checks did not run."

_OUTCOME_STYLES = {"passed": "green", "failed": "bold red", "inconclusive": "bold yellow"}
_LARGEST_SHOWN = 8


def check_line(check: Check) -> Text:
    """Return a check on one line."""
    outcome = Text(f"{check.outcome:<13}", style=_OUTCOME_STYLES[check.outcome])
    return Text.assemble(outcome, printable(check.name), (f"  ({printable(check.detail)})", "dim"))


def summary_line(checks: Iterable[Check]) -> str:
    outcomes: Counter[str] = Counter(check.outcome for check in checks)
    return ", ".join(f"{outcomes[outcome]} {outcome}" for outcome in _OUTCOME_STYLES) + "."


def counterexample_view(check: Check, more: Iterable[str]) -> Padding:
    """Return a shrunk failure in full, with further lines below it."""
    assert check.reproducer is not None
    needs = (
        f"It passes when {RESTRICTIONS[name].words}. If that is intended, add --assume {name}."
        for name in check.passes_when
    )
    parts = [
        *_problem_view(check.reproducer),
        f"On it fails: {check.counterexample}",
        *needs,
        *more,
    ]
    lines = (Text(printable(part)) if isinstance(part, str) else part for part in parts)
    return Padding(Group(*lines), (0, 0, 1, 4), expand=False)


def _problem_view(problem: Problem) -> Iterator[RenderableType]:
    facilities, locations, costs = problem.facilities, problem.locations, problem.costs
    sense = "maximize" if problem.maximize else "minimize"
    yield f"Shrunk to {len(facilities)} x {len(locations)} (facilities x locations), to {sense}:"
    if len(locations) > _LARGEST_SHOWN:
        return

    def matrix(
        title: str, values: Floats, rows: tuple[str, ...], columns: tuple[str, ...]
    ) -> RenderableType:
        cells = ([name, *map(shown, row)] for name, row in zip(rows, values, strict=True))
        return table([title, *columns], cells, columns)

    if isinstance(costs, KoopmansBeckmann):
        yield matrix("Flow", costs.flow, facilities, facilities)
        yield matrix("Distance", costs.distance, locations, locations)
    else:
        yield (
            "Its four-index costs are 0, but for these:"
            if costs.count_nonzero()
            else "No quadratic costs."
        )
        for i, j, p, q in np.argwhere(costs.quadratic).tolist():
            pair = f"{facilities[i]} at {locations[p]} with {facilities[j]} at {locations[q]}"
            yield f"  {pair}: {shown(costs.entry(i, j, p, q))}"
    if problem.linear.any():
        yield matrix("Linear", problem.linear, facilities, locations)
    for title, pairs in (("Fixed", problem.fixed), ("Forbidden", problem.forbidden)):
        if pairs:
            yield f"{title}: " + ", ".join(f"{facilities[i]} at {locations[p]}" for i, p in pairs)
    yield from (f"Rule: {rule}" for rule in problem.rules)
    if problem.capacity:
        rooms = zip(locations, problem.capacity, strict=True)
        yield "Capacities: " + ", ".join(f"{name} holds {most}" for name, most in rooms)
    if problem.current:
        layout = problem.named(np.array(problem.current))
        yield "Current layout: " + ", ".join(f"{who} at {where}" for who, where in layout.items())

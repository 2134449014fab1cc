"""What was read, in a few lines."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any

import numpy as np

from qapmodels.basics.digits import shown
from qapmodels.io.instances.documents import to_document
from qapmodels.io.tables.reports import TableReport
from qapmodels.problem import Problem
from qapmodels.problem.names import listing
from qapmodels.problem.square.costs import KoopmansBeckmann
from qapmodels.problem.structure.floor_plan import floor_of
from qapmodels.views.text import printable

_MOST_NAMES, _MOST_FLOWS, _MOST_RULES = 30, 10, 20
_KINDS = {
    "qap": "A quadratic assignment problem",
    "tsp": "A travelling salesman problem",
    "tdtsp": "A time-dependent travelling salesman problem",
    "linear-ordering": "A linear arrangement problem",
    "ranking": "A ranking problem",
}
_NOUNS = {
    "tsp": ("Cities", "Positions"),
    "tdtsp": ("Items", "Positions"),
    "ranking": ("Items", "Ranks"),
}
_PAIRS = {"tsp": "distances", "ranking": "gains"}


@dataclass(frozen=True, repr=False)
class Overview:
    """What `show` returns. Print it to see the problem in words.

    Attributes
    ----------
    problem
        The `Problem` that was read.
    tables
        For each table that was read: its ``title``, its ``content``, its ``columns`` with their
        roles, and the ``notes`` on what had to be interpreted.

    Examples
    --------
    >>> import qapmodels as qm
    >>> qm.show("data/clinic.json").problem.size
    6
    """

    problem: Problem
    tables: Sequence[TableReport] = ()

    def to_dict(self) -> dict[str, Any]:
        """Return what ``show --json`` prints.

        Returns
        -------
        dict
            The whole problem as a JSON instance, with the further key ``tables``.

        Examples
        --------
        >>> import qapmodels as qm
        >>> qm.show("data/clinic.json").to_dict()["fixed"]
        {'Reception': 'A1'}
        """
        document = {"kind": "qap", "maximize": False, "fixed": {}, "forbidden": []}
        for key, part in to_document(self.problem).items():
            document[key] = part.tolist() if isinstance(part, np.ndarray) else part
        tables = [
            vars(table) | {"columns": [{"heading": h, "role": role} for h, role in table.columns]}
            for table in self.tables
        ]
        return document | {"tables": tables}

    def __repr__(self) -> str:
        problem = self.problem
        paragraphs = [_outline(problem), _costs(problem), _rules(problem), _current(problem)]
        paragraphs += map(_table, self.tables)
        return "\n\n".join("\n".join(map(printable, lines)) for lines in paragraphs if lines)


def _outline(problem: Problem) -> list[str]:
    goal = "the greatest total" if problem.maximize else "the least cost"
    lines = [f"{_KINDS[problem.kind]}, for {goal}."]
    nouns = _NOUNS.get(problem.kind, ("Facilities", "Locations"))
    for noun, names in zip(nouns, (problem.facilities, problem.locations), strict=True):
        lines.append(f"{noun} ({len(names)}): {listing(names, _MOST_NAMES)}")
    if (floor := floor_of(problem)) is not None:
        lines.append("The locations form a floor of {} x {} cells.".format(*floor.shape))
    return lines


def _costs(problem: Problem) -> list[str]:
    costs = problem.costs
    if not isinstance(costs, KoopmansBeckmann):
        lines = [f"Four-index costs: {_span(costs.quadratic)}."]
    else:
        lines = _largest_flows(problem)
        if problem.kind not in _PAIRS and len(costs.distance) > 1:
            between = costs.distance[~np.eye(len(costs.distance), dtype=np.bool_)]
            lines.append(f"Distances: {_span(between)}, {_symmetry(costs.distance)}.")
    lines.append(f"Linear costs: {_span(problem.linear) if problem.linear.any() else 'none'}.")
    return lines


def _largest_flows(problem: Problem) -> list[str]:
    flow, names, noun = problem.flow, problem.facilities, _PAIRS.get(problem.kind, "flows")
    if not flow.any():
        return [f"{noun.capitalize()}: none."]
    is_symmetric = np.array_equal(flow, flow.T)
    rows, columns = np.nonzero(np.triu(flow) if is_symmetric else flow)
    largest = np.argsort(-abs(flow[rows, columns]), kind="stable")[:_MOST_FLOWS]
    pairs = list(zip(rows[largest], columns[largest], strict=True))
    width = max(len(shown(flow[pair])) for pair in pairs)
    arrow = "<->" if is_symmetric else "->"
    return [
        f"{noun.capitalize()}: {np.count_nonzero(flow):,} that are not 0, with a total of "
        f"{shown(flow.sum())}, {_symmetry(flow)}. The largest:",
        *(f"  {shown(flow[i, j]):>{width}}  {names[i]} {arrow} {names[j]}" for i, j in pairs),
    ]


def _span(values: np.ndarray) -> str:
    return f"from {shown(values.min())} to {shown(values.max())}"


def _symmetry(matrix: np.ndarray) -> str:
    return "symmetric" if np.array_equal(matrix, matrix.T) else "not symmetric"


def _rules(problem: Problem) -> list[str]:
    facilities, locations = problem.facilities, problem.locations
    fixed = (f"{facilities[i]!r} is fixed at {locations[p]!r}" for i, p in problem.fixed)
    forbidden = (f"{facilities[i]!r} is not at {locations[p]!r}" for i, p in problem.forbidden)
    holding: dict[int, list[str]] = {}
    for location, most in zip(locations, problem.capacity or (), strict=False):
        holding.setdefault(most, []).append(location)
    capacities = (f"the capacity is {most} at {listing(names)}" for most, names in holding.items())
    lines = [
        *_first_few(fixed, len(problem.fixed), "fixed pairs"),
        *_first_few(forbidden, len(problem.forbidden), "forbidden pairs"),
        *_first_few(map(str, problem.rules), len(problem.rules), "rules"),
        *_first_few(capacities, len(holding), "capacities"),
    ]
    return ["Rules:", *lines] if lines else ["Rules: none."]


def _current(problem: Problem) -> list[str]:
    if problem.current is None:
        return []
    today = problem.named(np.array(problem.current))
    places = (f"{facility!r} is at {location!r}" for facility, location in today.items())
    return ["The current layout:", *_first_few(places, len(today), "facilities")]


def _first_few(sentences: Iterable[str], count: int, noun: str) -> list[str]:
    lines = [f"  {sentence}" for sentence in islice(sentences, _MOST_RULES)]
    if count > _MOST_RULES:
        lines.append(f"  ... ({count:,} {noun} in all)")
    return lines


def _table(table: TableReport) -> list[str]:
    columns = (f"column {heading!r}: {role}" for heading, role in table.columns)
    return [
        f"Table {table.title}: {table.content}",
        *_first_few(columns, len(table.columns), "columns"),
        *_first_few((f"note: {note}" for note in table.notes), len(table.notes), "notes"),
    ]

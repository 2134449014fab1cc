"""A result's assignments, as headers and rows of text."""

from qapmodels.basics.digits import shown
from qapmodels.solvers.results.result import Result

Cells = tuple[list[str], list[list[str]]]


def assignment_table(result: Result) -> Cells:
    """Return a row per facility. With a current layout, it says where each mover comes from."""
    rows = [list(pair) for pair in (result.named_assignment or {}).items()]
    if (changes := result.changes) is None:
        return ["Facility", "Location"], rows
    origins = {facility: old for facility, (old, _) in changes.moves.items()}
    return ["Facility", "Location", "Moves from"], [[*row, origins.get(row[0], "")] for row in rows]


def alternatives_table(result: Result) -> Cells:
    """Return a row per assignment, with its differences from the best."""
    problem, best, rows = result.problem, result.named_assignment or {}, []
    for rank, (objective, assignment) in enumerate(result.alternatives or (), start=1):
        others = (
            f"{who} at {where}"
            for who, where in problem.named(assignment).items()
            if where != best[who]
        )
        rows.append([str(rank), shown(objective), ", ".join(others)])
    return ["Rank", "Value" if problem.maximize else "Cost", "Unlike the best"], rows

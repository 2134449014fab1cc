"""A solution as a workbook: the assignment, the floor plan, the moves and the saving."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from qapmodels.basics.arrays import Indices
from qapmodels.basics.files import replacing
from qapmodels.io.xlsx_writer import Cell, Sheet, xlsx_bytes
from qapmodels.problem import Problem
from qapmodels.problem.assessment.changes import Changes, changes_by
from qapmodels.problem.assessment.evaluation import broken_rules, cost_with_pairs_once, evaluate
from qapmodels.problem.structure.floor_plan import floor_of

Fact = tuple[str, Cell]


def write_xlsx_solution(
    problem: Problem, assignment: Indices, path: Path, proved: Sequence[Fact] = ()
) -> None:
    """Write the sheets that apply. ``proved`` is what a solve has found, such as its bound."""
    changes = changes_by(problem, assignment)
    sheets = {"assignment": Sheet([("facility", "location"), *problem.named(assignment).items()])}
    if (floor := floor_of(problem)) is not None:
        sheets["floor plan"] = _plan(problem, assignment, floor)
        if problem.current:
            sheets["floor plan today"] = _plan(problem, np.array(problem.current), floor)
    if changes:
        moves = [(facility, *places) for facility, places in changes.moves.items()]
        sheets["moves"] = Sheet([("facility", "from", "to"), *moves])
    sheets["summary"] = Sheet([("item", "value"), *_summary(problem, assignment, changes, proved)])
    with replacing(path) as draft:
        draft.write_bytes(xlsx_bytes(sheets))


def _plan(problem: Problem, assignment: Indices, floor: Indices) -> Sheet:
    def room(location: int) -> Cell:
        if location < 0:
            return None
        return "\n".join(problem.facilities[i] for i in np.flatnonzero(assignment == location))

    return Sheet([[room(location) for location in row] for row in floor.tolist()], is_plan=True)


def _summary(
    problem: Problem, assignment: Indices, changes: Changes | None, proved: Sequence[Fact]
) -> list[Fact]:
    noun, saving = ("value", "gain") if problem.maximize else ("cost", "saving")
    facts: list[Fact] = [(noun, evaluate(problem, assignment)), *proved]
    if (once := cost_with_pairs_once(problem, assignment)) is not None:
        facts.append((f"{noun} with each pair once", once))
    facts += (("broken rule", breach) for breach in broken_rules(problem, assignment))
    if changes:
        facts += [(f"{noun} today", changes.objective), (saving, changes.saving)]
        if changes.objective:
            facts.append(
                (f"{saving} in %", round(100 * changes.saving / abs(changes.objective), 1))
            )
        facts.append(("moves", len(changes.moves)))
        facts += (("rule broken today", breach) for breach in changes.broken)
    return facts

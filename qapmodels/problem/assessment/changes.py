"""A layout beside the current one."""

from dataclasses import dataclass

import numpy as np

from qapmodels.basics.arrays import Indices
from qapmodels.problem.assessment.evaluation import broken_rules, total_cost
from qapmodels.problem.definition import Problem


@dataclass(frozen=True)
class Changes:
    """What a layout changes.

    Attributes
    ----------
    objective, broken
        The current layout's cost, and the rules that it breaks.
    saving
        How much better the new one is. It can be negative if the current one breaks a rule.
    moves
        For each facility that moves, its old and its new location.
    """

    objective: float
    broken: list[str]
    saving: float
    moves: dict[str, tuple[str, str]]

    def to_dict(self) -> dict[str, object]:
        moves = [
            {"facility": who, "from": old, "to": new} for who, (old, new) in self.moves.items()
        ]
        return {**vars(self), "moves": moves}


def changes_by(problem: Problem, assignment: Indices | None) -> Changes | None:
    """Return None unless there are both layouts."""
    if problem.current is None or assignment is None:
        return None
    current = np.array(problem.current)
    old, new, cost = problem.named(current), problem.named(assignment), total_cost(problem, current)
    saving = problem.sign * (cost - total_cost(problem, assignment)) + 0.0
    moves = {name: (old[name], new[name]) for name in old if old[name] != new[name]}
    return Changes(cost, broken_rules(problem, current), saving, moves)

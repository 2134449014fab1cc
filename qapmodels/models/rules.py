"""A problem's rules as rows, on any model that says who is where.

pair_rule     x[i,p] <= sum(x[j,q] for the q that a rule allows beside p)    for both of a pair
move_limit    sum(x[i,p] for p other than i's current location) <= the limit
"""

from collections.abc import Mapping

import numpy as np
import pyomo.environ as pyo

from qapmodels.basics.arrays import true_cells
from qapmodels.models.expressions import Expression, Model
from qapmodels.problem.square.subproblem import Placement, Subproblem

RULE_ROWS = ("pair_rule", "move_limit")


def add_rules(model: Model, problem: Subproblem, x: Mapping[Placement, Expression]) -> None:
    """Add the rows, unless the model has them. ``x`` is by row and column, and may lack some."""
    if (rules := problem.rules) is None or hasattr(model, "pair_rule"):
        return
    model.pair_rule = pyo.Constraint(pyo.Any, doc="Given i at p, j is where their rule allows.")
    for i, j in true_cells(rules.kinds != 0):
        for p, clashes in enumerate(rules.clashes[rules.kinds[i, j]]):
            if (i, p) in x and np.delete(clashes, p).any():
                fitting = (x.get((j, q), 0) for q in np.flatnonzero(~clashes).tolist() if q != p)
                model.pair_rule[i, j, p] = x[i, p] <= sum(fitting)
    if moves := [x[pair] for pair in true_cells(rules.moves) if pair in x]:
        model.move_limit = pyo.Constraint(
            expr=sum(moves) <= rules.spare_moves, doc="Only so many facilities move."
        )

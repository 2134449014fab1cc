"""Pyomo builders, one formulation per file. They build and never solve."""

from qapmodels.models.catalogue import Milp
from qapmodels.models.expressions import Model
from qapmodels.problem import Problem


def build_formulation(problem: Problem, milp: Milp, *, relax: bool = False) -> Model:
    """Return a formulation of the whole problem, in its own indices and its own sense."""
    from qapmodels.models import transforms

    model = milp.build(problem.square, problem)
    if problem.maximize:
        transforms.negate_objective(model)
    if relax:
        transforms.relax(model)
    return model

"""A bound from a model that exists only for the whole problem, as a file's does."""

from qapmodels.models import transforms
from qapmodels.models.catalogue import Milp
from qapmodels.models.expressions import Expression, Model
from qapmodels.problem import Problem
from qapmodels.problem.square.subproblem import Placement, Subproblem
from qapmodels.solvers.bounds.own import OwnBound


class WholeModelBound(OwnBound):
    """The LP relaxation of a user's MILP, with each node's placements forced."""

    def __init__(self, name: str, milp: Milp, problem: Problem) -> None:
        super().__init__(name, _NodeRelaxations(milp, problem))

    def _cells(self, node: Subproblem) -> list[Placement]:
        return [node.placement(i, p) for i, p in super()._cells(node)]


class _NodeRelaxations:
    """Returns each node's LP: the whole model, without the pairs that the node rules out."""

    def __init__(self, milp: Milp, problem: Problem) -> None:
        self._milp, self._problem = milp, problem
        self._model: Model | None = None
        self._cost: Expression = None
        self._upper: dict[tuple[int, int], float | None] = {}

    def __call__(self, node: Subproblem) -> Model:
        model, square = self._build() if self._model is None else self._model, self._problem.square
        allowed = node.whole_mask(square.size)
        for cell, x in model.x.items():
            x.upper = self._upper[cell] if allowed[cell] else 0
        # Like any bound's function, this one leaves out what the placements so far cost.
        transforms.objective_of(model).set_value(self._cost - square.place(node.placed).constant)
        return model

    def _build(self) -> Model:
        model = self._milp.build(self._problem.square, self._problem)
        transforms.relax(model)
        self._cost = transforms.objective_of(model).expr
        self._upper = {cell: x.ub for cell, x in model.x.items()}
        self._model = model
        return model

"""A user's own bound: a function from a subproblem to a number, or to an LP."""

import math
import sys
from collections.abc import Callable
from dataclasses import dataclass, replace
from numbers import Real
from types import FrameType
from typing import Any

import numpy as np

from qapmodels.basics.arrays import Indices
from qapmodels.basics.digits import shown
from qapmodels.basics.errors import (
    BoundError,
    InputError,
    NotApplicableError,
    SolverError,
    UnreadableModelError,
)
from qapmodels.basics.users_code import at_line, describe_error
from qapmodels.models import transforms
from qapmodels.models.catalogue import is_model
from qapmodels.models.expressions import Model
from qapmodels.problem.square.subproblem import Placement, Subproblem
from qapmodels.solvers.backends.highs import Solver
from qapmodels.solvers.bounds.protocol import Relaxation, Request
from qapmodels.solvers.intake.conversion import as_relaxable, model_and_x
from qapmodels.solvers.intake.layers import layer_of
from qapmodels.solvers.runtime.deadline import Deadline, abandonable

# How far HiGHS's value of an LP may be too high, as a share of the costs' magnitude.
_LP_NOISE = 1e-9


@dataclass(frozen=True)
class OwnBound:
    """The function never sees the constant, so it can neither forget it nor count it twice."""

    name: str
    function: Callable[[Subproblem], Any]

    def model(self, subproblem: Subproblem, deadline: Deadline) -> Model | None:
        answer = self._ask(subproblem, deadline)
        return answer if is_model(answer) else None

    def relax(self, subproblem: Subproblem, request: Request) -> Relaxation:
        permutation, last = subproblem.any_permutation, subproblem.size - 1
        assert permutation is not None
        value = answer = self._ask(subproblem, request.deadline)
        if is_model(answer):
            value = self._optimum(answer, subproblem, request.deadline)
            nearest = _nearest_permutation(answer, self._cells(subproblem), subproblem, permutation)
            if subproblem.admits(nearest):
                permutation = nearest
        value = subproblem.constant + float(value)
        if value > (cost := subproblem.cost(permutation)) + _LP_NOISE * subproblem.magnitude():
            cause = f"gives {shown(value)}, past an assignment's {shown(cost)} (when minimizing)"
            raise self._failure(cause, subproblem)
        rows = np.flatnonzero(subproblem.allowed[:, last]).tolist()
        implicit = {subproblem.placement(i, last): value for i in rows}
        return Relaxation(value, implicit, [subproblem.placements(permutation)])

    def _cells(self, node: Subproblem) -> list[Placement]:
        """Return the index of the LP's ``x`` for each row and column of a node."""
        return [(i, p) for i in range(node.size) for p in range(node.size)]

    def _ask(self, subproblem: Subproblem, deadline: Deadline) -> Any:
        # Copies, since the search goes on with these arrays whatever the function does to them.
        every = np.arange(subproblem.size)
        given = replace(subproblem.select(every, every), constant=0.0)
        try:
            with abandonable(deadline):
                answer = self._as_pyomo(self.function(given), given.size)
        except (NotApplicableError, UnreadableModelError):
            raise
        except Exception as error:
            raise self._failure(f"raised {describe_error(error)}", subproblem) from error
        if not (is_model(answer) or (isinstance(answer, Real) and not math.isnan(answer))):
            what = "NaN" if isinstance(answer, Real) else f"{answer!r:.40}, which is no number"
            raise self._failure(f"returned {what}, {self._last_line(given)}", subproblem)
        return answer

    def _as_pyomo(self, answer: Any, size: int) -> Any:
        """Translate the model of any layer. Anything else stays as it is."""
        if not layer_of(model_and_x(answer)[0]):
            return answer
        try:
            return as_relaxable(answer, size)
        except InputError as error:
            raise UnreadableModelError(f"{self.name}: {error}") from None

    def _last_line(self, subproblem: Subproblem) -> str:
        """Call the function again, to see from which line it returns."""
        returns: list[tuple[str, int]] = []

        def note(frame: FrameType, event: str, _: object) -> None:
            if event == "return":
                returns.append((frame.f_code.co_filename, frame.f_lineno))

        previous = sys.getprofile()
        sys.setprofile(note)
        try:
            self.function(subproblem)
        finally:
            sys.setprofile(previous)
        return at_line(*returns[-1]) if returns else "in compiled code"

    def _optimum(self, model: Model, subproblem: Subproblem, deadline: Deadline) -> float:
        try:
            if not transforms.objective_of(model).is_minimizing():
                raise SolverError("it must minimize")
            transforms.relax(model)
            solver = Solver(model, {"solver": "ipm"} if subproblem.size > 7 else {}, deadline)
            value = solver.optimum(deadline)
        except Exception as error:
            raise self._failure(f"returned an LP that fails: {error}", subproblem) from error
        solver.load(getattr(model, "x", {}).values())
        return value - _LP_NOISE * subproblem.magnitude()

    def _failure(self, cause: str, subproblem: Subproblem) -> BoundError:
        return BoundError(f"the bound {self.name} {cause}", subproblem.placed)


def _nearest_permutation(
    model: Model, cells: list[Placement], subproblem: Subproblem, otherwise: Indices
) -> Indices:
    """Round an LP's ``x``, if it has one, for the search's first assignments."""
    from scipy.optimize import linear_sum_assignment

    x = getattr(model, "x", {})
    if not all(cell in x for cell in cells):
        return otherwise
    shares = np.reshape([x[cell].value or 0.0 for cell in cells], subproblem.allowed.shape)
    nearest: Indices = linear_sum_assignment(np.where(subproblem.allowed, -shares, np.inf))[1]
    return nearest

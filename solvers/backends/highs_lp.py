"""Solve one LP many times, with new costs each time.

Setting a Pyomo model's parameters one by one takes ten times as long as HiGHS needs for a small LP.
So Pyomo translates the model's constraints once, and the costs go to HiGHS as one vector.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import pyomo.environ as pyo
from highspy import Highs, HighsBasis, HighsBasisStatus, HighsModelStatus

from qapmodels.basics.arrays import Floats, Indices, Mask
from qapmodels.basics.errors import SolverError
from qapmodels.models.expressions import Model
from qapmodels.solvers.backends.highs import Solver, cost_unit, limit_time, set_options
from qapmodels.solvers.runtime.deadline import Deadline, TimeUpError, interrupted

# A smaller LP is solved in a moment. Asking Python at each pivot would only slow it down.
_LEAST_INTERRUPTIBLE_VARIABLES = 5_000


@dataclass(frozen=True, eq=False)
class StandardForm:
    """The constraints ``lower <= matrix @ x <= upper`` of an LP in which ``x >= 0``.

    Attributes
    ----------
    starts, indices, entries
        The matrix, in compressed sparse columns. SciPy's would add a second to each start.
    columns, rows
        Where the caller's variables, and the constraints whose duals it wants, are in the matrix.
    """

    name: str
    starts: Indices
    indices: Indices
    entries: Floats
    lower: Floats
    upper: Floats
    columns: Indices
    rows: Indices

    @classmethod
    def of(cls, model: Model, variables: Iterable[Any], constraints: Iterable[Any]) -> Self:
        """Let Pyomo translate a model, given all its variables and some of its constraints.

        The model's objective is deactivated, since each solve brings its own.
        """
        for objective in model.component_objects(pyo.Objective):
            objective.deactivate()
        solver = Solver(model)
        lp = solver.columnwise_lp()
        return cls(
            name=model.name,
            starts=np.array(lp.a_matrix_.start_[:-1]),
            indices=np.array(lp.a_matrix_.index_),
            entries=np.array(lp.a_matrix_.value_),
            lower=np.array(lp.row_lower_),
            upper=np.array(lp.row_upper_),
            columns=solver.columns(variables),
            rows=solver.rows(constraints),
        )

    @classmethod
    def block_diagonal(cls, blocks: Sequence[Self]) -> Self:
        """Return independent LPs as one."""
        starts, indices, columns, rows = [], [], [], []
        height = width = nonzeros = 0
        for block in blocks:
            starts.append(nonzeros + block.starts)
            indices.append(height + block.indices)
            columns.append(width + block.columns)
            rows.append(height + block.rows)
            height += len(block.lower)
            width += block.size
            nonzeros += len(block.entries)
        return cls(
            name=blocks[0].name,
            starts=np.concatenate(starts),
            indices=np.concatenate(indices),
            entries=np.concatenate([block.entries for block in blocks]),
            lower=np.concatenate([block.lower for block in blocks]),
            upper=np.concatenate([block.upper for block in blocks]),
            columns=np.concatenate(columns),
            rows=np.concatenate(rows),
        )

    @property
    def size(self) -> int:
        """The number of variables."""
        return len(self.columns)


class LpSolver:
    """HiGHS, attached to the constraints of one LP. Vectors follow its ``columns`` and ``rows``.

    Every solve starts from the same basis. From the last one, the choice among tied optima would
    depend on earlier solves.
    """

    def __init__(self, form: StandardForm, options: Mapping[str, object]) -> None:
        self._form, self.size = form, form.size
        self._indices = np.arange(form.size, dtype=np.int32)
        self._allowed = np.ones(form.size, dtype=np.bool_)
        self._basis: HighsBasis | None = None
        self._unit = 1.0

        self._highs = highs = Highs()  # type: ignore[no-untyped-call]
        set_options(highs, {"output_flag": False, **options})
        matrix = len(form.entries), form.starts, form.indices, form.entries
        zeros, no_indices = np.zeros(form.size), np.zeros(0, dtype=np.int32)
        highs.addRows(len(form.lower), form.lower, form.upper, 0, no_indices, no_indices, zeros[:0])
        highs.addCols(form.size, zeros, zeros, np.full(form.size, np.inf), *matrix)
        if form.size >= _LEAST_INTERRUPTIBLE_VARIABLES:
            for poll in (highs.cbSimplexInterrupt, highs.cbIpmInterrupt):
                poll.subscribe(lambda event: event.interrupt(interrupted()))

    def start_from(self, basic_variables: Mask, basic_slacks: Mask) -> None:
        """Set the starting basis. Every other constraint must be tight at its upper bound."""
        columns = [HighsBasisStatus.kLower] * self.size
        rows = [HighsBasisStatus.kUpper] * len(self._form.upper)
        for column in self._form.columns[basic_variables].tolist():
            columns[column] = HighsBasisStatus.kBasic
        for row in self._form.rows[basic_slacks].tolist():
            rows[row] = HighsBasisStatus.kBasic
        self._basis = basis = HighsBasis()
        basis.col_status, basis.row_status = columns, rows
        basis.alien = False  # or HiGHS would factorize it once more, to check its rank

    def allow(self, allowed: Mask) -> None:
        """Fix all other variables at 0, until further notice."""
        if not np.array_equal(allowed, self._allowed):
            upper = self._by_column(np.where(allowed, np.inf, 0.0))
            self._highs.changeColsBounds(self.size, self._indices, np.zeros(self.size), upper)
            self._allowed = allowed.copy()

    def minimize(self, costs: Floats, deadline: Deadline) -> float:
        """Return the optimum of a feasible LP, or raise `TimeUpError`."""
        deadline.check()
        highs, self._unit = self._highs, cost_unit(costs)
        highs.clearSolver()
        highs.changeColsCost(self.size, self._indices, self._by_column(costs / self._unit))
        if self._basis is not None:
            highs.setBasis(self._basis)
        limit_time(highs, deadline)
        highs.run()

        status = highs.getModelStatus()
        if status == HighsModelStatus.kOptimal:
            return self._unit * highs.getObjectiveValue()
        if status == HighsModelStatus.kTimeLimit or not deadline.remaining:
            raise TimeUpError
        cause = highs.modelStatusToString(status).lower()
        raise SolverError(f"HiGHS ended {self._form.name} as {cause}")

    def values(self) -> Floats:
        """Return the values of the variables in the last solution."""
        return np.array(self._highs.getSolution().col_value)[self._form.columns]

    def duals(self) -> Floats:
        """Return the duals of the wanted constraints in the last solution."""
        duals: Floats = np.array(self._highs.getSolution().row_dual)[self._form.rows]
        return self._unit * duals

    def _by_column(self, vector: Floats) -> Floats:
        ordered = np.empty(self.size)
        ordered[self._form.columns] = vector
        return ordered

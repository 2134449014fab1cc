"""What a linear model says of a given ``x``: its least value, or why it has none."""

import math
from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, TypeVar

import numpy as np
from highspy import Highs, HighsModelStatus, MatrixFormat, ObjSense

from qapmodels.basics.arrays import Floats, Indices
from qapmodels.basics.errors import SolverError
from qapmodels.solvers.backends.highs import cost_unit, limit_time, set_options
from qapmodels.solvers.backends.protocol import Settings
from qapmodels.solvers.backends.watching import watch
from qapmodels.solvers.intake.matrix_model import MatrixModel
from qapmodels.solvers.runtime.deadline import Deadline, TimeUpError

PRICE_TOLERANCE = 1e-6
"""A price that is off by this share of the costs' magnitude is wrong, and not just rounded."""

# The last basis helps if at most five facilities have moved. Otherwise presolve is quicker.
_MOST_CHANGES_FOR_WARM_START = 10

_OPTIONS = {
    "output_flag": False,
    "threads": 1,
    "mip_rel_gap": 0.0,
    "mip_abs_gap": 0.0,
    "mip_heuristic_run_feasibility_jump": False,
    "small_matrix_value": 1e-12,
    "large_matrix_value": 1e20,
    "allow_unbounded_or_infeasible": False,
}

_Answer = TypeVar("_Answer")


class Pricer:
    """Holds a minimization in HiGHS. ``x`` are the columns that will be given values."""

    def __init__(self, model: MatrixModel, x: Indices, deadline: Deadline) -> None:
        self._model, self._x, self._deadline = model, x.ravel().astype(np.int32), deadline
        self._unit, self._is_cancelled = cost_unit(model.costs), False
        self._last_setting = np.zeros(len(self._x))
        highs: Any = Highs()  # type: ignore[no-untyped-call]
        self._highs = highs
        set_options(highs, _OPTIONS)
        highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(self._is_cancelled))
        columns, rows = model.columns, model.rows
        is_integer = columns.is_integer.copy()
        is_integer[self._x] = False  # an LP is far quicker, if nothing else is integer
        highs.passModel(
            *(len(model.costs), len(rows.lower), rows.matrix.nnz),
            *(MatrixFormat.kRowwise, ObjSense.kMinimize, 0.0, model.costs / self._unit),
            *(columns.lower, columns.upper, rows.lower, rows.upper),
            *(rows.matrix.indptr[:-1], rows.matrix.indices, rows.matrix.data),
            is_integer.astype(np.int32),
        )

    def prices(self, settings: Sequence[Floats]) -> list[float]:
        """Return the model's least value at each setting of ``x``: infinite if it is cut off."""
        return self._aside(lambda: [self._price(setting.ravel()) for setting in settings])

    def column_out_of_bounds(self, setting: Floats) -> int | None:
        """Return a column of ``x`` whose own bounds exclude a setting."""
        columns, values = self._model.columns, setting.ravel()
        outside = self._x[(values < columns.lower[self._x]) | (values > columns.upper[self._x])]
        return int(outside[0]) if len(outside) else None

    def conflict(self, setting: Floats, most: int) -> list[int]:
        """Return rows that cut off a setting together, of which each is needed: up to so many."""
        return self._aside(lambda: self._conflict(setting.ravel(), most))

    def point_with(self, weights: Floats, lower: float, upper: float) -> Floats | None:
        """Return a feasible ``x`` whose weighted sum lies in a range, if there is one."""
        return self._aside(lambda: self._point_with(weights.ravel(), lower, upper))

    def _price(self, values: Floats) -> float:
        if self.column_out_of_bounds(values) is not None:
            return math.inf
        if np.count_nonzero(values != self._last_setting) > _MOST_CHANGES_FOR_WARM_START:
            self._highs.clearSolver()
        self._last_setting = values
        self._highs.changeColsBounds(len(values), self._x, values, values)
        return self._solve()

    def _conflict(self, values: Floats, most: int) -> list[int]:
        """The last row of the shortest infeasible prefix is needed. Keep it, and repeat."""
        rows, needed = self._model.rows, list[int]()
        every = np.arange(len(rows.lower), dtype=np.int32)

        def is_cut_off(length: int) -> bool:
            is_kept = (every < length) | np.isin(every, needed)
            lower = np.where(is_kept, rows.lower, -np.inf)
            upper = np.where(is_kept, rows.upper, np.inf)
            self._highs.changeRowsBounds(len(every), every, lower, upper)
            return self._price(values) == math.inf

        with self._without_objective():
            length = len(every)
            while len(needed) < most and (
                length := bisect_left(range(length), True, key=is_cut_off)
            ):
                length -= 1
                needed.append(length)
        self._highs.changeRowsBounds(len(every), every, rows.lower, rows.upper)
        return needed

    def _point_with(self, weights: Floats, lower: float, upper: float) -> Floats | None:
        highs, x, columns = self._highs, self._x, self._model.columns
        highs.changeColsBounds(len(x), x, columns.lower[x], columns.upper[x])
        highs.changeColsIntegrality(len(x), x, columns.is_integer[x].astype(np.uint8))
        is_used = weights != 0
        highs.addRow(lower, upper, int(is_used.sum()), x[is_used], weights[is_used])
        with self._without_objective():
            is_feasible = self._solve() < math.inf
            point = np.array(highs.getSolution().col_value)[x] if is_feasible else None
        highs.deleteRows(1, np.array([highs.getNumRow() - 1], dtype=np.int32))
        highs.changeColsIntegrality(len(x), x, np.zeros(len(x), dtype=np.uint8))
        return point

    @contextmanager
    def _without_objective(self) -> Iterator[None]:
        costs = self._model.costs / self._unit
        every = np.arange(len(costs), dtype=np.int32)
        self._highs.changeColsCost(len(every), every, np.zeros(len(every)))
        yield
        self._highs.changeColsCost(len(every), every, costs)

    def _solve(self) -> float:
        highs = self._highs
        if self._is_cancelled:
            raise SolverError("the pricing was cancelled")
        limit_time(highs, self._deadline)
        highs.run()
        status = highs.getModelStatus()
        if status == HighsModelStatus.kOptimal:
            return self._model.constant + self._unit * float(highs.getObjectiveValue())
        if status == HighsModelStatus.kInfeasible:
            return math.inf
        if status in (HighsModelStatus.kUnbounded, HighsModelStatus.kUnboundedOrInfeasible):
            return -math.inf
        raise SolverError(f"HiGHS ended a fixed x as {highs.modelStatusToString(status).lower()}")

    def _aside(self, work: Callable[[], _Answer]) -> _Answer:
        """Run HiGHS in a thread, so that the deadline and Ctrl-C can raise `TimeUpError` here."""
        answers: list[_Answer] = []
        try:
            watch(lambda: answers.append(work()), self._cancel, Settings(self._deadline))
        except SolverError:
            if self._deadline.remaining:
                raise
        if not answers or self._is_cancelled:
            raise TimeUpError
        return answers[0]

    def _cancel(self) -> None:
        self._is_cancelled = True

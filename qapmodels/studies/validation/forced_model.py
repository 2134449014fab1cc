"""A model with its ``x`` forced, and words for what goes wrong then."""

import math
from collections.abc import Iterator

import numpy as np

from qapmodels.basics.arrays import Floats, Indices
from qapmodels.basics.digits import brief
from qapmodels.models.expressions import Model
from qapmodels.solvers.intake.assignment_rows import assignment_grids
from qapmodels.solvers.intake.conversion import read_layer
from qapmodels.solvers.intake.pricing import PRICE_TOLERANCE, Pricer
from qapmodels.solvers.milp.run import MilpRun
from qapmodels.solvers.runtime.deadline import Deadline, abandonable
from qapmodels.studies.validation.exact_answers import Oracle
from qapmodels.studies.validation.faults import Prices, name_fault

_ROWS_NAMED = 4
# A sum of x that is this far from what an assignment gives is no matter of tolerances.
_CLEARLY = 0.01


class ForcedModel:
    """The model that a solve would get, with its ``x`` in our hands."""

    def __init__(self, oracle: Oracle, run: MilpRun, deadline: Deadline) -> None:
        self._problem, self._oracle = oracle.problem, oracle
        self._model, self._conditioned = run.model, run.conditioned
        with abandonable(deadline):
            self._matrix, columns = read_layer(run.model, list(run.model.x.values()))
        self._x = np.zeros(oracle.problem.square.allowed.shape, dtype=np.int64)
        self._x[tuple(np.transpose(list(run.model.x)))] = columns
        self._pricer = Pricer(self._matrix, self._x, deadline)

    def values(self, assignments: list[Indices]) -> Floats:
        """Return the model's value of each permutation, in the solver's units."""
        return np.array(self._pricer.prices(list(map(self._setting, assignments))))

    def fault(self, assignments: list[Indices], values: Floats, every: str) -> str | None:
        """Say what is wrong with the values, if anything is."""
        problem, square = self._problem, self._problem.square
        if (cut_off := np.flatnonzero(values == math.inf)).size:
            at = assignments[cut_off[0]]
            others = (
                f"; it cuts off {len(cut_off):,} of {len(values):,}" if len(cut_off) > 1 else ""
            )
            cost = self._oracle.say(square.cost(at))
            return (
                f"cuts off the assignment {self._name(at)}, which costs {cost}, "
                f"by {self._culprit(at)}{others}"
            )
        if (unbounded := np.flatnonzero(values == -math.inf)).size:
            return f"is unbounded at the assignment {self._name(assignments[unbounded[0]])}"

        given, unit = self._conditioned.subproblem, self._conditioned.unit
        tolerance = PRICE_TOLERANCE * max(given.magnitude(), 1.0)
        # The costs in the solver's units have no huge common part that could hide an error.
        errors = values - np.array([given.cost(at) for at in assignments])
        if np.abs(errors).max() <= tolerance:
            return None
        costs = np.array([square.cost(at) for at in assignments])
        linear = square.linear[np.arange(square.size), assignments].sum(axis=1)
        sign = problem.sign
        prices = Prices(sign * costs, sign * unit * errors, sign * linear, unit * tolerance)
        return name_fault(prices, every, lambda k: self._name(assignments[k]))

    def other_point(self) -> str | None:
        """Describe an ``x`` that the model admits though it is no assignment, if there is one."""
        for weights, lower, upper in self._ways_to_be_no_assignment():
            if (point := self._pricer.point_with(weights, lower, upper)) is not None:
                return (
                    f"admits an x that is no assignment: {self._flaw(point.reshape(self._x.shape))}"
                )
        return None

    def _ways_to_be_no_assignment(self) -> Iterator[tuple[Floats, float, float]]:
        """Yield sums of ``x`` with ranges that they must not be in, unless rows plainly say so."""
        x, columns, size = self._x, self._matrix.columns, len(self._x)
        grids = assignment_grids(self._matrix, size, size)
        if not any(_has_same_lines(grid, x) for grid in grids):
            for line in (*x, *x.T):
                yield np.isin(x, line).astype(float), 1 + _CLEARLY, math.inf
                yield np.isin(x, line).astype(float), -math.inf, 1 - _CLEARLY
        for column in x[columns.lower[x] < 0]:
            yield (x == column).astype(float), -math.inf, -_CLEARLY
        for column in x[~columns.is_integer[x]]:
            yield (x == column).astype(float), _CLEARLY, 1 - _CLEARLY

    def _flaw(self, x: Floats) -> str:
        facilities, locations = self._problem.padded_facilities, self._problem.padded_locations
        for (i, p), share in np.ndenumerate(x):
            if min(abs(share), abs(share - 1)) > _CLEARLY / 2:
                return f"{facilities[i]!r} has {brief(share, 1e-6)} of {locations[p]!r}"
        held, taken = x.sum(axis=0).round(), x.sum(axis=1).round()
        if (taken != 1).any():
            i = int(np.argmax(taken != 1))
            return f"the facility {facilities[i]!r} has {taken[i]:.0f} locations"
        p = int(np.argmax(np.abs(held - 1) + held / 2))
        return f"the location {locations[p]!r} holds {held[p]:.0f} facilities"

    def _culprit(self, at: Indices) -> str:
        setting = self._setting(at)
        if (column := self._pricer.column_out_of_bounds(setting)) is not None:
            ((i, p),) = np.argwhere(self._x == column)
            pair = self._problem.padded_facilities[i], self._problem.padded_locations[p]
            return "a missing or fixed variable for {!r} at {!r}".format(*pair)
        rows = sorted(self._pricer.conflict(setting, _ROWS_NAMED + 1))
        names = [f"`{_row_name(self._model, self._matrix.row_name(row))}`" for row in rows]
        if not names:
            return "the bounds of its variables"
        if len(names) == 1:
            return f"the row {names[0]}"
        if len(names) > _ROWS_NAMED:
            return f"the rows {', '.join(names[1:])} and others together"
        return f"the rows {', '.join(names[:-1])} and {names[-1]} together"

    def _setting(self, at: Indices) -> Floats:
        setting: Floats = np.eye(len(at))[at]
        return setting

    def _name(self, at: Indices) -> str:
        real = enumerate(at[: self._problem.size].tolist())
        return self._problem.name_node(real).removeprefix("node ")


def _has_same_lines(grid: Indices, x: Indices) -> bool:
    lines = ({frozenset(line) for line in (*each.tolist(), *each.T.tolist())} for each in (grid, x))
    return next(lines) == next(lines)


def _row_name(model: Model, name: str) -> str:
    """Return the user's own name for a row of a model that was taken in."""
    names = model.intake.rows if hasattr(model, "intake") else ()
    if not (names and name.startswith("row[")):
        return name
    number = int(name.removeprefix("row[").removesuffix("]"))
    return names[number] or f"number {number + 1}"

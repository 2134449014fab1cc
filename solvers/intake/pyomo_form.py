"""The form that every user's model ends in: a Pyomo minimization with ``x[i,p]``."""

from collections.abc import Mapping
from itertools import pairwise
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.core.expr.numeric_expr import LinearExpression, MonomialTermExpression

from qapmodels.basics.arrays import Indices
from qapmodels.models.expressions import Expression, Model
from qapmodels.problem.square.subproblem import Placement
from qapmodels.solvers.intake.matrix_model import Columns, MatrixModel

_ABSENT = -1


def completed(
    model: MatrixModel, placements: Mapping[int, Placement], size: int
) -> tuple[MatrixModel, Indices]:
    """Give a model a variable for every pair. Return it, with the column of each ``x[i,p]``.

    A pair that it has left out stays out. Dummy facilities that it lacks take the free locations.
    """
    x = np.full((size, size), _ABSENT)
    for column, placement in placements.items():
        x[placement] = column
    is_absent = x == _ABSENT
    if not is_absent.any():
        return model, x
    is_dummy = is_absent.all(axis=1)
    x[is_absent] = len(model.costs) + np.arange(is_absent.sum())
    names = [f"x[{i},{p}]" for i, p in np.argwhere(is_absent).tolist()]
    upper = np.broadcast_to(is_dummy[:, None], x.shape)[is_absent]
    model = model.with_columns(names, 0.0, upper, is_integer=True)
    if is_dummy.any():
        model = model.with_rows("place_dummy", x[is_dummy], 1.0, 1.0, 1.0)
        # One row for all of a location would make up for a row that the model has forgotten.
        for facility in x[~is_dummy]:
            sharing = np.vstack([x[is_dummy], facility]).T
            model = model.with_rows("dummy_alone", sharing, 1.0, -np.inf, 1.0)
    return model, x


def pyomo_form(matrix: MatrixModel, name: str, x: Indices | None = None) -> Model:
    """Return a linear minimization with ``x[i,p]``, ``column[k]``, ``row[k]`` and ``cost``.

    Symbols hold numbers only, so that no name of the user's can alter a file that is written.
    """
    model = pyo.ConcreteModel(name)
    variables: list[Any] = [None] * len(matrix.costs)
    if x is not None:
        doc = "x[i,p] is 1 if facility i takes location p."
        model.x = pyo.Var(range(len(x)), range(len(x)), domain=pyo.NonNegativeReals, doc=doc)
        for variable, column in zip(model.x.values(), x.ravel().tolist(), strict=True):
            variables[column] = variable
    others = [column for column, variable in enumerate(variables) if variable is None]
    doc = "The model's other variables, numbered in its own order."
    model.column = pyo.Var(others, domain=pyo.NonNegativeReals, doc=doc)
    for column, variable in zip(others, model.column.values(), strict=True):
        variables[column] = variable
    _set_domains(variables, matrix.columns)

    def terms(columns: Indices, weights: Any) -> list[Expression]:
        pairs = zip(weights.tolist(), columns.tolist(), strict=True)
        return [
            variables[k] if w == 1 else MonomialTermExpression((w, variables[k])) for w, k in pairs
        ]

    rows = matrix.rows
    entries = terms(rows.matrix.indices, rows.matrix.data)
    lower = [None if side == -np.inf else side for side in rows.lower.tolist()]
    upper = [None if side == np.inf else side for side in rows.upper.tolist()]
    model.row = pyo.Constraint(pyo.Any, doc="The model's rows, numbered in its own order.")
    for k, (start, end) in enumerate(pairwise(rows.matrix.indptr.tolist())):
        if start < end and (lower[k] is not None or upper[k] is not None):
            body = LinearExpression(entries[start:end])
        elif rows.lower[k] <= 0 <= rows.upper[k]:
            continue
        else:  # an empty row that cannot hold
            body = LinearExpression([MonomialTermExpression((0, variables[0]))])
        model.row[k] = (body, lower[k]) if lower[k] == upper[k] else (lower[k], body, upper[k])

    priced = np.flatnonzero(matrix.costs)
    cost = LinearExpression([float(matrix.constant), *terms(priced, matrix.costs[priced])])
    model.cost = pyo.Objective(expr=cost)
    return model


def _set_domains(variables: list[Any], columns: Columns) -> None:
    lower, upper, is_integer = columns.lower, columns.upper, columns.is_integer
    # Some readers of files reset a binary's bounds, so one with others is an integer.
    is_binary = is_integer & (lower == 0) & (upper == 1)
    for k in np.flatnonzero(is_binary).tolist():
        variables[k].domain = pyo.Binary
    for k in np.flatnonzero(~is_binary & (is_integer | (lower != 0))).tolist():
        variables[k].domain = pyo.Integers if is_integer[k] else pyo.Reals
        variables[k].lower = None if lower[k] == -np.inf else lower.item(k)
    for k in np.flatnonzero(~is_binary & (upper < np.inf)).tolist():
        variables[k].upper = upper.item(k)

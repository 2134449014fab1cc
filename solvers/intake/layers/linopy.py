"""Read a `linopy.Model`, without the scaling that it may apply for a solver.

linopy labels each variable and row with a number, or with -1 where it is masked.
"""

from collections.abc import Iterable
from itertools import compress, product
from typing import Any

import numpy as np

from qapmodels.basics.arrays import Indices
from qapmodels.basics.errors import InputError
from qapmodels.solvers.intake.layers.assembly import (
    Assembly,
    ColumnOf,
    Product,
    columns_of,
    sides,
    unsupported,
)
from qapmodels.solvers.intake.layers.containers import Cells
from qapmodels.solvers.intake.matrix_model import Columns, MatrixModel

MASKED = -1


def read(model: Any) -> tuple[MatrixModel, ColumnOf]:
    from linopy.variables import ScalarVariable, Variable

    assembly = Assembly(_columns(model))
    index = model.variables.label_index
    for name, rows in model.constraints.items():
        if rows.is_indicator:
            raise unsupported("an indicator constraint", name)
        matrix, labels, right_side, sense = rows.to_matrix_with_rhs(index)
        names = _names(name, rows.labels, np.isin(rows.labels.values, labels))
        assembly.add_rows(names, *sides(sense, right_side), matrix)

    def column_of(variable: Any) -> int | None:
        if isinstance(variable, Variable) and variable.size == 1:
            variable = ScalarVariable(variable.labels.item(), variable.model)
        if not isinstance(variable, ScalarVariable) or variable.model is not model:
            return None
        column = MASKED if variable.label == MASKED else int(index.label_to_pos[variable.label])
        return None if column == MASKED else column

    objective = model.objective
    labels, weights = objective.linear_terms()
    costs = zip(index.label_to_pos[labels].tolist(), weights.tolist(), strict=True)
    products = _products(objective, index.label_to_pos) if objective.is_quadratic else ()
    # linopy allows no constant in the objective.
    return assembly.finish(costs, 0, objective.sense == "max", products), column_of


def cells(x: Any) -> Cells:
    """Return the entries of a variable with two dimensions, except the masked ones."""
    from linopy.variables import ScalarVariable, Variable

    if not isinstance(x, Variable):
        raise InputError(f"x must be a linopy Variable, and not of type {type(x).__name__}")
    if x.ndim != 2:
        raise InputError(f"x must have exactly two indices, but it has {x.ndim}")
    first, second = (x.labels.get_index(dimension).tolist() for dimension in x.labels.dims)
    entries = zip(product(first, second), x.labels.values.ravel().tolist(), strict=True)
    return {cell: ScalarVariable(label, x.model) for cell, label in entries if label != MASKED}


def _columns(model: Any) -> Columns:
    names: list[str] = []
    lower, upper, is_integer = [], [], []
    for name, variable in model.variables.items():
        if "sos_type" in variable.attrs:
            raise unsupported("an SOS constraint", name)
        if variable.attrs["semi_continuous"]:
            raise unsupported("a semi-continuous variable", name)
        present = variable.labels.values != MASKED
        names += _names(name, variable.labels, present)
        lower += variable.lower.values[present].tolist()
        upper += variable.upper.values[present].tolist()
        is_integer += [variable.attrs["binary"] or variable.attrs["integer"]] * int(present.sum())
    return columns_of(names, lower, upper, is_integer)


def _names(stem: str, labels: Any, present: Any) -> list[str]:
    axes = [map(str, labels.get_index(dimension).tolist()) for dimension in labels.dims]
    indices = compress(product(*axes), present.ravel().tolist())
    return [f"{stem}[{','.join(index)}]" if index else stem for index in indices]


def _products(objective: Any, column: Indices) -> Iterable[Product]:
    terms = objective.expression.flat
    terms = terms[(terms.vars1 != MASKED) & (terms.vars2 != MASKED)]
    left, right = column[terms.vars1.to_numpy()], column[terms.vars2.to_numpy()]
    return zip(left.tolist(), right.tolist(), terms.coeffs.tolist(), strict=True)

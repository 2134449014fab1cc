"""Read a `Model` of OR-Tools' MathOpt. Its ids have gaps where something was deleted."""

from typing import Any

import numpy as np
from scipy.sparse import coo_array

from qapmodels.solvers.intake.layers.assembly import (
    Assembly,
    ColumnOf,
    Product,
    columns_of,
    unsupported,
)
from qapmodels.solvers.intake.layers.logic import Literal, add_indicator
from qapmodels.solvers.intake.matrix_model import MatrixModel

READABLE = {
    *("name", "variables", "objective", "linear_constraints", "linear_constraint_matrix"),
    *("quadratic_constraints", "indicator_constraints"),
}


def read(model: Any) -> tuple[MatrixModel, ColumnOf]:
    from ortools.math_opt.python import mathopt

    proto = model.export_model()
    for field, _ in proto.ListFields():
        if field.name not in READABLE:
            raise unsupported(field.name.replace("_", " "))
    variables = proto.variables
    column = {key: number for number, key in enumerate(variables.ids)}
    assembly = Assembly(
        columns_of(
            _names(variables),
            variables.lower_bounds,
            variables.upper_bounds,
            list(variables.integers),
        )
    )
    _add_linear_rows(assembly, proto)
    for _, row in sorted(proto.quadratic_constraints.items()):
        terms, products = _terms(row.linear_terms, column), _products(row.quadratic_terms, column)
        assembly.add_row(row.name, row.lower_bound, row.upper_bound, *terms, products)
    for key, row in sorted(proto.indicator_constraints.items()):
        if row.HasField("indicator_id"):  # MathOpt ignores it without one.
            conditions = [Literal(column[row.indicator_id], not row.activate_on_zero)]
            name, terms = row.name or f"number {key}", _terms(row.expression, column)
            add_indicator(assembly, name, conditions, row.lower_bound, row.upper_bound, *terms)

    def column_of(variable: Any) -> int | None:
        if not isinstance(variable, mathopt.Variable):
            return None
        try:
            model.check_compatible(variable)
        except ValueError:
            return None
        return column.get(variable.id)

    objective = proto.objective
    costs = zip(*_terms(objective.linear_coefficients, column), strict=True)
    products = _products(objective.quadratic_coefficients, column)
    return assembly.finish(costs, objective.offset, objective.maximize, products), column_of


def _add_linear_rows(assembly: Assembly, proto: Any) -> None:
    rows, entries, variables = (
        proto.linear_constraints,
        proto.linear_constraint_matrix,
        proto.variables,
    )
    row = np.searchsorted(list(rows.ids), list(entries.row_ids))
    column = np.searchsorted(list(variables.ids), list(entries.column_ids))
    shape = (len(rows.ids), len(variables.ids))
    matrix = coo_array((list(entries.coefficients), (row, column)), shape, dtype=float)
    assembly.add_rows(_names(rows), rows.lower_bounds, rows.upper_bounds, matrix)


def _names(part: Any) -> list[str]:
    return list(part.names) or [""] * len(part.ids)


def _terms(vector: Any, column: dict[int, int]) -> tuple[list[int], list[float]]:
    return [column[key] for key in vector.ids], list(vector.values)


def _products(matrix: Any, column: dict[int, int]) -> list[Product]:
    entries = zip(matrix.row_ids, matrix.column_ids, matrix.coefficients, strict=True)
    return [(column[left], column[right], weight) for left, right, weight in entries]

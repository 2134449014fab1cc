"""Read a `docplex.mp.model.Model`. Nothing is solved, so any edition of CPLEX, or none, will do."""

from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from qapmodels.solvers.intake.layers.assembly import (
    Assembly,
    ColumnOf,
    Product,
    columns_of,
    unsupported,
)
from qapmodels.solvers.intake.layers.logic import Literal, add_indicator
from qapmodels.solvers.intake.matrix_model import Columns, MatrixModel


class _Row(NamedTuple):
    lower: float
    upper: float
    columns: list[int]
    weights: list[float]


def read(model: Any) -> tuple[MatrixModel, ColumnOf]:
    from docplex.mp.dvar import Var

    # This comes first, since reading a `max` or an `abs` may add its variables and rows.
    objective = model.objective_expr
    costs = [(variable.index, cost) for variable, cost in objective.iter_terms()]
    if model.number_of_sos:
        raise unsupported("an SOS constraint")
    if model.has_multi_objective():
        raise unsupported("several objectives")
    _check_callbacks(model)

    assembly = Assembly(_columns(list(model.iter_variables())))
    pools = model.iter_lazy_constraints(), model.iter_user_cut_constraints()
    for number, row in enumerate(chain(model.iter_constraints(), *pools), start=1):
        _add_row(assembly, row, row.name or f"c{number}")

    def column_of(variable: Any) -> int | None:
        return variable.index if isinstance(variable, Var) and variable.model is model else None

    constant, products = objective.get_constant(), _products(objective, 1)
    return assembly.finish(costs, constant, model.is_maximized(), products), column_of


def _check_callbacks(model: Any) -> None:
    """Refuse those that can reject a solution. CPLEX has no public list of callbacks."""
    engine = model.get_cplex(do_raise=False)
    if engine is None:
        return
    from cplex.callbacks import BranchCallback, IncumbentCallback, LazyConstraintCallback

    if getattr(engine, "_genericcallback", None) is not None:
        raise unsupported("a generic callback, which may add lazy constraints")
    for callback in engine._env._callbacks:
        if isinstance(callback, LazyConstraintCallback | IncumbentCallback | BranchCallback):
            raise unsupported("a callback that may reject solutions", type(callback).__name__)


def _columns(variables: list[Any]) -> Columns:
    kinds = [variable.cplex_typecode for variable in variables]
    for variable, kind in zip(variables, kinds, strict=True):
        if kind not in "CBI":
            raise unsupported("a semi-continuous or semi-integer variable", variable.lp_name)
    return columns_of(
        [variable.name or "" for variable in variables],
        [variable.lb for variable in variables],
        [variable.ub for variable in variables],
        [kind != "C" for kind in kinds],
    )


def _add_row(assembly: Assembly, row: Any, name: str) -> None:
    from docplex.mp import constr

    if isinstance(row, constr.BinaryConstraint):  # It has two sides, linear or quadratic.
        products = _products(row.left_expr, 1) + _products(row.right_expr, -1)
        assembly.add_row(name, *_linear_part(row), products)
    elif isinstance(row, constr.RangeConstraint):
        constant = row.expr.get_constant()
        assembly.add_row(name, row.lb - constant, row.ub - constant, *_terms(row.expr, 1))
    elif isinstance(row, constr.IndicatorConstraint):
        conditions = [Literal(row.binary_var.index, bool(row.active_value))]
        add_indicator(assembly, name, conditions, *_linear_part(row.linear_constraint))
    else:
        raise unsupported(f"a constraint of type {type(row).__name__}", name)


def _linear_part(row: Any) -> _Row:
    left, right, sense = row.left_expr, row.right_expr, row.sense.name
    bound = right.get_constant() - left.get_constant()
    left_columns, left_weights = _terms(left, 1)
    right_columns, right_weights = _terms(right, -1)
    return _Row(
        -np.inf if sense == "LE" else bound,
        np.inf if sense == "GE" else bound,
        left_columns + right_columns,
        left_weights + right_weights,
    )


def _terms(expression: Any, sign: int) -> tuple[list[int], list[float]]:
    terms = list(expression.iter_terms())
    return [variable.index for variable, _ in terms], [sign * weight for _, weight in terms]


def _products(expression: Any, sign: int) -> list[Product]:
    if not expression.is_quad_expr():
        return []
    triplets = expression.iter_quad_triplets()
    return [(left.index, right.index, sign * weight) for left, right, weight in triplets]

"""Read a `CpModel` of OR-Tools' CP-SAT, if its constraints are linear or Boolean."""

from collections.abc import Iterable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from qapmodels.solvers.intake.layers.assembly import Assembly, ColumnOf, columns_of, unsupported
from qapmodels.solvers.intake.layers.logic import Literal, add_and, add_cardinality, add_indicator
from qapmodels.solvers.intake.matrix_model import Columns, MatrixModel

# CP-SAT's infinity is the largest 64-bit integer, less any constant that it has moved across.
INFINITE_BOUND = 2**62

# The least and the greatest number of true literals.
CARDINALITIES = {"bool_or": (1, np.inf), "at_most_one": (-np.inf, 1), "exactly_one": (1, 1)}


def read(model: Any) -> tuple[MatrixModel, ColumnOf]:
    from ortools.sat.python import cp_model

    proto = _proto(model)
    if proto.assumptions:
        raise unsupported("assumptions")
    assembly = Assembly(_columns(proto))
    for number, row in enumerate(proto.constraints):
        _add_row(assembly, row, row.name or f"constraint {number}")

    def column_of(variable: Any) -> int | None:
        is_ours = isinstance(variable, cp_model.IntVar) and variable.model_proto is model.proto
        return variable.index if is_ours else None

    return _finish(assembly, proto), column_of


def _proto(model: Any) -> Any:
    """Return a true protocol buffer. The model's own `proto` cannot name a constraint's type."""
    from ortools.sat import cp_model_pb2

    with TemporaryDirectory() as folder:
        path = Path(folder) / "model.pb"
        if not model.export_to_file(str(path)):
            raise OSError(f"CP-SAT could not write its model to {path}")
        return cp_model_pb2.CpModelProto.FromString(path.read_bytes())


def _columns(proto: Any) -> Columns:
    names, lower, upper = [], [], []
    for number, variable in enumerate(proto.variables):
        least, most = _interval(variable.domain, variable.name or f"variable {number}")
        names.append(variable.name)
        lower.append(least)
        upper.append(most)
    return columns_of(names, lower, upper, np.ones(len(names), dtype=bool))


def _interval(domain: Any, name: str) -> tuple[float, float]:
    if len(domain) != 2:
        raise unsupported("a domain that is not one interval, as from !=", name)
    lower, upper = domain
    return (
        lower if lower > -INFINITE_BOUND else -np.inf,
        upper if upper < INFINITE_BOUND else np.inf,
    )


def _add_row(assembly: Assembly, row: Any, name: str) -> None:
    kind = row.WhichOneof("constraint")
    conditions = _literals(row.enforcement_literal)
    if kind == "linear":
        linear = row.linear
        lower, upper = _interval(linear.domain, name)
        add_indicator(assembly, name, conditions, lower, upper, linear.vars, linear.coeffs)
    elif kind in CARDINALITIES:
        literals = _literals(getattr(row, kind).literals)
        add_cardinality(assembly, name, literals, *CARDINALITIES[kind], conditions)
    elif kind == "bool_and":
        for literal in _literals(row.bool_and.literals):
            add_cardinality(assembly, name, [literal], least=1, conditions=conditions)
    elif kind == "int_prod" and not conditions:
        factors = [_factor(each, name) for each in row.int_prod.exprs]
        add_and(assembly, name, _factor(row.int_prod.target, name), factors)
    else:
        raise unsupported(f"a constraint of type {kind}", name)


def _literals(references: Iterable[int]) -> list[Literal]:
    return [Literal(each) if each >= 0 else Literal(-each - 1, False) for each in references]


def _factor(expression: Any, name: str) -> Literal:
    """Return the literal that an expression ``v`` or ``1 - v`` stands for."""
    form = (list(expression.coeffs), expression.offset)
    if form not in (([1], 0), ([-1], 1)):
        raise unsupported("a multiplication of other factors than Booleans", name)
    return Literal(expression.vars[0], expression.offset == 0)


def _finish(assembly: Assembly, proto: Any) -> MatrixModel:
    if proto.HasField("floating_point_objective"):
        objective = proto.floating_point_objective
        factor, maximize = 1, objective.maximize
    else:
        objective = proto.objective
        if objective.domain:
            raise unsupported("a domain for its objective")
        # A maximization is stored negated, with a negative factor. An unset factor is 0.
        factor, maximize = objective.scaling_factor or 1, objective.scaling_factor < 0
    costs = zip(objective.vars, (factor * weight for weight in objective.coeffs), strict=True)
    return assembly.finish(costs, factor * objective.offset, maximize)

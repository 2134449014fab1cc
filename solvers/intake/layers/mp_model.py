"""Read OR-Tools' `pywraplp.Solver` and `model_builder.Model`. Both export an `MPModelProto`."""

from typing import Any

from qapmodels.solvers.intake.layers.assembly import Assembly, ColumnOf, columns_of, unsupported
from qapmodels.solvers.intake.layers.logic import Literal, add_indicator
from qapmodels.solvers.intake.matrix_model import Columns, MatrixModel


def read_solver(model: Any) -> tuple[MatrixModel, ColumnOf]:
    from ortools.linear_solver import linear_solver_pb2, pywraplp

    def column_of(variable: Any) -> int | None:
        if not isinstance(variable, pywraplp.Variable) or variable.index() >= model.NumVariables():
            return None
        return variable.index() if variable.this == model.variable(variable.index()).this else None

    proto = linear_solver_pb2.MPModelProto()
    model.ExportModelToProto(proto)
    return _matrix_model(proto), column_of


def read_builder(model: Any) -> tuple[MatrixModel, ColumnOf]:
    from ortools.linear_solver.python import model_builder

    def column_of(variable: Any) -> int | None:
        is_ours = isinstance(variable, model_builder.Variable) and variable.helper is model.helper
        return variable.index if is_ours else None

    return _matrix_model(model.export_to_proto()), column_of


def _matrix_model(proto: Any) -> MatrixModel:
    variables = list(proto.variable)
    assembly = Assembly(_columns(variables))
    for row in proto.constraint:
        assembly.add_row(row.name, row.lower_bound, row.upper_bound, row.var_index, row.coefficient)
    for number, general in enumerate(proto.general_constraint):
        _add_general_row(assembly, general, general.name or f"number {number}")
    costs = enumerate(variable.objective_coefficient for variable in variables)
    quadratic = proto.quadratic_objective
    products = zip(quadratic.qvar1_index, quadratic.qvar2_index, quadratic.coefficient, strict=True)
    return assembly.finish(costs, proto.objective_offset, proto.maximize, products)


def _columns(variables: list[Any]) -> Columns:
    return columns_of(
        [variable.name for variable in variables],
        [variable.lower_bound for variable in variables],
        [variable.upper_bound for variable in variables],
        [variable.is_integer for variable in variables],
    )


def _add_general_row(assembly: Assembly, general: Any, name: str) -> None:
    kind = general.WhichOneof("general_constraint")
    if kind != "indicator_constraint":
        raise unsupported(f"a general constraint of type {kind}", name)
    indicator = general.indicator_constraint
    row = indicator.constraint
    conditions = [Literal(indicator.var_index, bool(indicator.var_value))]
    add_indicator(
        assembly, name, conditions, row.lower_bound, row.upper_bound, row.var_index, row.coefficient
    )

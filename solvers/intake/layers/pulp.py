"""Read a `pulp.LpProblem`.

From version 4, variables belong to a model and are numbered. Before that, PuLP forgets the order
in which they were made, so the columns are in the order of their first use in a row.
"""

import warnings
from collections.abc import Callable
from operator import attrgetter
from typing import Any

from qapmodels.basics.errors import InputError
from qapmodels.solvers.intake.layers.assembly import Assembly, ColumnOf, columns_of, unsupported
from qapmodels.solvers.intake.matrix_model import Columns, MatrixModel


def read(model: Any) -> tuple[MatrixModel, ColumnOf]:
    import pulp

    objective = model.objective
    if objective is None:
        raise InputError("the model has no objective")
    is_numbered = hasattr(pulp.LpVariable, "id")
    key: Callable[[Any], int]
    if is_numbered:
        key, has_sos = attrgetter("id"), model.has_sos()
        rows = [(row.name, row) for row in model.constraints()]
        variables = model.variables()
    else:
        key, has_sos = id, model.sos1 or model.sos2
        with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
            rows = list(model.constraints.items())
        variables = _in_order_of_use([*(row for _, row in rows), objective])
    if has_sos:
        raise unsupported("an SOS constraint")

    column = {key(variable): number for number, variable in enumerate(variables)}
    assembly = Assembly(_columns(variables))
    for name, row in rows:
        terms = row.items()
        columns = [column[key(variable)] for variable, _ in terms]
        assembly.add_row(name, row.getLb(), row.getUb(), columns, [weight for _, weight in terms])
    costs = [(column[key(variable)], cost) for variable, cost in objective.items()]

    def column_of(variable: Any) -> int | None:
        if not isinstance(variable, pulp.LpVariable):
            return None
        if is_numbered and variables and _owner(variable) != _owner(variables[0]):
            return None
        return column.get(key(variable))

    return assembly.finish(costs, objective.constant, model.sense == pulp.LpMaximize), column_of


def _in_order_of_use(expressions: list[Any]) -> list[Any]:
    used = {id(variable): variable for each in expressions for variable, _ in each.items()}
    return list(used.values())


def _owner(variable: Any) -> int:
    return int(variable._var.model_identity())


def _columns(variables: list[Any]) -> Columns:
    import pulp

    return columns_of(
        [variable.name or "" for variable in variables],
        [variable.lowBound for variable in variables],
        [variable.upBound for variable in variables],
        [variable.cat == pulp.LpInteger for variable in variables],
    )

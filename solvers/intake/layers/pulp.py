"""Read a `pulp.LpProblem`."""

import warnings
from typing import Any

from qapmodels.basics.errors import InputError
from qapmodels.solvers.intake.layers.assembly import Assembly, ColumnOf, columns_of, unsupported
from qapmodels.solvers.intake.matrix_model import MatrixModel


def read(model: Any) -> tuple[MatrixModel, ColumnOf]:
    """PuLP forgets the order in which variables were made, so it is that of their first use."""
    import pulp

    if model.sos1 or model.sos2:
        raise unsupported("an SOS constraint")
    if model.objective is None:
        raise InputError("the model has no objective")
    with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
        rows = dict(model.constraints.items())

    used = {id(v): v for row in (*rows.values(), model.objective) for v in row.keys()}  # noqa: SIM118
    column = {key: number for number, key in enumerate(used)}
    assembly = Assembly()
    for name, row in rows.items():
        columns = [column[id(variable)] for variable in row.keys()]  # noqa: SIM118
        assembly.add_row(name, row.getLb(), row.getUb(), columns, row.values())

    variables = used.values()
    matrix_model = assembly.finish(
        columns_of(
            [variable.name or "" for variable in variables],
            [variable.lowBound for variable in variables],
            [variable.upBound for variable in variables],
            [variable.cat == pulp.LpInteger for variable in variables],
        ),
        [(column[id(variable)], cost) for variable, cost in model.objective.items()],
        model.objective.constant,
        model.sense == pulp.LpMaximize,
    )
    return matrix_model, lambda variable: column.get(id(variable))

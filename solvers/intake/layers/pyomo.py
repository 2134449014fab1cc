"""Read a Pyomo `ConcreteModel`."""

from typing import Any, TypeAlias

from qapmodels.basics.errors import InputError
from qapmodels.solvers.intake.layers.assembly import (
    Assembly,
    ColumnOf,
    Product,
    columns_of,
    indexed_name,
    unsupported,
)
from qapmodels.solvers.intake.matrix_model import Columns, MatrixModel

# Any other kind of component, such as a disjunction, may restrict the solutions.
READABLE = {
    *("Block", "Var", "Constraint", "Objective", "Expression", "Param", "Suffix"),
    *("Set", "SetOf", "RangeSet", "BuildAction", "BuildCheck", "BooleanVar"),
}

_Expansion: TypeAlias = tuple[float, list[int], list[float], list[Product]]
"""A constant, columns with their weights, and products."""


def read(model: Any) -> tuple[MatrixModel, ColumnOf]:
    import pyomo.environ as pyo

    _check_components(model)
    objective = _objective(model)
    variables = _named(model, pyo.Var, active=None)
    terms = _Terms([variable for _, variable in variables])

    assembly = Assembly(_columns(variables))
    for name, row in _named(model, pyo.Constraint, active=True):
        if not row.active:
            continue
        lower, body, upper = _bounded(name, row)
        constant, columns, weights, products = terms.of(name, body)
        lower = None if lower is None else lower - constant
        upper = None if upper is None else upper - constant
        assembly.add_row(name, lower, upper, columns, weights, products)

    constant, columns, weights, products = terms.of(objective.name, objective.expr)
    costs = zip(columns, weights, strict=True)
    maximize = not objective.is_minimizing()
    matrix_model = assembly.finish(costs, constant, maximize, products)
    return matrix_model, lambda variable: terms.column.get(id(variable))


def _check_components(model: Any) -> None:
    if not model.is_constructed():
        raise InputError("the model is abstract: return its create_instance()")
    for component in model.component_objects(active=True):
        kind = component.ctype.__name__
        if kind not in READABLE:
            raise unsupported(f"a component of type {kind}", component.name)
        if kind == "Suffix" and component.local_name == "sosno":
            raise unsupported("an SOS constraint", component.name)


def _objective(model: Any) -> Any:
    import pyomo.environ as pyo

    objectives = list(model.component_data_objects(pyo.Objective, active=True))
    if not objectives:
        raise InputError("the model has no objective")
    if len(objectives) > 1:
        raise unsupported("several objectives", ", ".join(each.name for each in objectives))
    return objectives[0]


def _named(model: Any, kind: type, active: bool | None) -> list[tuple[str, Any]]:
    """Return each variable or row once, with its name. Pyomo's own `name` is far slower."""
    found: dict[int, tuple[str, Any]] = {}
    for component in model.component_objects(kind, active=active):
        stem = component.name
        for index, data in component.items():
            name = stem if index is None else indexed_name(stem, index)
            found.setdefault(id(data), (name, data))
    return list(found.values())


def _bounded(name: str, row: Any) -> tuple[float | None, Any, float | None]:
    try:
        lower, body, upper = row.to_bounded_expression(evaluate_bounds=True)
    except ValueError as error:
        raise InputError(f"the row {name} cannot be read: {error}") from None
    return lower, body, upper


def _columns(variables: list[tuple[str, Any]]) -> Columns:
    lower, upper, is_integer = [], [], []
    for name, variable in variables:
        integer = variable.is_integer()
        if not integer and not variable.is_continuous():
            raise unsupported("a variable whose domain has gaps", name)
        if variable.fixed:
            if variable.value is None:
                raise InputError(f"the variable {name} is fixed, but has no value")
            bounds = (variable.value, variable.value)
            integer = integer and variable.value % 1 == 0
        else:
            bounds = variable.bounds
        lower.append(bounds[0])
        upper.append(bounds[1])
        is_integer.append(integer)
    return columns_of([name for name, _ in variables], lower, upper, is_integer)


class _Terms:
    """Expands expressions in the columns of one model."""

    def __init__(self, variables: list[Any]) -> None:
        self.column = {id(variable): number for number, variable in enumerate(variables)}
        self._has_fixed = any(variable.fixed for variable in variables)

    def of(self, name: str, expression: Any) -> _Expansion:
        from pyomo.core.expr import LinearExpression

        try:
            if type(expression) is LinearExpression:
                return self._of_flat_sum(expression)
            form = self._expand(expression)
            column = self.column
            columns = [column[id(variable)] for variable in form.linear_vars]
            pairs = zip(form.quadratic_vars, form.quadratic_coefs, strict=True)
            products = [(column[id(u)], column[id(v)], weight) for (u, v), weight in pairs]
        except ValueError as error:
            raise InputError(f"{name} cannot be read: {error}") from None
        except KeyError:
            raise InputError(f"{name} has a variable that is not in the model") from None
        if form.nonlinear_expr is not None:
            raise unsupported("a term that is neither linear nor quadratic", name)
        return form.constant, columns, form.linear_coefs, products

    def _of_flat_sum(self, expression: Any) -> _Expansion:
        """Most rows are such sums, which Pyomo's general expansion reads far more slowly."""
        from pyomo.core import value
        from pyomo.core.expr import MonomialTermExpression, is_variable_type

        constant, columns, weights = 0.0, [], []
        for term in expression.args:
            if type(term) is MonomialTermExpression:
                weight, variable = term.args
                columns.append(self.column[id(variable)])
                weights.append(value(weight))
            elif is_variable_type(term):
                columns.append(self.column[id(term)])
                weights.append(1.0)
            else:
                constant += value(term)
        return constant, columns, weights, []

    def _expand(self, expression: Any) -> Any:
        """Keep fixed variables in a linear expression, where they may be part of the assignment.

        In any other expression they are replaced by their values, as a solver would see them.
        """
        from pyomo.core.expr import identify_variables
        from pyomo.repn import generate_standard_repn

        if self._has_fixed:
            fixed = [variable for variable in identify_variables(expression) if variable.fixed]
            for variable in fixed:
                variable.fixed = False
            try:
                form = generate_standard_repn(expression)
            finally:
                for variable in fixed:
                    variable.fixed = True
            if form.is_linear():
                return form
        return generate_standard_repn(expression)

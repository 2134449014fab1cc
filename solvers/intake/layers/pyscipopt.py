"""Read the original problem of a `pyscipopt.Model`."""

from functools import cache
from typing import Any

from qapmodels.solvers.intake.layers.assembly import Assembly, ColumnOf, columns_of, unsupported
from qapmodels.solvers.intake.layers.logic import Literal, add_and
from qapmodels.solvers.intake.matrix_model import Columns, MatrixModel

# Plug-ins that add rows or columns during the solve, by the prefix of their parameters.
PLUG_INS = {
    "constraints": "a constraint handler of its own",
    "pricers": "a pricer",
    "benders": "a Benders decomposition",
}


def read(model: Any) -> tuple[MatrixModel, ColumnOf]:
    import pyscipopt

    _check_plug_ins(model)
    # SCIP sorts its variables by their type.
    variables = sorted(model.getVars(), key=lambda variable: variable.getIndex())
    column = {variable.ptr(): number for number, variable in enumerate(variables)}
    assembly = Assembly(_columns(variables))
    for row in model.getConss(transformed=False):
        try:
            _add_row(assembly, model, row, column)
        except KeyError:
            raise unsupported("a negated variable, or one of another model", row.name) from None

    def column_of(variable: Any) -> int | None:
        return column.get(variable.ptr()) if isinstance(variable, pyscipopt.Variable) else None

    costs = enumerate(variable.getObj() for variable in variables)
    maximize = model.getObjectiveSense() == "maximize"
    return assembly.finish(costs, model.getObjoffset(), maximize), column_of


def _check_plug_ins(model: Any) -> None:
    """SCIP does not list a user's plug-ins, but it gives each of them parameters."""
    for parameter in sorted(model.getParams().keys() - _standard_parameters()):
        kind, _, rest = parameter.partition("/")
        if kind in PLUG_INS:
            raise unsupported(PLUG_INS[kind], rest.partition("/")[0])


@cache
def _standard_parameters() -> frozenset[str]:
    import pyscipopt

    return frozenset(pyscipopt.Model().getParams())


def _columns(variables: list[Any]) -> Columns:
    return columns_of(
        [variable.name for variable in variables],
        [variable.getLbOriginal() for variable in variables],
        [variable.getUbOriginal() for variable in variables],
        [variable.vtype() != "CONTINUOUS" for variable in variables],
    )


def _add_row(assembly: Assembly, model: Any, row: Any, column: dict[int, int]) -> None:
    kind = row.getConshdlrName()
    if kind == "linear":
        columns = [column[variable.ptr()] for variable in model.getConsVars(row)]
        weights = model.getConsVals(row)
        assembly.add_row(row.name, model.getLhs(row), model.getRhs(row), columns, weights)
    elif kind == "nonlinear":
        _add_quadratic_row(assembly, model, row, column)
    elif kind == "and":
        operands = [Literal(column[variable.ptr()]) for variable in model.getVarsAnd(row)]
        add_and(assembly, row.name, Literal(column[model.getResultantAnd(row).ptr()]), operands)
    else:
        raise unsupported(f"a constraint of type {kind}", row.name)


def _add_quadratic_row(assembly: Assembly, model: Any, row: Any, column: dict[int, int]) -> None:
    if not model.checkQuadraticNonlinear(row):
        raise unsupported("a term that is neither linear nor quadratic", row.name)
    pairs, squares, linear = model.getTermsQuadratic(row)
    pairs += [(variable, variable, weight) for variable, weight, _ in squares if weight]
    linear += [(variable, weight) for variable, _, weight in squares]
    assembly.add_row(
        row.name,
        model.getLhs(row),
        model.getRhs(row),
        [column[variable.ptr()] for variable, _ in linear],
        [weight for _, weight in linear],
        [(column[left.ptr()], column[right.ptr()], weight) for left, right, weight in pairs],
    )

"""Read a `gurobipy.Model`. Nothing is solved, so the size-limited licence is enough."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from qapmodels.solvers.intake.layers.assembly import (
    Assembly,
    ColumnOf,
    Product,
    columns_of,
    sides,
    unsupported,
)
from qapmodels.solvers.intake.layers.logic import Literal, add_and, add_indicator, add_or
from qapmodels.solvers.intake.matrix_model import Columns, MatrixModel

# Attributes of a model that are 0 unless it has the feature. An older version lacks some.
REFUSED = {
    "NumSOS": "an SOS constraint",
    "IsMultiObj": "several objectives",
    "NumPWLObjVars": "a piecewise-linear objective",
    "NumScenarios": "several scenarios",
    "NumNLConstrs": "a nonlinear constraint",
}


def read(model: Any) -> tuple[MatrixModel, ColumnOf]:
    import gurobipy as gp

    model.update()
    _check_features(model)
    variables = model.getVars()
    assembly = Assembly(_columns(model, variables))
    _add_linear_rows(assembly, model)
    for row in model.getQConstrs():
        body = model.getQCRow(row)
        lower, upper = sides(row.QCSense, row.QCRHS)
        assembly.add_row(row.QCName, lower, upper, *_terms(body.getLinExpr()), _products(body))
    for row in model.getGenConstrs():
        _add_general_row(assembly, model, row)

    def column_of(variable: Any) -> int | None:
        if isinstance(variable, gp.MVar) and variable.size == 1:
            variable = variable.item()
        if not isinstance(variable, gp.Var) or not 0 <= variable.index < len(variables):
            return None
        return variable.index if variable.sameAs(variables[variable.index]) else None

    costs = enumerate(model.getAttr("Obj", variables))
    products = _products(model.getObjective()) if model.IsQP else ()
    maximize = model.ModelSense == gp.GRB.MAXIMIZE
    return assembly.finish(costs, model.ObjCon, maximize, products), column_of


def _check_features(model: Any) -> None:
    for attribute, feature in REFUSED.items():
        if getattr(model, attribute, 0):
            raise unsupported(feature)
    if hasattr(model, "getNLObj") and model.getNLObj() is not None:
        raise unsupported("a term that is neither linear nor quadratic", "the objective")
    if model.Params.LazyConstraints:
        raise unsupported("a callback for lazy constraints", "the parameter LazyConstraints")


def _columns(model: Any, variables: list[Any]) -> Columns:
    names = model.getAttr("VarName", variables)
    kinds = np.array(model.getAttr("VType", variables), dtype=str)
    others = np.flatnonzero(~np.isin(kinds, ["C", "B", "I"]))
    if len(others):
        raise unsupported("a semi-continuous or semi-integer variable", names[others[0]])
    lower, upper = (np.array(model.getAttr(bound, variables)) for bound in ("LB", "UB"))
    # A variable that is made binary later keeps its old bounds.
    lower = np.where(kinds == "B", np.maximum(lower, 0), lower)
    upper = np.where(kinds == "B", np.minimum(upper, 1), upper)
    return columns_of(names, lower, upper, kinds != "C")


def _add_linear_rows(assembly: Assembly, model: Any) -> None:
    rows = model.getConstrs()
    if rows:
        lower, upper = sides(model.getAttr("Sense", rows), model.getAttr("RHS", rows))
        assembly.add_rows(model.getAttr("ConstrName", rows), lower, upper, model.getA())


def _add_general_row(assembly: Assembly, model: Any, row: Any) -> None:
    from gurobipy import GRB

    name, kind = row.GenConstrName, row.GenConstrType
    if kind == GRB.GENCONSTR_AND:
        result, operands = model.getGenConstrAnd(row)
        add_and(assembly, name, Literal(result.index), [Literal(v.index) for v in operands])
    elif kind == GRB.GENCONSTR_OR:
        result, operands = model.getGenConstrOr(row)
        add_or(assembly, name, Literal(result.index), [Literal(v.index) for v in operands])
    elif kind == GRB.GENCONSTR_INDICATOR:
        switch, value, body, sense, right_side = model.getGenConstrIndicator(row)
        lower, upper = sides(sense, right_side - body.getConstant())
        condition = Literal(switch.index, bool(value))
        add_indicator(assembly, name, [condition], lower, upper, *_terms(body))
    else:
        raise unsupported("a general constraint that is no AND, OR or indicator", name)


def _terms(linear: Any) -> tuple[list[int], list[float]]:
    terms = range(linear.size())
    return [linear.getVar(k).index for k in terms], [linear.getCoeff(k) for k in terms]


def _products(quadratic: Any) -> Iterable[Product]:
    for k in range(quadratic.size()):
        yield quadratic.getVar1(k).index, quadratic.getVar2(k).index, quadratic.getCoeff(k)

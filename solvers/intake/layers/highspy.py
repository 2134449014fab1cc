"""Read a `highspy.Highs`, whether a builder or a file has filled it."""

from typing import Any

import numpy as np
from scipy.sparse import csc_array, csr_array

from qapmodels.solvers.intake.layers.assembly import ColumnOf, columns_of, rows_of, unsupported
from qapmodels.solvers.intake.matrix_model import OBJECTIVE, Columns, MatrixModel, Products, Rows


def read(model: Any) -> tuple[MatrixModel, ColumnOf]:
    import highspy

    lazy_rows = getattr(model, "cbMipDefineLazyConstraints", None)
    if lazy_rows is not None and lazy_rows.callbacks:
        raise unsupported("a callback for lazy constraints")

    def column_of(variable: Any) -> int | None:
        if not isinstance(variable, highspy.highs_var):
            return None
        try:
            is_ours = variable.highs == model and variable.index < model.getNumCol()
        except ReferenceError:  # Its own model no longer exists.
            return None
        return variable.index if is_ours else None

    return matrix_model(model), column_of


def matrix_model(highs: Any) -> MatrixModel:
    """Return the model that HiGHS holds. Columns and rows without a name get an empty one."""
    import highspy

    if highs.getNumLinearObjectives() > 0:
        raise unsupported("a list of objectives, from addLinearObjective")
    model = highs.getModel()
    lp = model.lp_
    return MatrixModel(
        _columns(lp),
        _rows(lp),
        np.array(lp.col_cost_, dtype=float),
        lp.offset_,
        lp.sense_ == highspy.ObjSense.kMaximize,
        _products(model.hessian_),
    )


def _columns(lp: Any) -> Columns:
    from highspy import HighsVarType

    names = _names(lp.col_names_, lp.num_col_)
    kinds = np.zeros(lp.num_col_, dtype=int)
    given = [kind.value for kind in lp.integrality_]
    kinds[: len(given)] = given
    is_integer = kinds == HighsVarType.kInteger.value
    others = np.flatnonzero(~is_integer & (kinds != HighsVarType.kContinuous.value))
    if len(others):
        raise unsupported(
            "a semi-continuous, semi-integer or implicit integer variable",
            names[others[0]] or f"column {others[0]}",
        )
    return columns_of(names, lp.col_lower_, lp.col_upper_, is_integer)


def _rows(lp: Any) -> Rows:
    from highspy import MatrixFormat

    stored = lp.a_matrix_
    layout = csc_array if stored.format_ == MatrixFormat.kColwise else csr_array
    matrix = layout((stored.value_, stored.index_, stored.start_), (lp.num_row_, lp.num_col_))
    return rows_of(_names(lp.row_names_, lp.num_row_), lp.row_lower_, lp.row_upper_, matrix)


def _names(given: list[str], count: int) -> list[str]:
    return given + [""] * (count - len(given))


def _products(hessian: Any) -> Products:
    """Return the terms of ``v'Qv / 2``."""
    from highspy import HessianFormat

    if hessian.dim_ == 0:
        return Products.of()
    shape = (hessian.dim_, hessian.dim_)
    entries = csc_array((hessian.value_, hessian.index_, hessian.start_), shape).tocoo()
    entries.eliminate_zeros()
    left, right = entries.col.astype(np.int64), entries.row.astype(np.int64)
    weights = entries.data / 2
    if hessian.format_ == HessianFormat.kTriangular:
        weights[left != right] *= 2  # Each also stands for its mirror image.
    return Products(np.full(len(weights), OBJECTIVE), left, right, weights)

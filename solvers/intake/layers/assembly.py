"""What the adapters share: they gather columns and rows, and refuse what those cannot hold."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csr_array

from qapmodels.basics.arrays import Floats
from qapmodels.basics.errors import InputError
from qapmodels.solvers.intake.matrix_model import OBJECTIVE, Columns, MatrixModel, Products, Rows

ColumnOf: TypeAlias = Callable[[Any], int | None]
"""Returns the column of a layer's variable, or None for anything that is not in the model."""

Product: TypeAlias = tuple[int, int, float]
"""Two columns and a weight."""

INFINITE_BOUND = 1e20
"""HiGHS, SCIP, Gurobi and CPLEX all take a bound of this size or more as absent."""


def unsupported(feature: str, name: str | None = None) -> InputError:
    """Return the error for a feature that linear and quadratic rows cannot hold exactly."""
    place = f" ({name})" if name else ""
    return InputError(
        f"the model has {feature}{place}, which cannot be read: only one objective, linear or "
        "quadratic rows, and continuous or integer variables can"
    )


def indexed_name(name: str, index: Any) -> str:
    """Return a name such as ``x[1,2]``."""
    indices = index if isinstance(index, tuple) else (index,)
    return f"{name}[{','.join(map(str, indices))}]"


def columns_of(names: Sequence[str], lower: Any, upper: Any, is_integer: ArrayLike) -> Columns:
    """Return columns from bounds that are None or huge where they are absent."""
    return Columns(
        names, _bounds(lower, -np.inf), _bounds(upper, np.inf), np.array(is_integer, dtype=bool)
    )


def rows_of(names: Sequence[str], lower: Any, upper: Any, matrix: Any) -> Rows:
    """Return rows from such bounds, and from any sparse matrix, whose repeated entries add up."""
    entries = csr_array(matrix, dtype=float, copy=True)
    entries.sum_duplicates()
    entries.eliminate_zeros()
    return Rows(names, _bounds(lower, -np.inf), _bounds(upper, np.inf), entries)


def _bounds(given: Any, absent: float) -> Floats:
    if not isinstance(given, np.ndarray):
        given = [absent if bound is None else bound for bound in given]
    bounds = np.array(given, dtype=float)
    bounds[bounds >= INFINITE_BOUND] = np.inf
    bounds[bounds <= -INFINITE_BOUND] = -np.inf
    return bounds


class Assembly:
    """Gathers a model row by row, for the layers that hold no matrix."""

    def __init__(self) -> None:
        self._names: list[str] = []
        self._lower: list[float | None] = []
        self._upper: list[float | None] = []
        self._starts = [0]
        self._columns: list[int] = []
        self._weights: list[float] = []
        self._products: list[tuple[int, int, int, float]] = []

    def add_row(
        self,
        name: str,
        lower: float | None,
        upper: float | None,
        columns: Iterable[int],
        weights: Iterable[float],
        products: Iterable[Product] = (),
    ) -> None:
        for product in products:
            self._products.append((len(self._names), *product))
        self._names.append(name)
        self._lower.append(lower)
        self._upper.append(upper)
        self._columns.extend(columns)
        self._weights.extend(weights)
        self._starts.append(len(self._columns))

    def finish(
        self,
        columns: Columns,
        costs: Iterable[tuple[int, float]],
        constant: float,
        maximize: bool,
        products: Iterable[Product] = (),
    ) -> MatrixModel:
        """Return the model with this objective, whose costs are pairs of a column and a weight."""
        dense_costs = np.zeros(len(columns.names))
        for column, cost in costs:
            dense_costs[column] += cost
        matrix = csr_array(
            (np.array(self._weights, float), np.array(self._columns, np.int64), self._starts),
            shape=(len(self._names), len(columns.names)),
        )
        rows = rows_of(self._names, self._lower, self._upper, matrix)
        terms = [(OBJECTIVE, *product) for product in products] + self._products
        return MatrixModel(
            columns, rows, dense_costs, float(constant), maximize, Products.of(terms)
        )

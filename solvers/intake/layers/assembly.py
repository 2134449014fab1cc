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


def sides(sense: Any, right_side: Any) -> tuple[Any, Any]:
    """Return the lower and upper bounds of rows whose sense is "<", "=" or ">"."""
    sense = np.asarray(sense, dtype=str)
    return np.where(sense == "<", -np.inf, right_side), np.where(sense == ">", np.inf, right_side)


def _bounds(given: Any, absent: float) -> Floats:
    if not isinstance(given, np.ndarray):
        given = [absent if bound is None else bound for bound in given]
    bounds = np.array(given, dtype=float)
    bounds[bounds >= INFINITE_BOUND] = np.inf
    bounds[bounds <= -INFINITE_BOUND] = -np.inf
    return bounds


class Assembly:
    """Gathers the rows of a model whose columns are known, and then its objective."""

    def __init__(self, columns: Columns) -> None:
        self.columns = columns
        self._names: list[str] = []
        self._lower: list[float | None] = []
        self._upper: list[float | None] = []
        self._starts = [0]
        self._entries: list[int] = []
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
        self._entries.extend(columns)
        self._weights.extend(weights)
        self._starts.append(len(self._entries))

    def add_rows(self, names: Sequence[str], lower: Any, upper: Any, matrix: Any) -> None:
        """Add many linear rows at once, from any sparse matrix."""
        block = csr_array(matrix)
        self._names.extend(names)
        self._lower.extend(lower)
        self._upper.extend(upper)
        self._starts.extend((block.indptr[1:].astype(np.int64) + len(self._entries)).tolist())
        self._entries.extend(block.indices.tolist())
        self._weights.extend(block.data.tolist())

    def finish(
        self,
        costs: Iterable[tuple[int, float]],
        constant: float,
        maximize: bool,
        products: Iterable[Product] = (),
    ) -> MatrixModel:
        """Return the model with this objective, whose costs are pairs of a column and a weight."""
        dense_costs = np.zeros(len(self.columns.names))
        for column, cost in costs:
            dense_costs[column] += cost
        matrix = csr_array(
            (np.array(self._weights, float), np.array(self._entries, np.int64), self._starts),
            shape=(len(self._names), len(self.columns.names)),
        )
        rows = rows_of(self._names, self._lower, self._upper, matrix)
        terms = [(OBJECTIVE, *product) for product in products] + self._products
        return MatrixModel(
            self.columns, rows, dense_costs, float(constant), maximize, Products.of(terms)
        )

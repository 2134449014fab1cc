"""A model as arrays. Every modelling layer and every file is read into this form."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csr_array, vstack

from qapmodels.basics.arrays import Floats, Indices, Mask

OBJECTIVE = -1
"""Stands for the objective, where a row is expected."""


@dataclass(frozen=True)
class Products:
    """Quadratic terms. Term ``k`` adds ``weights[k] v[left[k]] v[right[k]]`` to ``rows[k]``."""

    rows: Indices
    left: Indices
    right: Indices
    weights: Floats

    @classmethod
    def of(cls, terms: Sequence[tuple[int, int, int, float]] = ()) -> "Products":
        """Gather terms of the form ``(row, left, right, weight)``."""
        table = np.array(terms, dtype=float).reshape(-1, 4)
        rows, left, right = table[:, :3].T.astype(np.int64)
        return cls(rows, left, right, table[:, 3])

    def __len__(self) -> int:
        return len(self.weights)


@dataclass(frozen=True)
class Columns:
    """The variables, in the order in which the user made them. An absent bound is infinite."""

    names: Sequence[str]
    lower: Floats
    upper: Floats
    is_integer: Mask

    @property
    def is_binary(self) -> Mask:
        return self.is_integer & (self.lower > -1) & (self.upper < 2)


@dataclass(frozen=True)
class Rows:
    """The constraints ``lower <= matrix @ v <= upper``. An absent bound is infinite."""

    names: Sequence[str]
    lower: Floats
    upper: Floats
    matrix: csr_array


@dataclass(frozen=True)
class MatrixModel:
    """Optimize ``constant + costs @ v`` within the rows. Both may also have `Products`.

    A name may be any text, and may be empty or repeated.
    """

    columns: Columns
    rows: Rows
    costs: Floats
    constant: float = 0.0
    maximize: bool = False
    products: Products = field(default_factory=Products.of)

    def column_name(self, column: int) -> str:
        return self.columns.names[column] or f"variable {column + 1}"

    def row_name(self, row: int) -> str:
        return self.rows.names[row] or f"number {row + 1}"

    def minimizing(self) -> "MatrixModel":
        """Return the model as a minimization."""
        if not self.maximize:
            return self
        terms = self.products
        weights = np.where(terms.rows == OBJECTIVE, -terms.weights, terms.weights)
        negated = replace(terms, weights=weights)
        return MatrixModel(self.columns, self.rows, -self.costs, -self.constant, False, negated)

    def with_columns(
        self, names: Sequence[str], lower: ArrayLike, upper: ArrayLike, *, is_integer: bool = False
    ) -> "MatrixModel":
        """Append variables that cost nothing."""
        old, count = self.columns, len(names)
        columns = Columns(
            [*old.names, *names],
            np.append(old.lower, np.broadcast_to(lower, count)),
            np.append(old.upper, np.broadcast_to(upper, count)),
            np.append(old.is_integer, np.full(count, is_integer)),
        )
        matrix = self.rows.matrix.copy()
        matrix.resize((len(self.rows.names), len(columns.names)))
        rows, costs = replace(self.rows, matrix=matrix), np.append(self.costs, np.zeros(count))
        return replace(self, columns=columns, rows=rows, costs=costs)

    def with_rows(
        self, name: str, columns: Indices, weights: ArrayLike, lower: ArrayLike, upper: ArrayLike
    ) -> "MatrixModel":
        """Append a constraint for each row of ``columns``."""
        old, (count, length) = self.rows, columns.shape
        values = np.broadcast_to(weights, columns.shape).ravel().astype(float)
        entries = values, (np.repeat(np.arange(count), length), columns.ravel())
        added = csr_array(entries, shape=(count, len(self.costs)))
        added.eliminate_zeros()
        rows = Rows(
            [*old.names, *(f"{name}[{k}]" for k in range(count))],
            np.append(old.lower, np.broadcast_to(lower, count)),
            np.append(old.upper, np.broadcast_to(upper, count)),
            vstack([old.matrix, added], format="csr"),
        )
        return replace(self, rows=rows)

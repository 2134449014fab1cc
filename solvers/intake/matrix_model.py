"""A model as arrays. Every modelling layer and every file is read into this form."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from scipy.sparse import csr_array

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

"""A subproblem without its row sums, which are linear costs (Hadley, Rendl and Wolkowicz, 1992)."""

from collections.abc import Iterator

import numpy as np

from qapmodels.basics.arrays import Floats
from qapmodels.problem.square.subproblem import Subproblem
from qapmodels.problem.structure.symmetry import ColouredGraph
from qapmodels.solvers.bounds.spectral.linearization import Linearization

# Eigenvalues, products and sums of order n err by a small multiple of n roundings of their norms.
_ROUNDINGS = 32 * np.finfo(float).eps


class Projection:
    """A permutation matrix ``X`` costs ``constant + <linear, X> + <flow, X distance X'>``.

    Both matrices are symmetric, and their rows sum to 0.
    """

    def __init__(self, subproblem: Subproblem) -> None:
        matrices, size = (subproblem.flow, subproblem.distance), subproblem.size
        assert subproblem.costs.is_symmetric()
        flow, distance = (_with_diagonal((matrix + matrix.T) / 2) for matrix in matrices)
        self.size, self.allowed = size, subproblem.allowed
        self.flow, self.distance = centred(flow), centred(distance)
        self.constant = subproblem.constant - float(flow.sum() * distance.sum()) / size**2
        self.linear = subproblem.linear + 2 / size * np.outer(flow.sum(0), distance.sum(0))
        self.linear -= np.outer(flow.diagonal(), distance.diagonal())
        self._magnitude = float(np.linalg.norm(flow) * np.linalg.norm(distance))

    def linearized(self, constant: float, table: Floats | float, terms: float = 0) -> Linearization:
        """Replace the quadratic part, allowing for the rounding of other terms of this size too."""
        linear = self.linear + table
        sizes = np.abs(linear).max(axis=1, where=self.allowed, initial=0).sum()
        magnitude = self._magnitude + abs(self.constant) + abs(constant) + sizes + terms
        rounding = float(_ROUNDINGS * self.size * magnitude)
        return Linearization(self.constant + constant - rounding, linear, self.allowed)


def _with_diagonal(matrix: Floats) -> Floats:
    """Give identical rows their common entry on the diagonal too, which lowers the rank."""
    classes = ColouredGraph(np.zeros(len(matrix), dtype=np.int64), matrix).classes
    last = np.zeros_like(classes)
    np.maximum.at(last, classes, np.arange(len(matrix)))
    return matrix + np.diag(matrix[classes, last[classes]])


def centred(matrix: Floats) -> Floats:
    by_rows = matrix - matrix.mean(axis=1, keepdims=True)
    both: Floats = by_rows - by_rows.mean(axis=0)
    return both


def eigenvalues(matrix: Floats) -> Floats:
    """Return those of a centred matrix, rising, without that of the constant vector."""
    norm, lifted = _constant_last(matrix)
    return norm * np.linalg.eigvalsh(lifted)[:-1].astype(np.float64)


def eigenvectors(matrix: Floats) -> tuple[Floats, Floats]:
    """Return the same, and their vectors as columns."""
    norm, lifted = _constant_last(matrix)
    values, vectors = np.linalg.eigh(lifted)
    return norm * values[:-1], vectors[:, :-1]


def _constant_last(matrix: Floats) -> tuple[float, Floats]:
    """Return a matrix's norm, and it at a norm of 1, with 2 as the constant vector's eigenvalue."""
    norm = float(np.linalg.norm(matrix))
    return norm, matrix / (norm or 1.0) + 2 / len(matrix)


def eigenvalue_bound(projection: Projection) -> Iterator[Linearization]:
    """No rotation, and so no permutation, does better than to pair opposite eigenvalues."""
    least = eigenvalues(projection.flow) @ eigenvalues(projection.distance)[::-1]
    yield projection.linearized(float(least), 0.0)

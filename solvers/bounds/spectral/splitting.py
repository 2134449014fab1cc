"""A bound by semidefinite pieces of the distances, after Peng, Mittelmann and Li (2010).

A few of the distances' eigenvalues are *knots*. Each eigenvector is shared by the two knots around
its eigenvalue, which gives pieces ``H = R R'`` whose sum projects off the constant vector, and
whose sum times the knots is the distances. For a permutation ``X``, each ``Y = X H X'`` has

    the diagonal  X diag(H),      and      [[I, (X R)'], [X R, Y]]  semidefinite,

and all ``Y`` sum to that projection. ADMM minimizes the cost under these rules, with a doubly
stochastic ``X``. Clusters have few large eigenvalues, which get pieces of their own.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from qapmodels.basics.arrays import Floats, Mask
from qapmodels.solvers.bounds.dnn.eigen import eigenpairs
from qapmodels.solvers.bounds.spectral.linearization import Linearization
from qapmodels.solvers.bounds.spectral.projection import (
    Projection,
    centred,
    eigenvalues,
    eigenvectors,
)
from qapmodels.solvers.parameters import parameters

_LEAST_PENALTY = 1e-6


@dataclass(eq=False)
class _Piece:
    """``cone`` and ``slack`` are bordered matrices, with ``Y`` in their last rows and columns."""

    knot: float
    shares: Floats
    diagonal: Floats
    border: Floats
    penalty: float
    cone: Floats
    slack: Floats
    factor: Floats

    @property
    def width(self) -> int:
        return int(self.border.shape[1])

    def project(self, free: Floats) -> None:
        """Step to the nearest semidefinite matrix whose ``Y`` is centred."""
        self.slack += _over_relaxed(free, self.cone)
        self.cone, width = self.slack.copy(), self.width
        self.cone[width:] -= self.cone[width:].mean(axis=0)
        self.cone[:, width:] -= self.cone[:, width:].mean(axis=1, keepdims=True)
        values, vectors = eigenpairs(self.cone.astype(np.float32))
        self.factor = (vectors[values < 0] * np.sqrt(-values[values < 0, None])).astype(np.float64)
        self.cone += self.factor.T @ self.factor
        self.slack -= self.cone


def splitting_bound(projection: Projection) -> Iterator[Linearization | None]:
    """Yield after each iteration, and now and then with a bound."""
    flow, distance = projection.flow, projection.distance
    linear, allowed = projection.allowed * projection.linear, projection.allowed
    transposed = _concentration(flow) > _concentration(distance)
    if transposed:  # split the matrix whose few largest eigenvalues hold more of it
        flow, distance, linear, allowed = distance, flow, linear.T, allowed.T
    admm = _Admm(flow, _split(distance, flow, linear), linear, allowed)
    while True:
        for _ in range(parameters().spectral.splitting_round):
            admm.iterate()
            yield None
        constant, table, terms = _evaluate(flow, admm.pieces)
        yield projection.linearized(constant, table.T if transposed else table, terms)


def _over_relaxed(new: Floats, old: Floats) -> Floats:
    factor = parameters().spectral.over_relaxation
    return factor * new + (1 - factor) * old


def _concentration(matrix: Floats) -> float:
    """Return how much of a matrix its few largest eigenvalues hold, whatever its diagonal."""
    values = eigenvalues(matrix)
    squares = np.sort(np.square(values - np.median(values)))
    return float(squares[-3:].sum() / (squares.sum() or 1.0))


def _split(distance: Floats, flow: Floats, linear: Floats) -> list[_Piece]:
    size, (values, vectors) = len(distance), eigenvectors(distance)
    middle, tuning = np.median(values), parameters().spectral
    ranked = values if middle - values[0] >= values[-1] - middle else values[::-1]
    knots = np.unique([ranked[-1], *(ranked[k] for k in tuning.knots if k < len(values))])
    scale = tuning.penalty * np.linalg.norm(flow) / size**0.5 * np.ptp(values) or 1.0
    # The iterates grow with the linear costs over the penalty, and must fit single precision.
    scale = max(scale, _LEAST_PENALTY * np.abs(linear).max())
    pieces = []
    for knot, only_this in zip(knots, np.eye(len(knots)), strict=True):
        shares = np.interp(values, knots, only_this)
        root = (vectors * np.sqrt(shares))[:, shares > 0]
        border = root if root.shape[1] <= max(tuning.widest_border * size, 10) else root[:, :0]
        weight = abs(knot - middle) / (np.ptp(values) or 1.0) + tuning.least_piece_weight
        cone, slack, factor = np.zeros((3, size + border.shape[1], size + border.shape[1]))
        diagonal = np.square(root).sum(axis=1)
        pieces.append(_Piece(knot, shares, diagonal, border, scale * weight, cone, slack, factor))
    return pieces


class _Admm:
    """Alternates between the equations, and the cones of the pieces and of ``X``."""

    def __init__(self, flow: Floats, pieces: list[_Piece], linear: Floats, allowed: Mask) -> None:
        size = len(flow)
        self.pieces, self._flow, self._linear, self._allowed = pieces, flow, linear, allowed
        largest_penalty = max(piece.penalty for piece in pieces)
        self._penalty = parameters().spectral.assignment_weight * largest_penalty
        self._clipped, self._slack = allowed / size, np.zeros((size, size))
        # Every row of X has the same least-squares problem.
        normal = self._penalty * np.eye(size)
        for piece in pieces:
            squares = 2 * piece.border @ piece.border.T + np.outer(piece.diagonal, piece.diagonal)
            normal += piece.penalty * squares
        inverse = np.linalg.inv(centred(normal) + self._penalty / size)
        self._inverse = centred(inverse.astype(np.float64))

    def iterate(self) -> None:
        size, pieces = len(self._flow), self.pieces
        frees = [piece.cone - piece.slack for piece in pieces]
        pull = self._penalty * (self._clipped - self._slack) - self._linear
        excess = 1 / size - np.eye(size)
        for piece, free in zip(pieces, frees, strict=True):
            y, side = free[piece.width :, piece.width :], free[piece.width :, : piece.width]
            y -= piece.knot / piece.penalty * self._flow
            excess += y
            pull += piece.penalty * (
                2 * side @ piece.border.T + np.outer(y.diagonal(), piece.diagonal)
            )
        x = 1 / size + (pull - pull.mean(axis=0)) @ self._inverse

        softness = sum(1 / piece.penalty for piece in pieces)
        for piece, free in zip(pieces, frees, strict=True):
            width = piece.width
            free[width:, width:] -= excess / (piece.penalty * softness)
            np.fill_diagonal(free[width:, width:], x @ piece.diagonal)
            free[:width, :width], free[width:, :width] = np.eye(width), x @ piece.border
            free[:width, width:] = free[width:, :width].T
            piece.project(free)
        self._slack += _over_relaxed(x, self._clipped)
        self._clipped = np.maximum(self._slack, 0) * self._allowed
        self._slack -= self._clipped


def _evaluate(flow: Floats, pieces: list[_Piece]) -> tuple[float, Floats, float]:
    """Return a constant and linear costs that hold for any factors, and the size of their terms.

    Each piece's cost loses a sum of squares. What is left is a matrix common to all pieces, a
    diagonal, and an error that its eigenvalues bound.
    """
    size = len(flow)
    constant, table, lefts, terms = 0.0, np.zeros((size, size)), [], 0.0
    for piece in pieces:
        squares, width = piece.penalty * piece.factor.T @ piece.factor, piece.width
        constant -= np.trace(squares[:width, :width])
        table -= 2 * squares[width:, :width] @ piece.border.T
        lefts.append(centred(piece.knot * flow - squares[width:, width:]))
        terms += np.trace(squares) + size**0.5 * np.linalg.norm(lefts[-1])
    common = np.average(lefts, axis=0, weights=[1 / piece.penalty for piece in pieces])
    for piece, left in zip(pieces, lefts, strict=True):
        rest = left - common
        diagonal = (rest.diagonal() - np.trace(rest) / (size * (size - 1))) / (1 - 2 / size)
        table += np.outer(diagonal, piece.diagonal)
        errors = eigenvalues(centred(rest - np.diag(diagonal)))
        constant += float(errors @ np.sort(piece.shares)[::-1])
    return float(constant + np.trace(common)), table, float(terms)

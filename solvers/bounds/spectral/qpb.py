"""The quadratic programming bound (Anstreicher and Brixius, 2001).

In the two eigenbases a permutation is a rotation ``Z``, and costs ``sum(products * Z**2)``. The
squares in each of its rows and columns sum to 1, so LAP duals can be taken off the products. What
is left is convex, and its tangent at any ``Z`` is a bound. ADMM finds the best over the doubly
stochastic matrices.
"""

from collections.abc import Iterator

import numpy as np

from qapmodels.solvers.bounds.spectral.linearization import Linearization, diagonal_duals
from qapmodels.solvers.bounds.spectral.projection import Projection, eigenvectors
from qapmodels.solvers.parameters import parameters


def qp_bound(projection: Projection) -> Iterator[Linearization]:
    size, tuning = projection.size, parameters().spectral
    (rising, left), (falling, right) = map(eigenvectors, (projection.flow, -projection.distance))
    products = np.outer(rising, -falling)
    column_duals = diagonal_duals(products)
    row_duals = (products - column_duals).min(axis=1)
    curvature = products - column_duals - row_duals[:, None]
    base = float(row_duals.sum() + column_duals.sum())
    terms = float(np.abs(row_duals).sum() + np.abs(column_duals).sum())

    slope = left.T @ np.where(projection.allowed, projection.linear, 0.0) @ right
    penalty = tuning.penalty * (curvature.mean() + np.abs(slope).max() / size) or 1.0
    clipped, slack = projection.allowed / size, np.zeros((size, size))
    while True:
        z = (penalty * left.T @ (clipped - slack) @ right - slope) / (2 * curvature + penalty)
        free = 1 / size + left @ z @ right.T
        slack += tuning.over_relaxation * free + (1 - tuning.over_relaxation) * clipped
        clipped = np.maximum(slack, 0) * projection.allowed
        slack -= clipped
        tangent = 2 * left @ (curvature * z) @ right.T
        yield projection.linearized(base - float((curvature * z**2).sum()), tangent, terms)

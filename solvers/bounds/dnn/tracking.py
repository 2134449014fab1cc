"""The negative part of a matrix that changes a little from one iteration to the next.

A full eigendecomposition is needed once. After it, each iteration takes one product with the last
eigenvectors, which gives both their new eigenvalues and a correction to them. A few vectors from
the top of the spectrum are followed too, since without them the correction would have to be small.
"""

from contextlib import suppress

import numpy as np

from qapmodels.basics.arrays import Singles
from qapmodels.solvers.bounds.dnn.eigen import eigenpairs
from qapmodels.solvers.bounds.dnn.face import Face
from qapmodels.solvers.bounds.dnn.iterate import TOP
from qapmodels.solvers.parameters import parameters


def negative_factor(
    matrix: Singles, face: Face, basis: Singles | None
) -> tuple[Singles, Singles | None]:
    """Return ``G`` with ``matrix + G G'`` about positive semidefinite, and the next basis.

    The matrix is on the face. Vectors are columns.
    """
    order, tuning = len(matrix), parameters().admm
    spare = 4 + order // 64
    if basis is not None and basis.shape[1] < tuning.most_tracked * face.dimension:
        with suppress(np.linalg.LinAlgError):
            return _follow(matrix, face, basis, spare)
    values, rows = eigenpairs(matrix.copy())
    factor = rows[values < 0].T * np.sqrt(-values[values < 0])
    if face.dimension < tuning.least_order_for_tracking:
        return factor, None
    vectors = rows.T.copy()
    face.project(vectors)
    vectors = vectors[:, np.square(vectors).sum(axis=0) > 0.5]
    lowest = vectors[:, :-TOP][:, : max(factor.shape[1] + spare, int(tuning.first_tracked * order))]
    return factor, np.hstack([lowest, vectors[:, -TOP:]])


def _follow(matrix: Singles, face: Face, basis: Singles, spare: int) -> tuple[Singles, Singles]:
    basis = basis.copy()
    face.project(basis)
    image, gram = matrix @ basis, basis.T @ basis
    gram[np.diag_indices(len(gram))] *= 1 + 1e-5
    values, rotation = eigenpairs(basis.T @ image, gram)
    vectors, residuals = basis @ rotation.T, image @ rotation.T
    residuals -= values * vectors

    # A residual is divided by its eigenvalue's distance from those that are not followed.
    low = len(values) - TOP
    mean = (np.trace(matrix) - values.sum()) / (face.dimension - len(values))
    middle = max(mean, values[low] / 2, 1e-4 * np.abs(values).max(), 1e-20)
    distances = np.minimum(values, 0) - middle
    distances[low:] = np.maximum(values[low:] - mean, middle)
    residuals /= distances
    vectors += residuals

    negative = min(int((values < 0).sum()), low)
    factor = vectors[:, :negative] * np.sqrt(-values[:negative])
    wanted = max(negative + spare, low - spare)
    if wanted <= low:
        return factor, np.hstack([vectors[:, :wanted], vectors[:, low:]])
    largest = np.argsort(-np.square(residuals[:, :low]).sum(axis=0))[: wanted - low]
    return factor, np.hstack([vectors[:, :low], residuals[:, largest], vectors[:, low:]])

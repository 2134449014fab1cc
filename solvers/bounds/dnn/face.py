"""The span of all assignments, as the scaled iterations see it."""

import numpy as np
from scipy.sparse import csr_array

from qapmodels.basics.arrays import Floats, Singles


class Face:
    """The vectors with ``equations @ y == 0``. A cell is in just two of the equations."""

    def __init__(self, equations: Floats, kind: type[np.floating] = np.float32) -> None:
        self.lengths = np.linalg.norm(equations, axis=1)
        rows = equations / self.lengths[:, None]
        values, vectors = np.linalg.eigh(rows @ rows.T)
        independent = values > 1e-10
        self.dimension = equations.shape[1] - int(independent.sum())
        vectors = vectors[:, independent]
        self._inverse = (vectors / values[independent] @ vectors.T).astype(kind)
        self._rows, self._columns = csr_array(rows.astype(kind)), csr_array(rows.T.astype(kind))

    def project(self, columns: Singles) -> None:
        """Move vectors onto the face."""
        columns -= self._columns @ (self._inverse @ (self._rows @ columns))

    def project_both_sides(self, symmetric: Singles | Floats) -> Floats:
        """Move a matrix onto the face. Return ``B``: it has lost ``A' B + B' A``."""
        duals = self._inverse @ (self._rows @ symmetric)
        duals -= (self._columns @ (self._inverse @ (self._rows @ duals.T / 2))).T
        off_face = self._columns @ duals
        symmetric -= off_face
        symmetric -= off_face.T
        unnormalized: Floats = duals / self.lengths[:, None]
        return unnormalized

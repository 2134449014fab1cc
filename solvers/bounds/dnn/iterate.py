"""The state of the iterations, from which a node's children go on."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Self

import numpy as np

from qapmodels.basics.arrays import Floats, Indices, Singles
from qapmodels.solvers.bounds.dnn.lifting import Lifting
from qapmodels.solvers.bounds.dnn.triangles import Triangles
from qapmodels.solvers.parameters import parameters

TOP = 8
"""How many of a basis's last columns are from the top of the spectrum."""


@dataclass(frozen=True, eq=False)
class Iterate:
    """Any iterate is safe to start from: it decides only how soon the bound rises.

    Attributes
    ----------
    keys
        The cells.
    scale
        ``primal`` is ``Y`` times ``outer(scale, scale)``, and ``slack`` the reduced costs over it.
    step
        The step size that the scale stands for.
    basis
        The eigenvectors that are followed, if any.
    cuts
        Their groups have the names of `Aggregation`, which are the same at every node.
    """

    keys: Indices
    scale: Floats
    primal: Singles
    slack: Singles
    step: float
    basis: Singles | None = None
    cuts: Triangles = field(default_factory=Triangles)

    def placing(self, keys: Iterable[int], lifting: Lifting) -> Self | None:
        """Return the start for a descendant, or None if none of its placements is a cell here."""
        row_of = {known: row for row, known in enumerate(self.keys.tolist(), 1)}
        if not (taken := [row_of[key] for key in keys if key in row_of]):
            return None
        placed, old, tuning = taken[-1], self.scale, parameters().admm
        rows = np.array([0, *(row_of.get(cell, -1) for cell in lifting.keys.tolist())])
        is_known = rows >= 0  # a node from a checkpoint has lost its mask
        scale = np.where(is_known, old[rows], old.max()) * (tuning.warm_step / self.step) ** 0.25

        def restricted(matrix: Singles, factors: Floats) -> Singles:
            """Keep the child's columns. A placed cell is now the same as the 1."""
            kept = matrix[:, rows]
            kept[:, 0] += matrix[:, taken] @ (old[taken] / old[0]).astype(np.float32)
            kept *= (factors * is_known).astype(np.float32)
            return kept

        down = old[rows] / scale
        slack = restricted(restricted(self.slack, down).T, down)
        basis = None if self.basis is None else restricted(self.basis.T, down).T

        before = self.primal[0, rows] / (old[0] * old[rows]) * is_known
        jointly = self.primal[placed, rows] / (old[placed] * old[rows]) * is_known
        doubt = 0.1 / lifting.subproblem.size
        implied = (np.maximum(jointly, 0) + doubt * before) / (max(jointly[0], 0) + doubt)
        after = before + tuning.trust_in_placement * (implied - before)
        up = (is_known / down).astype(np.float32)
        primal = self.primal[rows][:, rows] * up * up[:, None]
        new, gone = ((scale * means).astype(np.float32) for means in (after, before))
        primal += np.outer(new, new) - np.outer(gone, gone)  # the covariances stay
        primal[0] = primal[:, 0] = scale[0] * new
        np.fill_diagonal(primal, scale * new)
        return type(self)(lifting.keys, scale, primal, slack, tuning.warm_step, basis, self.cuts)

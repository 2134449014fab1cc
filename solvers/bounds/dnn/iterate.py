"""The state of the iterations, from which a node's children go on."""

import io
from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from qapmodels.basics.arrays import Floats, Indices
from qapmodels.solvers.bounds.dnn.lifting import Lifting
from qapmodels.solvers.bounds.dnn.triangles import Triangles

Singles = NDArray[np.float32]

TOP = 8
"""How many of a basis's last columns are from the top of the spectrum."""

WARM_STEP = 0.22
"""The step that a child starts with. Short ones move the primal, which has far to go at first."""

_TRUST = 0.5  # how far a child moves towards the marginals that its placement implies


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
        With groups by name.
    """

    keys: Indices
    scale: Floats
    primal: Singles
    slack: Singles
    step: float
    basis: Singles | None = None
    cuts: Triangles = field(default_factory=Triangles)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self).from_bytes, (self.to_bytes(),)

    def to_bytes(self) -> bytes:
        """Return its arrays in NumPy's format, with both symmetric matrices in one."""
        file, packed = io.BytesIO(), np.tril(self.primal) + np.triu(self.slack, 1)
        basis = self.primal[:, :0] if self.basis is None else self.basis
        cuts = self.cuts.table, self.cuts.multipliers
        for array in (
            self.keys,
            self.scale,
            packed,
            self.slack.diagonal(),
            self.step,
            basis,
            *cuts,
        ):
            np.save(file, array)
        return file.getvalue()

    @classmethod
    def from_bytes(cls, data: bytes) -> Self:
        """Undo `to_bytes`. Anything else raises a `ValueError`."""
        file, kinds = io.BytesIO(data), ("i8", "f8", "f4", "f4", "f8", "f4", "i8", "f8")
        arrays = [np.load(file).astype(kind, casting="same_kind") for kind in kinds]
        keys, scale, packed, diagonal, step, basis, table, multipliers = arrays
        order = len(keys) + 1
        shapes = [(order - 1,), (order,), (order, order), (order,), (), (order, basis.shape[-1])]
        if not (
            [array.shape for array in arrays] == [*shapes, (len(table), 5), (len(table),)]
            and all(np.isfinite(array).all() for array in arrays)
            and (scale > 0).all()
            and step > 0
            and (np.abs(table[:, 4]) == 1).all()
            and (table[:, :4] >= 0).all()
        ):
            raise ValueError("not an iterate")
        lower, upper = np.tril(packed, -1), np.triu(packed, 1)
        primal, slack = np.tril(packed) + lower.T, upper + upper.T + np.diag(diagonal)
        followed = basis if basis.shape[1] > TOP else None
        return cls(keys, scale, primal, slack, float(step), followed, Triangles(table, multipliers))

    def placing(self, key: int, lifting: Lifting) -> Self | None:
        """Return the start for the child that takes one cell, if this iterate has that cell."""
        row_of = {known: row for row, known in enumerate(self.keys.tolist(), 1)}
        if key not in row_of:
            return None
        placed, old = row_of[key], self.scale
        rows = np.array([0, *(row_of.get(cell, -1) for cell in lifting.keys.tolist())])
        is_known = rows >= 0  # a node from a checkpoint has lost its mask
        scale = np.where(is_known, old[rows], old.max()) * (WARM_STEP / self.step) ** 0.25

        def restricted(matrix: Singles, factors: Floats) -> Singles:
            """Keep the child's columns. The placed cell is now the same as the 1."""
            kept = matrix[:, rows]
            kept[:, 0] += np.float32(old[placed] / old[0]) * matrix[:, placed]
            kept *= (factors * is_known).astype(np.float32)
            return kept

        down = old[rows] / scale
        slack = restricted(restricted(self.slack, down).T, down)
        basis = None if self.basis is None else restricted(self.basis.T, down).T

        before = self.primal[0, rows] / (old[0] * old[rows]) * is_known
        jointly = self.primal[placed, rows] / (old[placed] * old[rows]) * is_known
        doubt = 0.1 / lifting.subproblem.size
        implied = (np.maximum(jointly, 0) + doubt * before) / (max(jointly[0], 0) + doubt)
        after = before + _TRUST * (implied - before)
        up = (is_known / down).astype(np.float32)
        primal = self.primal[rows][:, rows] * up * up[:, None]
        new, gone = ((scale * means).astype(np.float32) for means in (after, before))
        primal += np.outer(new, new) - np.outer(gone, gone)  # the covariances stay
        primal[0] = primal[:, 0] = scale[0] * new
        np.fill_diagonal(primal, scale * new)
        return type(self)(lifting.keys, scale, primal, slack, WARM_STEP, basis, self.cuts)

"""An iterate on its way to a node's children: through a checkpoint, or a cluster."""

import io
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from qapmodels.solvers.bounds.dnn.iterate import TOP, Iterate
from qapmodels.solvers.bounds.dnn.triangles import Triangles


@dataclass(frozen=True, eq=False)
class WarmStart:
    """Once it has left its process it stays packed, since most that handle it only pass it on."""

    content: Iterate | bytes

    def __reduce__(self) -> tuple[Any, ...]:
        return WarmStart, (self.packed(),)

    def packed(self) -> bytes:
        """Return its arrays in NumPy's format, with both symmetric matrices in one."""
        if isinstance(iterate := self.content, bytes):
            return iterate
        file, both = io.BytesIO(), np.tril(iterate.primal) + np.triu(iterate.slack, 1)
        basis = both[:, :0] if iterate.basis is None else iterate.basis
        matrices = both, iterate.slack.diagonal(), basis
        cuts = iterate.cuts.table, iterate.cuts.multipliers
        for array in (iterate.keys, iterate.scale, iterate.step, *matrices, *cuts):
            np.save(file, array)
        return file.getvalue()

    def iterate(self) -> Iterate:
        """Return it unpacked. Bytes that hold anything else raise a `ValueError`."""
        if isinstance(self.content, Iterate):
            return self.content
        return _unpacked(self.content)


@lru_cache(maxsize=2)
def _unpacked(content: bytes) -> Iterate:
    """Siblings reach a cluster's worker one by one, each with its own copy of the same bytes."""
    file, kinds = io.BytesIO(content), ("i8", "f8", "f8", "f4", "f4", "f4", "i8", "f8")
    arrays = [np.load(file).astype(kind, casting="same_kind") for kind in kinds]
    keys, scale, step, both, diagonal, basis, table, multipliers = arrays
    order, cuts = len(keys) + 1, len(table)
    matrices = (order, order), (order,), (order, basis.shape[-1])
    shapes = [(order - 1,), (order,), (), *matrices, (cuts, 5), (cuts,)]
    if not (
        [array.shape for array in arrays] == shapes
        and all(np.isfinite(array).all() for array in arrays)
        and min(scale.min(), step) > 0
        and (np.abs(table[:, 4]) == 1).all()
        and (table[:, :4] >= 0).all()
    ):
        raise ValueError("not an iterate")
    lower, upper = np.tril(both, -1), np.triu(both, 1)
    primal, slack = np.tril(both) + lower.T, upper + upper.T + np.diag(diagonal)
    followed = basis if basis.shape[1] > TOP else None
    return Iterate(keys, scale, primal, slack, float(step), followed, Triangles(table, multipliers))

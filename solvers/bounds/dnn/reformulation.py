"""From any multipliers to a valid bound, in double precision.

Three changes to the costs raise no assignment's total: subtracting a sum of squares ``|G y|^2``,
adding multiples of the equations ``A y = 0``, and adding cuts with multipliers that are not
negative. The ordinary LAP bound of what is left is then a bound on the problem.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from qapmodels.basics.arrays import Floats, Indices, both_ways, off_diagonal
from qapmodels.basics.errors import SolverError
from qapmodels.problem.square.costs import FourIndex
from qapmodels.problem.square.subproblem import Subproblem
from qapmodels.solvers.bounds.dnn.lifting import Lifting
from qapmodels.solvers.bounds.dnn.triangles import Triangles
from qapmodels.solvers.bounds.protocol import Certificate, Cuts


class BoundResult(NamedTuple):
    """A LAP bound, the outer LAP's permutation, and a bound for each placement."""

    value: float
    permutation: Indices
    implicit: Floats


@dataclass(frozen=True, eq=False)
class Reformulation:
    """``factor`` is ``G``, and ``duals`` has the equations' multipliers for each row of ``Y``."""

    lifting: Lifting
    costs: Floats
    factor: Floats
    duals: Floats
    cuts: Triangles

    @property
    def constant(self) -> float:
        return self.lifting.subproblem.constant - self.cuts.constant - self._rounding()

    def cut_costs(self) -> Floats:
        """Return what the cuts add to a pair of cells, by ``[group, group, site, site]``."""
        lifting = self.lifting
        return self.cuts.pair_costs(lifting.regions, lifting.pair_counts())

    def _rounding(self) -> float:
        """Return a limit on the bound's rounding error.

        Each of an assignment's terms is a short sum of products, and the LAPs add them up.
        """
        size = self.lifting.subproblem.size + 1
        square = np.einsum("ij,ij->j", self.factor, self.factor)
        duals = np.abs(self.duals)
        parts = (np.abs(self.costs).max(), square[1:].max(), duals[:, 1:].max())
        magnitude = size**2 * (4 * sum(parts) + 3 * self.cuts.multipliers.sum() / size**2)
        magnitude += 2 * square[0] + 4 * size * duals[:, 0].max()
        if not np.isfinite(magnitude):
            raise SolverError("the DNN iterations met a NaN, so their bounds prove nothing")
        steps = len(self.factor) + len(self.cuts.table) + 8 * size
        return float(steps * np.finfo(float).eps * magnitude)

    def square(self) -> Floats:
        """Return ``U`` with a row per placement, such that ``U' x = G y``."""
        index = self.lifting.index.ravel()
        square: Floats = self.factor.T[index] + self.factor[:, 0] / self.lifting.subproblem.size
        square[index == 0] = 0
        return square

    def _tilt(self) -> Floats:
        """Return ``T[k,l]`` by placements, which depends on ``k`` through its row and column."""
        lifting, index = self.lifting, self.lifting.index.ravel()
        size = lifting.subproblem.size
        member, site = lifting.aggregation.oriented(*np.divmod(np.arange(size * size), size))
        duals = self.duals[:, index]
        tilt: Floats = duals[lifting.group_of[member]] + duals[len(lifting.groups) + site]
        tilt += (self.factor[:, 0] @ self.factor)[index] / size
        return tilt

    def by_placements(self, square: Floats, cuts: Triangles) -> Subproblem:
        """Return the reformulation with these, perhaps rounded, in place of its square and cuts.

        ``cuts`` are on single members. Adding ``T - T'`` changes no pair's total. It moves cost
        between the two halves of each pair, so that the inner LAPs lose little of the bound.
        """
        subproblem, size = self.lifting.subproblem, self.lifting.subproblem.size
        taken, tilt = square @ square.T, self._tilt()
        costs = (tilt - tilt.T - taken).reshape((size,) * 4).transpose(0, 2, 1, 3)
        costs = costs + both_ways(subproblem.quadratic) / 2
        of_cuts = cuts.pair_costs(self.lifting.regions, np.ones((size, size)))
        costs += of_cuts.transpose(2, 3, 0, 1) if self.lifting.aggregation.transposed else of_cuts
        compatible = np.multiply.outer(off_diagonal(size), off_diagonal(size))
        costs *= compatible
        # Inner LAPs know no mask, and must not profit from a forbidden pair.
        is_barred = ~subproblem.allowed[:, None] | subproblem.clashing()
        costs[is_barred & compatible] = costs.max() + size * np.ptp(costs)
        return replace(
            subproblem,
            costs=FourIndex(costs),
            linear=subproblem.linear - taken.diagonal().reshape(size, size),
            constant=subproblem.constant - cuts.constant - self._rounding(),
        )

    def as_subproblem(self) -> Subproblem:
        return self.by_placements(self.square(), self.cuts.of_members(self.lifting))

    def certificate(self, value: float) -> Certificate:
        """Return the multipliers by placements, in the form that anyone can check."""
        lifting, size, square = self.lifting, self.lifting.subproblem.size, self.square()
        # A placement's own row is free. It is set so that the tilt vanishes on the face.
        tilt = self._tilt().reshape(size, size, size, size)
        totals = np.einsum("iijq->jq", tilt)
        for j in range(size):
            tilt[j, :, j] -= totals[j]
        flat = tilt.reshape(size * size, -1)
        flat = flat + flat.T - square @ square.T
        cuts = self.cuts.of_members(lifting)
        return Certificate(
            value,
            (flat + flat.T) / 2,
            lifting.subproblem.allowed,
            Cuts(lifting.aggregation.transposed, lifting.regions, cuts.table, cuts.multipliers),
        )

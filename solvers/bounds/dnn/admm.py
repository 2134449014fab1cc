"""Peaceman-Rachford iterations (a symmetric ADMM) on the relaxation.

They alternate between the semidefinite matrices on the face, by eigenvectors, and the nonnegative
ones, by clipping. Nothing here needs to be exact, since any state gives a bound.

Each row and column of ``Y`` has its own scale, which keeps both cones as they are. It balances the
cell's marginal against its multiplier, and so also does the work of a step size.

Source of the splitting: Oliveira, Wolkowicz and Xu (arXiv:1512.05448).
"""

import math

import numpy as np

from qapmodels.basics.arrays import Floats, Indices
from qapmodels.solvers.bounds.dnn.face import Face
from qapmodels.solvers.bounds.dnn.iterate import TOP, Iterate
from qapmodels.solvers.bounds.dnn.lifting import Lifting
from qapmodels.solvers.bounds.dnn.reformulation import Reformulation
from qapmodels.solvers.bounds.dnn.tracking import negative_factor
from qapmodels.solvers.bounds.dnn.triangles import Triangles
from qapmodels.solvers.parameters import parameters


class Admm:
    """The iterations for one subproblem."""

    def __init__(self, lifting: Lifting, start: Iterate | None = None) -> None:
        self._tuning = parameters().admm
        self._lifting, self._costs, self._equations = lifting, lifting.costs(), lifting.equations()
        self._possible = lifting.possible().astype(np.float32)
        # The costs' part off the face is large, and would drown the rest in single precision.
        on_face = self._costs.copy()
        self._first_duals = Face(self._equations, np.float64).project_both_sides(on_face)
        even = np.concatenate([[1.0], lifting.even()])
        # The iterations run in this unit of cost, so that single precision has the range for them.
        self._unit = _spread(on_face, even)
        start = start or self._cold_start(on_face, even)

        self._scale = start.scale / self._unit**0.25
        self._primal = np.maximum(start.primal, 0) * self._possible * np.float32(self._unit**-0.5)
        self._slack, self._basis = start.slack * np.float32(self._unit**-0.5), start.basis
        self._on_face = (on_face / self._unit / self._scale / self._scale[:, None]).astype(
            np.float32
        )
        self._step, self._cutter = start.step, None
        if len(lifting.regions):
            from qapmodels.solvers.bounds.dnn.cutting import Cutter  # it needs Numba

            cuts = start.cuts.within(lifting)
            self._cutter = Cutter(lifting, Triangles(cuts.table, cuts.multipliers / self._unit))
        self._prepare()
        self._factor, self._duals = self._primal[:, :0], np.zeros_like(self._equations)
        self.iterations = 0

    def _cold_start(self, on_face: Floats, even: Floats) -> Iterate:
        scale = np.full(len(even), (self._tuning.step * self._unit) ** 0.25)
        primal = np.outer(even, even)
        np.fill_diagonal(primal, even)
        slack = np.zeros_like(primal)
        slack[0, 0] = even @ on_face @ even
        step = scale[0] ** 2
        primal_singles, slack_singles = (
            matrix.astype(np.float32) for matrix in (primal * step, slack / step)
        )
        return Iterate(self._lifting.keys, scale, primal_singles, slack_singles, self._tuning.step)

    def _prepare(self) -> None:
        self._face = Face(self._equations / self._scale)
        if self._cutter:
            self._cutter.rescale(self._scale)

    def iterate(self) -> None:
        """Do one iteration."""
        if self.iterations and self.iterations % self._tuning.adapt_every == 0:
            if self._cutter:
                self._cutter.separate()
            self._rescale()
        self.iterations += 1
        primal, slack, dual_step = self._primal, self._slack, np.float32(self._tuning.dual_step)
        lifted = primal + slack
        lifted -= self._on_face
        self._duals = self._face.project_both_sides(lifted)
        self._factor, self._basis = negative_factor(lifted, self._face, self._basis)
        lifted += self._factor @ self._factor.T
        primal -= lifted
        primal *= dual_step
        slack += primal

        np.subtract(lifted, slack, out=primal)
        if self._cutter:
            primal -= self._cutter.push
        np.maximum(primal, np.zeros_like(primal[0]), out=primal)  # a scalar 0 is slower
        primal *= self._possible
        primal[0, 0] = self._scale[0] ** 2
        if self._cutter:
            self._cutter.project(primal)
        lifted -= primal
        lifted *= dual_step
        slack -= lifted

    def _rescale(self) -> None:
        tuning, even, old = self._tuning, self._lifting.even(), self._scale
        multipliers = np.square(self._factor[1:]).sum(axis=1, dtype=np.float64) * old[1:] ** 2
        mean = float(multipliers.mean())
        marginals = self._means()[1:] + tuning.least_marginal * even
        size = self._lifting.subproblem.size
        self._step = min(self._step * tuning.step_growth, tuning.step)
        # The mean is 0 until there is a negative eigenvalue, and the scale must stay positive.
        level = max(self._step * mean * size, 1e-6)
        shares = multipliers / (mean or 1.0) + tuning.least_multiplier
        wanted = level**0.25 * np.concatenate([[1.0], shares**0.2 / (marginals * size) ** 0.25])
        growth = np.clip((wanted / old) ** 0.4, 0.7, 1.4).astype(np.float32)

        self._scale, both = old * growth, np.outer(growth, growth)
        self._primal *= both
        self._slack /= both
        self._on_face /= both
        if self._basis is not None:
            low, top = self._basis[:, :-TOP], self._basis[:, -TOP:]
            self._basis = np.hstack([low / growth[:, None], top * growth[:, None]])
        self._prepare()

    def _means(self) -> Floats:
        means: Floats = np.maximum(self._primal[0], 0) / (self._scale[0] * self._scale)
        return means

    def estimate(self) -> float:
        """Return what the bound would be if the multipliers were feasible. It is usually lower."""
        cuts = self._cutter.cuts.constant if self._cutter else 0.0
        corner = float(self._slack[0, 0]) * self._scale[0] ** 2
        return float(self._lifting.subproblem.constant + self._unit * (corner - cuts))

    def marginals(self) -> Floats:
        """Return for each placement the ``x`` of its cell."""
        index = self._lifting.index
        marginals: Floats = self._means()[index] * (index > 0)
        return marginals

    def _cuts(self, names: Indices) -> Triangles:
        cuts = self._cutter.cuts.renamed(names) if self._cutter else Triangles()
        return Triangles(cuts.table, cuts.multipliers * self._unit)

    def reformulation(self) -> Reformulation:
        """Return the multipliers of the last iteration, in the problem's own units."""
        duals = self._unit * self._duals * self._scale - self._first_duals
        factor = self._unit**0.5 * self._scale * self._factor.T
        cuts = self._cuts(np.arange(len(self._lifting.groups)))
        return Reformulation(self._lifting, self._costs, factor, duals, cuts)

    def state(self) -> Iterate:
        """Return a copy of where the iterations stand."""
        root = np.float32(self._unit**0.5)
        return Iterate(
            self._lifting.keys,
            self._scale * self._unit**0.25,
            self._primal * root,
            self._slack * root,
            self._step,
            self._basis,
            self._cuts(self._lifting.groups),
        )


def _spread(on_face: Floats, even: Floats) -> float:
    """Return the size of the costs, without what is the same for every assignment."""
    total, constant = float(np.vdot(on_face, on_face)), float(even @ on_face @ even / (even @ even))
    return math.sqrt(max(total - constant**2, 1e-14 * total)) or 1.0

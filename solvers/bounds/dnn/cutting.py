"""The cuts inside the iterations: finding violated ones, and projecting onto them."""

import numpy as np

from qapmodels.basics.arrays import Floats, Singles
from qapmodels.solvers.bounds.dnn.lifting import Lifting
from qapmodels.solvers.bounds.dnn.triangles import Triangles, has_members
from qapmodels.solvers.kernels.allocation import padded
from qapmodels.solvers.kernels.bounds.triangle_cuts import Borders, project
from qapmodels.solvers.kernels.compiler.simd import LANES
from qapmodels.solvers.parameters import parameters


class Cutter:
    """A pool of cuts. ``push`` is the sum of their normals times their multipliers."""

    def __init__(self, lifting: Lifting, cuts: Triangles) -> None:
        self._lifting, self.cuts, self._tuning = lifting, cuts, parameters().admm
        self.push = np.zeros((lifting.order, lifting.order), dtype=np.float32)

    def rescale(self, scale: Floats) -> None:
        """Prepare for iterations on ``Y * outer(scale, scale)``."""
        lifting, count = self._lifting, len(self._lifting.groups)
        width = padded(len(lifting.regions))
        inside = np.zeros((lifting.order + LANES, width), dtype=np.float32)
        inside[1 : lifting.order, : len(lifting.regions)] = lifting.regions.T[lifting.site]
        unscale = np.pad(1 / scale, (0, LANES)).astype(np.float32)
        inside *= unscale[:, None]

        # For each group and each two regions, the squared scales of its cells on each side of them.
        sides = np.zeros((2, count, lifting.subproblem.size, width), dtype=np.float32)
        cells = slice(1, lifting.order)
        sides[0, lifting.group, lifting.site] = inside[cells]
        sides[1, lifting.group, lifting.site] = unscale[cells, None] - inside[cells]
        overlaps = sides[:, None].swapaxes(3, 4) @ sides
        self._borders = Borders(
            starts=np.concatenate([[1], 1 + np.bincount(lifting.group, minlength=count).cumsum()]),
            unscale=unscale,
            inside=inside,
            by_region=np.ascontiguousarray(inside.T[: len(lifting.regions)]),
            overlaps=overlaps.reshape(4, count, width, width),
            per_pair=1 / lifting.pair_counts(),
            apart=np.zeros((count, count, width), dtype=np.float32),
            weights=np.zeros((count, count, width), dtype=np.float32),
            row=np.zeros_like(unscale),
        )
        self._project(np.zeros_like(self.push), sweeps=0)

    def project(self, primal: Singles) -> None:
        """Move a clipped ``Y`` towards the cuts, and update their multipliers and `push`."""
        self._project(primal, self._tuning.cut_sweeps)

    def _project(self, primal: Singles, sweeps: int) -> None:
        project(primal, self.push, self._borders, self.cuts.table, self.cuts.multipliers, sweeps)

    def separate(self) -> None:
        """Replace the cuts that have no multiplier by those that ``Y`` violates most."""
        lifting, regions = self._lifting, len(self._lifting.regions)
        apart = np.ascontiguousarray(self._borders.apart[:, :, :regions].transpose(2, 0, 1))
        detours = apart[:, :, None, :] + apart[:, None, :, :]  # [region, a, b, c]
        region, a, b = np.nonzero(np.triu(np.ones(apart.shape, dtype=np.bool_)))
        sides, found, violations = apart[region, a, b], [], []
        for sign, third in ((-1, detours.argmin(axis=3)), (1, detours.argmax(axis=3))):
            c = third[region, a, b]
            violations.append(sides + sign * detours[region, a, b, c] - 1 - sign)
            corners = np.column_stack([a, b, c])
            if sign > 0:  # this cut is the same for any order of its corners
                corners = np.sort(corners)
            found.append(np.column_stack([region, corners, np.full(len(c), sign)]))
        table, violation = np.vstack(found), np.concatenate(violations)
        is_violated = violation > self._tuning.least_violation
        table, violation = table[is_violated], violation[is_violated]
        violation *= has_members(table[:, 1:4], lifting.sizes)
        worst = np.argsort(-violation)[: self._tuning.new_cuts_per_group * len(lifting.groups)]

        active = self.cuts.multipliers > 0
        table = np.vstack([self.cuts.table[active], table[worst[violation[worst] > 0]]])
        keys = table @ (len(lifting.groups) + 3) ** np.arange(4, -1, -1)
        firsts = np.unique(keys, return_index=True)[1]
        multipliers = np.pad(self.cuts.multipliers[active], (0, len(table) - active.sum()))
        self.cuts = Triangles(table[firsts], multipliers[firsts])

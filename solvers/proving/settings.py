"""What a proof asks of the search: its root, its rules, and the steps that lead to that root."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from qapmodels.basics.arrays import Indices, Mask
from qapmodels.problem.square.costs import FourIndex
from qapmodels.problem.square.matching import crowded_rows
from qapmodels.problem.square.subproblem import Subproblem
from qapmodels.proof.checker import BY_DUALS, BY_SORTING, NO_BOUND, Step
from qapmodels.solvers.proving.integers import IntegerProblem


@dataclass(frozen=True, eq=False)
class ProofSettings:
    """``is_linear`` keeps to the rules that VIPR has: duals alone, without symmetry or squares."""

    integers: IntegerProblem
    is_linear: bool = False

    @property
    def root(self) -> Subproblem:
        """The search's root, with the kind of costs that the witnesses are for."""
        problem = self.integers.problem
        root = problem.square if self.is_linear else problem.root
        if self.is_linear or isinstance(self.integers.square.costs, FourIndex):
            return replace(root, costs=FourIndex(root.quadratic))
        return root

    @property
    def integer_root(self) -> Subproblem:
        """The root in the proof's integers."""
        return self.integers.square.place(self.root.placed)

    @property
    def root_for_symmetries(self) -> Subproblem:
        """A subproblem whose symmetries are sure to pass the checker.

        The checker compares the linear costs of placements that are not allowed too. So here every
        placement is allowed, and its linear cost is a number for both its cost and its mask.
        """
        root = self.integer_root
        numbers = np.unique(root.linear, return_inverse=True)[1].reshape(root.linear.shape)
        return replace(
            root, linear=2.0 * numbers + root.allowed, allowed=np.ones_like(root.allowed)
        )

    def first_steps(self) -> Iterator[Step]:
        """Place the fixed facilities, then prove the root's trivial bound."""
        square, root = self.integers.square, self.root
        at = np.full(square.size, -1)
        for facility, location in root.placed:
            free, size = np.flatnonzero(at < 0), int((at < 0).sum())
            mask = square.allowed[np.ix_(free, np.setdiff1d(np.arange(square.size), at))]
            line = int(np.searchsorted(free, facility))
            symmetries = np.zeros((0, size), dtype=np.int64)
            if mask[line].sum() > 1:
                # Only a tour's first city is placed though it has a choice: a tour can be rotated.
                symmetries = np.roll(np.arange(size), 1)[None]
            yield _step(at.copy(), mask)._replace(line=line, symmetries=symmetries)
            at[facility] = location
        yield self._trivial_bound_step(at)

    def _trivial_bound_step(self, at: Indices) -> Step:
        root, size = self.integer_root, self.root.size
        if not (crowded := crowded_rows(root.allowed)).any():
            least = np.where(root.allowed, root.linear, np.inf).min(axis=1)
            u = (least + root.costs.pair_ranges()[0].sum(axis=1)).astype(np.int64)
        else:  # these rows have too few columns, so large duals on them prove any bound
            u = crowded * 4 * self.integers.beyond_all
        step = _step(at, root.allowed)._replace(rule=BY_SORTING, u=u * self.integers.scale)
        if isinstance(self.root.costs, FourIndex):
            # Each placement takes the least cost of its pair with each other facility.
            pairs = root.costs.pair_ranges()[0][np.nonzero(root.allowed)[0]].astype(np.int64)
            duals = np.stack([pairs, np.zeros_like(pairs)]).reshape(2, -1, size)
            return step._replace(rule=BY_DUALS, unit=self.integers.scale, duals=duals)
        return step


def _step(at: Indices, mask: Mask) -> Step:
    none = np.zeros((0, 0), dtype=np.int64)
    return Step(at, mask, NO_BOUND, -1, none, none, 0, none, 0, none)

"""The rules that a mask cannot hold, by the rows and columns of a subproblem."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from qapmodels.basics.arrays import Indices, Mask


@dataclass(frozen=True, eq=False)
class SquareRules:
    """Placements ``(i,p)`` and ``(j,q)`` exclude each other if ``clashes[kinds[i,j], p, q]``.

    Attributes
    ----------
    kinds, clashes
        Both are symmetric. Kind 0 is that of two rows without a rule, and never clashes.
    moves, spare_moves
        An assignment may have at most so many of these placements.
    example
        The placements of an assignment that may keep to the rules. It is tried before any search.
    """

    kinds: Indices
    clashes: Mask
    moves: Mask
    spare_moves: int
    example: Mask | None = None

    @classmethod
    def of(cls, pairs: Mapping[tuple[int, int], Mask], moves: Mask, spare_moves: int) -> Self:
        """Number the pairs' masks, so that equal rules have one kind, and symmetries show."""
        kinds = np.zeros((len(moves),) * 2, np.int64)
        none = np.zeros((moves.shape[1],) * 2, np.bool_)
        masks = {none.tobytes(): (0, none)}
        for (i, j), mask in sorted(pairs.items(), key=lambda pair: pair[0]):
            kinds[i, j] = kinds[j, i] = masks.setdefault(mask.tobytes(), (len(masks), mask))[0]
        return cls(kinds, np.array([mask for _, mask in masks.values()]), moves, spare_moves)

    def between(self, i: Indices, j: Indices, p: Indices, q: Indices) -> Mask:
        """Return which of the placements ``(i, p)`` exclude which of ``(j, q)``, as a matrix."""
        clashing: Mask = self.clashes[self.kinds[np.ix_(i, j)], p[:, None], q]
        return clashing

    def allow(self, rows: Indices, columns: Indices) -> bool:
        """Tell whether these placements can be made together."""
        has_room = self.moves[rows, columns].sum() <= self.spare_moves
        return bool(has_room and not self.between(rows, rows, columns, columns).any())

    def select(self, rows: Indices, columns: Indices) -> Self:
        clashes = self.clashes[:, columns][:, :, columns]
        kinds, moves = self.kinds[np.ix_(rows, rows)], self.moves[np.ix_(rows, columns)]
        example = None if self.example is None else self.example[np.ix_(rows, columns)]
        return replace(self, kinds=kinds, clashes=clashes, moves=moves, example=example)

    def after(self, rows: Indices, columns: Indices) -> tuple[Self, Mask]:
        """Return the rules after some placements, and the placements that they leave open."""
        left_open = np.full(self.moves.shape, self.allow(rows, columns))
        for i, p in zip(rows, columns, strict=True):
            left_open &= ~self.clashes[self.kinds[i], p]
        spare = self.spare_moves - int(self.moves[rows, columns].sum())
        must_move = np.asarray(np.delete(self.moves, columns, axis=1).all(axis=1))
        must_move[rows] = False
        if must_move.sum() > spare:
            left_open[:] = False
        elif must_move.sum() == spare:  # so all others must stay
            left_open &= must_move[:, None] | ~self.moves
        return replace(self, spare_moves=spare), left_open

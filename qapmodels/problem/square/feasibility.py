"""An assignment that keeps to a mask and to rules, whatever it costs, or the proof that none does.

A LAP gives the assignment with the fewest moves. While that breaks a pair rule, one of the pair is
tried at each of its locations. In the worst case, that takes exponential time.
"""

from collections.abc import Iterator

import numpy as np

from qapmodels.basics.arrays import Indices, Mask, off_diagonal
from qapmodels.problem.square.matching import match
from qapmodels.problem.square.rules import SquareRules

_FIRST_ATTEMPTS = 100


class UndecidedError(Exception):
    """A hasty search has neither found an assignment nor shown that there is none."""


def find_permutation(
    allowed: Mask, rules: SquareRules | None, *, hasty: bool = False
) -> Indices | None:
    """Return a column for each row, or None if there is no such assignment.

    If ``hasty``, it raises `UndecidedError` where the first few attempts do not settle that.
    """
    permutation = match(allowed)
    if (permutation < 0).any():
        return None
    if rules is None or rules.allow(np.arange(len(allowed)), permutation):
        return permutation
    if rules.example is not None and (rules.example & allowed).sum() == len(allowed):
        permutation = np.nonzero(rules.example)[1]
        if rules.allow(np.arange(len(allowed)), permutation):
            return permutation
    search, most_attempts = _Backtracking(rules), _FIRST_ATTEMPTS
    # Restarts, with twice as many attempts each time. Each branches first on the rows that have
    # failed most, so that it does not try all ways to keep other rules before it meets a conflict.
    while True:
        for count, found in enumerate(search.attempts(allowed)):
            if found is not None:
                return found
            if count == most_attempts:
                break
        else:
            return None
        if hasty:
            raise UndecidedError
        most_attempts *= 2


class _Backtracking:
    def __init__(self, rules: SquareRules) -> None:
        self._rules, self._pairs = rules, np.nonzero(rules.kinds)
        self._failures, self._random = np.ones(len(rules.kinds)), np.random.default_rng(0)
        # By kind of rule: the rows that have it, which of them are partners, and where two fit.
        self._by_kind = []
        for kind in np.unique(rules.kinds[self._pairs]):
            rows = np.flatnonzero((rules.kinds == kind).any(axis=1))
            partners = rules.kinds[np.ix_(rows, rows)] == kind
            fits = ~rules.clashes[kind] & off_diagonal(len(rules.kinds))
            self._by_kind.append((rows, partners.astype(np.float32), fits))

    def attempts(self, allowed: Mask) -> Iterator[Indices | None]:
        """Yield None for each mask that is tried in vain, and at last any assignment."""
        rules, (first, second) = self._rules, self._pairs
        stack = [(0, iter([allowed]))]
        while stack:
            row, masks = stack[-1]
            if (mask := next(masks, None)) is None:
                stack.pop()
            elif (at := self._fewest_moves(mask := self._narrowed(mask))) is None:
                self._failures[row] += 1
                yield None
            elif (broken := rules.clashes[rules.kinds[first, second], at[first], at[second]]).any():
                rows = first[broken]
                choices = mask[rows].sum(axis=1)
                row = rows[np.where(choices > 1, choices / self._failures[rows], np.inf).argmin()]
                stack.append((row, self._placing(mask, row, at[row])))
            else:
                yield at

    def _narrowed(self, mask: Mask) -> Mask:
        """Drop each placement that leaves a partner no location, until none does."""
        mask, before = mask.copy(), -1
        while mask.sum() != before:
            before = mask.sum()
            for rows, partners, fits in self._by_kind:
                has_no_place = mask[rows].astype(np.float32) @ fits == 0  # by [j, p of its partner]
                mask[rows] &= partners @ has_no_place == 0
        return mask

    def _fewest_moves(self, mask: Mask) -> Indices | None:
        from scipy.optimize import linear_sum_assignment

        moves, ties = self._rules.moves, self._random.random(mask.shape) / (2 * len(mask))
        try:
            rows, columns = linear_sum_assignment(np.where(mask, moves + ties, np.inf))
        except ValueError:
            return None
        return columns if moves[rows, columns].sum() <= self._rules.spare_moves else None

    def _placing(self, mask: Mask, row: int, first: int) -> Iterator[Mask]:
        """Yield the mask with a row at each of its columns, skipping those that are alike."""
        rules, seen = self._rules, set()
        for p in [first, *np.flatnonzero(mask[row])]:
            traits = np.concatenate([mask[:, p], rules.moves[:, p], rules.clashes[:, p].ravel()])
            if traits.tobytes() not in seen:
                seen.add(traits.tobytes())
                placed = mask.copy()
                placed[row] = placed[:, p] = False
                placed[row, p] = True
                yield placed

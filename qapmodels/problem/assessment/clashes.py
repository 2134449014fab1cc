"""Find few rules that admit no assignment: an irreducible infeasible subset, then a smallest."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from qapmodels.problem.assessment.evaluation import breach_of
from qapmodels.problem.definition import Problem
from qapmodels.problem.rules import Rule
from qapmodels.problem.square.feasibility import UndecidedError, find_permutation

_MILP_OPTIONS = {"time_limit": 0.5}


class ClashSearch:
    """Works on sets of indices into ``rules``, which together admit no assignment.

    The rules include the problem's fixed and forbidden pairs.
    """

    def __init__(self, problem: Problem, rules: Sequence[Rule]) -> None:
        self._problem, self._rules = replace(problem, fixed=(), forbidden=()), rules
        self._every = set(range(len(rules)))
        self._clashes = [self._every]
        self._broken: list[set[int]] = []  # the rules that each assignment so far has broken

    def ever_smaller(self) -> Iterator[tuple[set[int], bool]]:
        """Yield clashes, each with whether it is the last."""
        clash = self._every
        yield clash, False
        # A deletion filter, by halves, then quarters, and so on. A hard test is passed over.
        count = len(clash)
        while count > 1:
            count = (count + 1) // 2
            members = sorted(clash)
            for start in range(0, len(members), count):
                rest = clash - set(members[start : start + count])
                with suppress(UndecidedError):
                    if self._kept_beside(rest, hasty=True) is None:
                        clash = rest
                        yield clash, False
        yield self._smallest(clash), True

    def _smallest(self, known: set[int]) -> set[int]:
        """Return a smallest clash, by implicit hitting sets.

        Any clash has one of the rules that an assignment breaks. So the fewest rules that hit all
        such sets either clash, or give another assignment, and one more set.
        """
        while len(chosen := self._least_hitting_set()) < len(known):
            kept = self._kept_beside(chosen, hasty=False)
            if kept is None:
                return chosen
            for k in sorted(self._every - kept):  # a smaller set of broken rules is a stronger row
                if k not in kept:
                    with suppress(UndecidedError):
                        kept = self._kept_beside(kept | {k}, hasty=True) or kept
        return known

    def _kept_beside(self, chosen: set[int], *, hasty: bool) -> set[int] | None:
        """Return all the rules of some assignment that keeps the chosen ones, if there is one."""
        if any(clash <= chosen for clash in self._clashes):
            return None
        problem = replace(self._problem, rules=tuple(self._rules[k] for k in sorted(chosen)))
        found = find_permutation(problem.square.allowed, problem.square.rules, hasty=hasty)
        if found is None:
            self._clashes.append(chosen)
            return None
        layout = problem.from_square(found)
        broken = {k for k in self._every if breach_of(self._rules[k], problem, layout)}
        self._broken.append(broken)
        return self._every - broken

    def _least_hitting_set(self) -> set[int]:
        from scipy.optimize import LinearConstraint, milp

        if not self._broken:
            return set()
        ones = np.ones(len(self._rules))
        rows = np.array([[k in broken for k in range(len(ones))] for broken in self._broken], float)
        # It cannot be interrupted, so it has its own limit. A set that is not least still serves.
        found = milp(
            ones, integrality=ones, constraints=LinearConstraint(rows, lb=1), options=_MILP_OPTIONS
        )
        return self._every if found.x is None else set(np.flatnonzero(found.x > 0.5).tolist())

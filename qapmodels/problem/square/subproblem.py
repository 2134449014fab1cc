"""The square minimization that every model, bound and search works on."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self, TypeAlias

import numpy as np

from qapmodels.basics.arrays import Floats, Indices, Mask, off_diagonal
from qapmodels.basics.errors import NotApplicableError
from qapmodels.problem.square.costs import FourIndex, KoopmansBeckmann, QuadraticCosts
from qapmodels.problem.square.feasibility import find_permutation
from qapmodels.problem.square.rules import SquareRules

Placement: TypeAlias = tuple[int, int]
"""A facility and its location, as indices of the whole problem."""


@dataclass(frozen=True, eq=False)
class Subproblem:
    """What is left of a problem after some placements: a square QAP to minimize.

    Its cost is ``constant + sum(linear[i,p] x[i,p]) + sum(quadratic[i,j,p,q] x[i,p] x[j,q])``.
    Arrays are indexed from 0 to ``size - 1``, and ``quadratic`` is zero where ``i == j`` or
    ``p == q``.

    Attributes
    ----------
    costs
        The quadratic costs. Read them as `quadratic`, or as `flow` and `distance`.
    linear, constant
        The cost of each facility at each location, and the cost that every assignment pays.
    allowed
        Whether each facility may take each location.
    facilities, locations
        The index in the whole problem of each row and of each column.
    placed
        The placements that led here. Their costs are in ``constant`` and ``linear``.
    rules
        The pair rules and the limit on moves, if there are any. A bound may ignore them.
    """

    costs: QuadraticCosts
    linear: Floats
    allowed: Mask
    constant: float
    facilities: Indices
    locations: Indices
    placed: tuple[Placement, ...] = ()
    rules: SquareRules | None = None

    @property
    def size(self) -> int:
        """The number of facilities, which is also that of locations."""
        return len(self.facilities)

    @cached_property
    def quadratic(self) -> Floats:
        """The four-index costs. Koopmans-Beckmann costs are expanded on first use."""
        return self.costs.tensor()

    @property
    def flow(self) -> Floats:
        """The flows, with a diagonal of 0. Four-index costs have none, and raise an error."""
        return self._factors.flow

    @property
    def distance(self) -> Floats:
        """The distances, likewise: ``quadratic[i,j,p,q] == flow[i,j] * distance[p,q]``."""
        return self._factors.distance

    @property
    def _factors(self) -> KoopmansBeckmann:
        if not isinstance(self.costs, KoopmansBeckmann):
            raise NotApplicableError("it needs flows and distances, not four-index costs")
        return self.costs

    def joint_cost(self, i: int, j: int, p: int, q: int) -> float:
        """Return ``C[i,j,p,q] + C[j,i,q,p]``: what two placements cost together."""
        return self.costs.entry(i, j, p, q) + self.costs.entry(j, i, q, p)

    def nonnegative(self) -> Self:
        """Return the same total costs without a negative quadratic one.

        Every assignment pays for each pair of facilities once, so a pair's least cost can move to
        the constant.
        """
        shift = np.minimum(self.costs.pair_ranges()[0], 0.0)
        if not shift.any():
            return self
        shifted = self.quadratic - np.multiply.outer(shift, off_diagonal(self.size))
        return replace(self, costs=FourIndex(shifted), constant=self.constant + float(shift.sum()))

    def cost(self, permutation: Indices) -> float:
        """Return the total cost when row ``i`` takes column ``permutation[i]``."""
        linear = self.linear[np.arange(self.size), permutation].sum()
        return self.constant + float(linear) + self.costs.total(permutation)

    def place(self, placements: Iterable[Placement]) -> Self:
        """Return the subproblem that further placements leave."""
        placements = tuple(placements)
        linear, constant = self.linear.copy(), self.constant
        free_rows, free_columns = np.ones((2, self.size), dtype=np.bool_)
        for placement in placements:
            i, p = self.position(placement)
            constant += float(linear[i, p])
            linear += self.costs.outgoing(i, p) + self.costs.incoming(i, p)
            free_rows[i] = free_columns[p] = False
        grown = replace(self, linear=linear, constant=constant, placed=self.placed + placements)
        if self.rules:
            cells = np.array(list(map(self.position, placements)), dtype=np.int64).reshape(-1, 2)
            rules, left_open = self.rules.after(*cells.T)
            grown = replace(grown, rules=rules, allowed=self.allowed & left_open)
        return grown.select(np.flatnonzero(free_rows), np.flatnonzero(free_columns))

    def select(self, rows: Indices, columns: Indices) -> Self:
        """Keep the given rows and columns, in that order."""
        return replace(
            self,
            costs=self.costs.select(rows, columns),
            linear=self.linear[np.ix_(rows, columns)],
            allowed=self.allowed[np.ix_(rows, columns)],
            facilities=self.facilities[rows],
            locations=self.locations[columns],
            rules=self.rules and self.rules.select(rows, columns),
        )

    def position(self, placement: Placement) -> tuple[int, int]:
        """Return the row and the column of a placement."""
        facility, location = placement
        return self.facilities.tolist().index(facility), self.locations.tolist().index(location)

    def placement(self, row: int, column: int) -> Placement:
        """Return the placement that a row and a column stand for."""
        return int(self.facilities[row]), int(self.locations[column])

    def placements(self, permutation: Indices) -> tuple[Placement, ...]:
        """Return a permutation of the rows as placements."""
        return tuple(self.placement(i, p) for i, p in enumerate(permutation.tolist()))

    def complete(self, placements: Iterable[Placement]) -> Indices:
        """Return the location of every facility of the whole problem, given the missing ones."""
        return np.array([location for _, location in sorted((*self.placed, *placements))])

    def whole_mask(self, size: int) -> Mask:
        """Return the pairs of the whole problem that leave just this subproblem's assignments."""
        allowed = np.zeros((size, size), dtype=np.bool_)
        allowed[np.ix_(self.facilities, self.locations)] = self.allowed
        for placement in self.placed:
            allowed[placement] = True
        return allowed

    def permutation_in(self, assignment: Indices) -> Indices | None:
        """Return the column of each row, if a whole assignment extends ``placed``."""
        if any(assignment[i] != p for i, p in self.placed):
            return None
        order = np.argsort(self.locations)
        return order[np.searchsorted(self.locations, assignment[self.facilities], sorter=order)]

    def admits(self, permutation: Indices) -> bool:
        """Tell whether a permutation keeps to the allowed pairs and the rules."""
        rows = np.arange(self.size)
        keeps_rules = self.rules is None or self.rules.allow(rows, permutation)
        return keeps_rules and bool(self.allowed[rows, permutation].all())

    def clashing(self) -> Mask:
        """Return, by ``[i,j,p,q]``, the placements that a pair rule keeps from meeting."""
        if self.rules is None:
            return np.zeros((1, 1, 1, 1), dtype=np.bool_)
        clashing: Mask = self.rules.clashes[self.rules.kinds]
        return clashing

    @cached_property
    def any_permutation(self) -> Indices | None:
        """One permutation that it admits, or None if there is none."""
        return find_permutation(self.allowed, self.rules)

    def random_permutation(self, random: np.random.Generator) -> Indices:
        """Return a random permutation that a feasible subproblem admits."""
        rows, columns = random.permutation(self.size), random.permutation(self.size)
        rules = self.rules and replace(self.rules.select(rows, columns), example=None)
        permutation = np.empty(self.size, dtype=np.int64)
        permutation[rows] = columns[find_permutation(self.allowed[np.ix_(rows, columns)], rules)]
        return permutation

    @property
    def feasible(self) -> bool:
        """Whether the allowed pairs and the rules admit an assignment."""
        return self.any_permutation is not None

    def floor(self) -> float:
        """Return the bound that needs no solver: every term at its least."""
        least, _ = self.costs.pair_ranges()
        linear = np.where(self.allowed, self.linear, np.inf).min(axis=1)
        return self.constant + float(linear.sum() + least.sum())

    def magnitude(self) -> float:
        """Return a limit on the sum of the absolute terms of any assignment's cost."""
        pairs = np.abs(self.costs.pair_ranges()).max(axis=0)
        return abs(self.constant) + float(np.abs(self.linear).max(axis=1).sum() + pairs.sum())

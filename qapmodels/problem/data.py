"""What a problem holds, and the square minimization that follows from it."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from qapmodels.basics.arrays import Floats, Indices, Mask
from qapmodels.problem.costs import KoopmansBeckmann, QuadraticCosts
from qapmodels.problem.precision import Precision
from qapmodels.problem.rules import (
    MoveLimit,
    Only,
    PairRule,
    Rule,
)
from qapmodels.problem.slots import Slots
from qapmodels.problem.square_rules import SquareRules
from qapmodels.problem.subproblem import Placement, Subproblem


@dataclass(frozen=True, eq=False, repr=False)
class ProblemData:
    """The fields of a `Problem`, with the translation between its indices and those of `square`."""

    costs: QuadraticCosts
    linear: Floats
    facilities: tuple[str, ...]
    locations: tuple[str, ...]
    maximize: bool = False
    fixed: tuple[Placement, ...] = ()
    forbidden: tuple[Placement, ...] = ()
    coordinates: Floats | None = None
    """Where the locations are, or a TSP's cities, if that is known."""
    kind: Literal["qap", "tsp", "tdtsp", "linear-ordering", "ranking"] = "qap"
    rules: tuple[Rule, ...] = ()
    capacity: tuple[int, ...] | None = None
    """How many facilities each location holds, unless that is one for all."""
    current: tuple[int, ...] | None = None
    """Each facility's location today."""

    @property
    def sign(self) -> int:
        """The factor between the user's objective and the minimization."""
        return -1 if self.maximize else 1

    @cached_property
    def slots(self) -> Slots:
        """The columns of `square`. Without capacities they are the locations."""
        return Slots(self.capacity or (1,) * len(self.locations), len(self.facilities))

    @cached_property
    def square(self) -> Subproblem:
        """The problem as one square minimization, with the user's indices.

        Dummy facilities, numbered last, fill the spare locations, and a location is repeated to its
        capacity. Diagonal costs become linear ones, a maximization is negated, and fixed and
        forbidden pairs become the mask.
        """
        m, slots = len(self.facilities), self.slots.location
        costs = self.costs.select(np.arange(m), slots) if self.capacity else self.costs
        linear = np.pad(self.linear[:, slots] + costs.diagonal(), [(0, len(slots) - m), (0, 0)])
        costs = costs.squared_up().scaled(self.sign)
        indices, allowed = np.arange(len(slots)), self._allowed_slots()
        # A forbidden pair's cost is never paid, and a huge one would blur all the others.
        linear = self.sign * linear * allowed
        return Subproblem(costs, linear, allowed, 0.0, indices, indices, (), self._square_rules())

    def allowed_locations(self) -> Mask:
        """Return where each facility may be, if the others were not there."""
        allowed = np.ones(self.costs.shape, dtype=np.bool_)
        for i, p in self.fixed:
            allowed[i] &= np.arange(len(self.locations)) == p
        for i, p in self.forbidden:
            allowed[i, p] = False
        for rule in self.rules:
            if isinstance(rule, Only):
                places = set(rule.locations)
                allowed[self.facilities.index(rule.facility)] &= [
                    p in places for p in self.locations
                ]
        return allowed

    def _allowed_slots(self) -> Mask:
        slots = self.slots
        allowed = np.ones((len(slots.location),) * 2, dtype=np.bool_)
        allowed[: len(self.facilities)] = self.allowed_locations()[:, slots.location]
        allowed[:, slots.usable :] = False
        for i, slot in slots.seat(self.fixed).items():
            is_allowed = allowed[i, slot]
            allowed[i, :] = allowed[:, slot] = False
            allowed[i, slot] = is_allowed
        return allowed

    def clashing_locations(self) -> dict[tuple[int, int], Mask]:
        """Return, for each two facilities with a rule, the locations that they may not take."""
        pairs: dict[tuple[int, int], Mask] = {}
        for rule in self.rules:
            if isinstance(rule, PairRule) and isinstance(self.costs, KoopmansBeckmann):
                i, j = sorted(map(self.facilities.index, (rule.first, rule.second)))
                pairs[i, j] = rule.clashes(self.costs.distance) | pairs.get((i, j), False)
        return pairs

    def moved_slots(self) -> Mask:
        """Return the placements of `square` that take a facility from its current location."""
        moves = np.zeros((len(self.slots.location),) * 2, dtype=np.bool_)
        if self.current is not None:
            moves[: len(self.current)] = np.not_equal.outer(self.current, self.slots.location)
        return moves

    def _square_rules(self) -> SquareRules | None:
        slots = np.ix_(self.slots.location, self.slots.location)
        pairs = {pair: mask[slots] for pair, mask in self.clashing_locations().items()}
        limits = [rule.most for rule in self.rules if isinstance(rule, MoveLimit)]
        limits = [most for most in limits if most < len(self.facilities)]
        if not (pairs or limits):
            return None
        return SquareRules.of(pairs, self.moved_slots() & bool(limits), sum(limits))

    @cached_property
    def root(self) -> Subproblem:
        """The root of a search: `square` with the fixed facilities placed."""
        fixed = tuple(self.slots.seat(self.fixed).items())
        if self.kind == "tsp" and not (fixed or self.forbidden or self.rules):
            fixed = ((0, 0),)  # a tour costs the same wherever it starts
        if not (fixed and self.square.feasible):
            return self.square
        # One facility always stays, so that no bound has to handle an empty problem.
        return self.square.place(fixed[: self.square.size - 1])

    def to_square(self, assignment: Indices) -> Indices:
        """Return an assignment within the capacities as one of `square`."""
        slot_of = self.slots.seat([*self.fixed, *enumerate(assignment.tolist())])
        taken = np.array([slot_of[i] for i in range(len(assignment))])
        return np.concatenate([taken, np.setdiff1d(np.arange(len(self.slots.location)), taken)])

    def from_square(self, assignment: Indices) -> Indices:
        """Return the location of each facility in an assignment of `square`."""
        return self.slots.location[assignment[: len(self.facilities)]]

    @cached_property
    def precision(self) -> Precision:
        """The resolution of the costs, which decides when a bound is a proof."""
        return Precision.of(self.square)

    @property
    def padded_facilities(self) -> tuple[str, ...]:
        """The names of the facilities of `square`, dummies included."""
        size = len(self.slots.location)
        spare = (f"(empty {k})" for k in range(1, size + 1))
        return (*self.facilities, *(name for name in spare if name not in self.facilities))[:size]

    @cached_property
    def padded_locations(self) -> tuple[str, ...]:
        """The names of the locations of `square`, each as often as its capacity."""
        return tuple(self.locations[p] for p in self.slots.location)

    def sequence(self, assignment: Indices) -> Indices:
        """Return the facilities in the order of their locations, along the line if there is one."""
        if self.kind == "linear-ordering" and self.coordinates is not None:
            return np.argsort(self.coordinates[assignment, 0], kind="stable")
        return np.argsort(assignment)

    def name_node(self, placed: Iterable[Placement]) -> str:
        """Return what a message calls the node with these placements."""
        pairs = ", ".join(
            f"{self.padded_facilities[i]}={self.padded_locations[p]}" for i, p in placed
        )
        return f"node [{pairs}]" if pairs else "the root"

    def named(self, assignment: Indices) -> dict[str, str]:
        """Return an assignment as facility name -> location name."""
        return {
            name: self.locations[p] for name, p in zip(self.facilities, assignment, strict=True)
        }

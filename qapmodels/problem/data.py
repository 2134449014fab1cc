"""What a problem holds, and the square minimization that follows from it."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np

from qapmodels.basics.arrays import Floats, Indices, Mask, is_whole, mask_of
from qapmodels.basics.errors import NotApplicableError
from qapmodels.problem.rules import (
    MoveLimit,
    Only,
    Rule,
    clashes_by_pair,
)
from qapmodels.problem.square.costs import KoopmansBeckmann, QuadraticCosts
from qapmodels.problem.square.magnitude import EXACT_LIMIT
from qapmodels.problem.square.precision import Precision
from qapmodels.problem.square.rules import SquareRules
from qapmodels.problem.square.slots import Slots
from qapmodels.problem.square.subproblem import Placement, Subproblem

# Halves, quarters and so on, down to one part in this many, still add and multiply exactly.
_FINEST_PARTS = 16
# Below this magnitude, a product such as 10 * 0.1 is rounded by too little to matter.
_ROUNDING_IS_HARMLESS = 1e7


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
    kind: Literal["qap", "tsp", "tdtsp", "linear-ordering", "ranking"] = "qap"
    rules: tuple[Rule, ...] = ()
    capacity: tuple[int, ...] | None = None
    current: tuple[int, ...] | None = None
    _example: tuple[int, ...] | None = None
    """A layout that is known to keep the rules, which spares the search for one."""

    @property
    def size(self) -> int:
        """The number of facilities. There may be more locations, or with capacities fewer."""
        return len(self.facilities)

    @property
    def flow(self) -> Floats:
        """The flow from each facility to each other, as a read-only array.

        Four-index costs have no flows, and raise `InputError`. A TSP has its distances here,
        since its cities are the facilities.
        """
        return _read_only(self._matrices("flow").flow)

    @property
    def distance(self) -> Floats:
        """The distance from each location to each other, as a read-only array.

        Four-index costs have no distances, and raise `InputError`. For a TSP, this matrix says
        which position of the tour follows which.
        """
        return _read_only(self._matrices("distance").distance)

    def _matrices(self, wanted: str) -> KoopmansBeckmann:
        if not isinstance(self.costs, KoopmansBeckmann):
            raise NotApplicableError(
                f"the problem has no `{wanted}`, since its costs have four indices: "
                "they are in `costs.quadratic`"
            )
        return self.costs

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
        return replace(self._unruled_square, rules=self._square_rules())

    @cached_property
    def _unruled_square(self) -> Subproblem:
        m, slots = len(self.facilities), self.slots.location
        costs = self.costs.select(np.arange(m), slots) if self.capacity else self.costs
        linear, *factors = self._own_terms()
        linear = np.pad(linear + math.prod(factors), [(0, len(slots) - m), (0, 0)])
        costs, indices = costs.squared_up().scaled(self.sign), np.arange(len(slots))
        square = Subproblem(costs, self.sign * linear, self._allowed_slots, 0.0, indices, indices)
        return self._without_huge_unpaid_costs(square)

    def _own_terms(self) -> list[Floats]:
        """Return, by facility and slot, the linear cost and then the factors of the diagonal one.

        They are 0 where nothing is paid, since a huge cost there would blur all the others.
        """
        slots, allowed = self.slots.location, self._allowed_slots[: len(self.facilities)]
        factors = [
            np.broadcast_to(factor, self.costs.shape)[:, slots]
            for factor in self.costs.diagonal_factors()
        ]
        is_paid = allowed & np.all(factors, axis=0)
        return [self.linear[:, slots] * allowed, *(factor * is_paid for factor in factors)]

    def _without_huge_unpaid_costs(self, square: Subproblem) -> Subproblem:
        """Clear unpayable quadratic costs only where they would get the problem refused.

        Smaller ones stay, since a proof file is about the costs as they are in `square`.
        """
        if square.allowed.all():
            return square
        with np.errstate(over="ignore"):
            if square.magnitude() < EXACT_LIMIT:
                return square
        payable = square.allowed.copy()
        payable[len(self.facilities) :] = False  # a dummy pays nothing
        return replace(square, costs=square.costs.restricted_to(payable))

    @cached_property
    def magnitude(self) -> float:
        """A limit on the sum of an allowed assignment's absolute terms, as the user gave them.

        It exceeds that of `square` where a linear cost and a diagonal one cancel.
        """
        linear, *factors = self._own_terms()
        apart = np.abs(linear) + np.abs(math.prod(factors))
        return replace(self._unruled_square, linear=apart).magnitude()

    def _has_exact_linear_costs(self) -> bool:
        """Tell whether the linear costs of `square` surely came about without harmful rounding."""
        if self.magnitude < _ROUNDING_IS_HARMLESS:
            return True
        terms = self._own_terms()
        if self.magnitude * _FINEST_PARTS**2 < EXACT_LIMIT:
            return all(is_whole(_FINEST_PARTS * term) for term in terms)
        return self.magnitude < EXACT_LIMIT and all(map(is_whole, terms))

    @cached_property
    def forbidden_mask(self) -> Mask:
        """The forbidden pairs, by facility and location."""
        return mask_of(self.forbidden, self.costs.shape)

    def allowed_locations(self) -> Mask:
        """Return where each facility may be, if the other facilities were not there.

        Returns
        -------
        numpy.ndarray
            True or False, by facility and location. It follows from the fixed and forbidden pairs,
            and from the ``only`` rules.

        Examples
        --------
        >>> import qapmodels as qm
        >>> clinic = qm.read("data/clinic.json")
        >>> clinic.allowed_locations()[0]  # Reception is fixed to A1
        array([ True, False, False, False, False, False])
        """
        allowed = ~self.forbidden_mask
        for i, p in self.fixed:
            allowed[i] &= np.arange(len(self.locations)) == p
        for rule in self.rules:
            if isinstance(rule, Only):
                places = set(rule.locations)
                allowed[self.facilities.index(rule.facility)] &= [
                    p in places for p in self.locations
                ]
        return allowed

    @cached_property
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
        """Return the pairs of locations that the ``within`` and ``apart`` rules exclude.

        Returns
        -------
        dict
            For each two facilities ``(i, j)`` with a rule, a matrix that is True at ``[p, q]`` if
            ``i`` at ``p`` with ``j`` at ``q`` breaks the rule.

        Examples
        --------
        >>> import qapmodels as qm
        >>> clinic = qm.read("data/clinic.json")
        >>> near = clinic.constrained(within=[("Reception", "Triage", 8)])
        >>> near.clashing_locations()[0, 1][0]  # where Triage may not be, with Reception at A1
        array([False, False,  True, False,  True,  True])
        """
        return self._clashes_among(np.arange(len(self.locations)))

    def _clashes_among(self, locations: Indices) -> dict[tuple[int, int], Mask]:
        if not (self.rules and isinstance(self.costs, KoopmansBeckmann)):
            return {}
        distance = self.costs.distance[np.ix_(locations, locations)]
        return clashes_by_pair(self.rules, self.facilities, distance)

    def moved_slots(self) -> Mask:
        """Return the placements of `square` that take a facility from its current location.

        Returns
        -------
        numpy.ndarray
            True or False, by row and column of `square`. Without a current layout, all are False.

        Examples
        --------
        >>> import qapmodels as qm
        >>> problem = qm.linear_assignment([[4, 1], [2, 3]]).constrained(current=[1, 0])
        >>> problem.moved_slots().tolist()
        [[True, False], [False, True]]
        """
        moves = np.zeros((len(self.slots.location),) * 2, dtype=np.bool_)
        if self.current is not None:
            moves[: len(self.current)] = np.not_equal.outer(self.current, self.slots.location)
        return moves

    def _square_rules(self) -> SquareRules | None:
        pairs = self._clashes_among(self.slots.location)
        limits = [rule.most for rule in self.rules if isinstance(rule, MoveLimit)]
        limits = [most for most in limits if most < len(self.facilities)]
        if not (pairs or limits):
            return None
        rules = SquareRules.of(pairs, self.moved_slots() & bool(limits), sum(limits))
        layout = self._example or self.current
        return replace(rules, example=self._as_mask(layout)) if layout else rules

    def _as_mask(self, layout: tuple[int, ...]) -> Mask | None:
        """Return a layout's placements in `square`, or None if its locations are overfull."""
        if len(self.slots.seat([*self.fixed, *enumerate(layout)])) < len(layout):
            return None
        mask: Mask = np.eye(len(self.slots.location), dtype=np.bool_)[
            self.to_square(np.array(layout))
        ]
        return mask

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
        """Translate an assignment to a permutation of `square`.

        Parameters
        ----------
        assignment
            An array with the 0-based location of each facility. It must keep to the capacities.

        Returns
        -------
        numpy.ndarray
            The column of each row of `square`. The dummy facilities take the spare columns.

        Examples
        --------
        >>> import qapmodels as qm
        >>> import numpy as np
        >>> problem = qm.linear_assignment([[4, 1, 5], [2, 3, 6]])  # one location is spare
        >>> problem.to_square(np.array([2, 0]))
        array([2, 0, 1])
        """
        slot_of = self.slots.seat([*self.fixed, *enumerate(assignment.tolist())])
        taken = np.array([slot_of[i] for i in range(len(assignment))])
        return np.concatenate([taken, np.setdiff1d(np.arange(len(self.slots.location)), taken)])

    def from_square(self, assignment: Indices) -> Indices:
        """Translate a permutation of `square` to an assignment.

        Parameters
        ----------
        assignment
            An array with the column of each row of `square`.

        Returns
        -------
        numpy.ndarray
            The 0-based location of each facility, without the dummy facilities.

        Examples
        --------
        >>> import qapmodels as qm
        >>> import numpy as np
        >>> problem = qm.linear_assignment([[4, 1, 5], [2, 3, 6]])  # one location is spare
        >>> problem.from_square(np.array([2, 0, 1]))
        array([2, 0])
        """
        return self.slots.location[assignment[: len(self.facilities)]]

    @cached_property
    def precision(self) -> Precision:
        """The resolution of the costs, which decides when a bound is a proof."""
        return Precision.of(
            self._unruled_square, self.magnitude, is_exact=self._has_exact_linear_costs()
        )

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
        """Return the facilities in the order of their locations.

        Parameters
        ----------
        assignment
            An array with the 0-based location of each facility.

        Returns
        -------
        numpy.ndarray
            The indices of the facilities. For a TSP this is the tour, and for a linear ordering it
            is the order along the line.

        Examples
        --------
        >>> import qapmodels as qm
        >>> import numpy as np
        >>> problem = qm.tsp([[0, 1, 2], [1, 0, 3], [2, 3, 0]])
        >>> problem.sequence(np.array([2, 0, 1]))
        array([1, 2, 0])
        """
        if self.kind == "linear-ordering" and self.coordinates is not None:
            return np.argsort(self.coordinates[assignment, 0], kind="stable")
        return np.argsort(assignment)

    def name_node(self, placed: Iterable[Placement]) -> str:
        """Return what a message calls a node of the search.

        Parameters
        ----------
        placed
            The node's pairs of a facility and a location, as indices of `square`.

        Returns
        -------
        str
            The placements by name, or "the root" if there are none.

        Examples
        --------
        >>> import qapmodels as qm
        >>> qm.read("data/clinic.json").name_node([(0, 0), (3, 5)])
        'node [Reception=A1, Imaging=B3]'
        """
        pairs = ", ".join(
            f"{self.padded_facilities[i]}={self.padded_locations[p]}" for i, p in placed
        )
        return f"node [{pairs}]" if pairs else "the root"

    def named(self, assignment: Indices) -> dict[str, str]:
        """Return an assignment by name.

        Parameters
        ----------
        assignment
            The 0-based location of each facility.

        Returns
        -------
        dict
            The name of each facility's location, by the name of the facility.

        Examples
        --------
        >>> import qapmodels as qm
        >>> problem = qm.linear_assignment([[4, 1], [2, 3]], facilities=["Desk", "Lab"])
        >>> problem.named([1, 0])
        {'Desk': '2', 'Lab': '1'}
        """
        return {
            name: self.locations[p] for name, p in zip(self.facilities, assignment, strict=True)
        }


def _read_only(matrix: Floats) -> Floats:
    """A problem caches what follows from its costs, so a change in place would go unnoticed."""
    view = matrix.view()
    view.flags.writeable = False
    return view

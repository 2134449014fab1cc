"""A Quadratic Assignment Problem as its user states it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Self, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from qapmodels.basics.arrays import Indices, mask_of, true_cells
from qapmodels.basics.errors import InputError
from qapmodels.problem.data import ProblemData
from qapmodels.problem.inputs.assignments import Assignment, as_locations
from qapmodels.problem.inputs.graphs import Absent
from qapmodels.problem.inputs.matrices import Matrix, distances, flows, linear_costs, require_order
from qapmodels.problem.inputs.tensors import as_tensor
from qapmodels.problem.names import as_names, indexer
from qapmodels.problem.rules import (
    MoveLimit,
    Rule,
    as_count,
    capacities,
    only_rules,
    pair_rules,
    rules_among,
)
from qapmodels.problem.square.costs import FourIndex, KoopmansBeckmann, QuadraticCosts
from qapmodels.problem.square.magnitude import check_magnitude, is_check_deferred
from qapmodels.problem.square.subproblem import Placement

Key: TypeAlias = str | int
"""A facility or a location: its name, or its 0-based index."""

Pairs: TypeAlias = Mapping[Key, Key] | Iterable[tuple[Key, Key]]
Triples: TypeAlias = Iterable[tuple[Key, Key, float]]
Capacity: TypeAlias = int | Mapping[Key, int]

_LAYOUTS = ("qap", "linear-ordering")  # the kinds whose locations are places


@dataclass(frozen=True, eq=False, repr=False)
class Problem(ProblemData):
    """A QAP: give each facility its own location, at the least (or greatest) total cost.

    Facility ``i`` at location ``p`` costs ``linear[i,p]``. With ``j`` at ``q`` it adds
    ``quadratic[i,j,p,q]``, or ``flow[i,j] * distance[p,q]``, summed over all ordered pairs.
    Make one with `from_matrices`, `from_tensor` or `qapmodels.read`. A problem never changes:
    `constrained` returns a copy with further rules.

    Attributes
    ----------
    size
        The number of facilities.
    flow, distance
        The two matrices of a Koopmans-Beckmann problem.
    costs
        The quadratic costs: ``costs.flow`` and ``costs.distance``, or else ``costs.quadratic``.
    linear
        The cost of each facility at each location.
    facilities, locations
        The names, in the order of the indices.
    maximize
        Whether the greatest total is sought.
    fixed, forbidden
        The pairs of a facility and a location, as indices, that must or must not occur.
    coordinates
        Where the locations are, or a TSP's cities. None if that is not known.
    kind
        "qap", or the special case: "tsp", "tdtsp", "linear-ordering" or "ranking".
    rules
        The further rules from `constrained`: ``within``, ``apart``, ``only`` and ``max_moves``.
    capacity
        How many facilities each location holds. None means one each.
    current
        The location of each facility today, or None.

    Examples
    --------
    >>> import qapmodels as qm
    >>> clinic = qm.read("data/clinic.json")
    >>> clinic.size, clinic.facilities[:2]
    (6, ('Reception', 'Triage'))
    >>> print(clinic.flow[0, 1], clinic.distance[0, 1])
    48.0 6.0
    """

    @classmethod
    def from_matrices(
        cls,
        flow: Matrix,
        distance: Matrix,
        linear: Matrix | None = None,
        *,
        facilities: Iterable[object] | None = None,
        locations: Iterable[object] | None = None,
        maximize: bool = False,
        fixed: Pairs = (),
        forbidden: Pairs = (),
        absent: Absent | None = None,
        capacity: Capacity | None = None,
    ) -> Self:
        """Make a Koopmans-Beckmann problem, whose costs are flow times distance.

        Parameters
        ----------
        flow, distance
            Square matrices, over the facilities and over at least as many locations. Each may be
            nested lists, an array, a SciPy sparse matrix, a DataFrame, a dict or a networkx graph.
            Labels are matched by name. A blank flow is 0. A blank distance takes the value of the
            opposite direction.
        linear
            The cost of each facility at each location. The default is 0.
        facilities, locations
            The names. They default to the matrices' labels, or else to "1", "2", ...
        maximize
            Whether to seek the greatest total.
        fixed, forbidden
            Pairs of a facility and a location that must, or must not, occur. Text is a name, and
            an integer is a 0-based index.
        absent
            What a missing edge means in a graph of distances: "zero", as in graph matching, or
            "shortest-path", as for corridors. Without it, the graph must be complete.
        capacity
            How many facilities a location holds: one number for all, or a dict for some. With
            capacities, there may be fewer locations than facilities.

        Returns
        -------
        Problem
            The problem, with its own copy of the data.

        Examples
        --------
        >>> import qapmodels as qm
        >>> flow = [[0, 5, 2], [5, 0, 3], [2, 3, 0]]
        >>> distance = [[0, 8, 15], [8, 0, 13], [15, 13, 0]]
        >>> problem = qm.Problem.from_matrices(flow, distance, facilities=["Desk", "Lab", "Store"])
        >>> qm.solve(problem).objective
        218.0
        """
        lengths, location_names = distances(distance, locations, absent)
        amounts, facility_names = flows(
            flow, facilities, symmetric_distances=np.array_equal(lengths, lengths.T)
        )
        require_order(linear, flow, facilities, "facilities")
        require_order(linear, distance, locations, "locations")
        costs = KoopmansBeckmann(amounts, lengths)
        problem = cls._from_costs(costs, linear, facility_names, location_names, capacity)
        return problem.constrained(maximize=maximize, fixed=fixed, forbidden=forbidden).checked()

    @classmethod
    def from_tensor(
        cls,
        quadratic: ArrayLike,
        linear: Matrix | None = None,
        *,
        facilities: Iterable[object] | None = None,
        locations: Iterable[object] | None = None,
        maximize: bool = False,
        fixed: Pairs = (),
        forbidden: Pairs = (),
        capacity: Capacity | None = None,
    ) -> Self:
        """Make a problem in Lawler's general form, whose costs have four indices.

        Parameters
        ----------
        quadratic
            ``quadratic[i,j,p,q]`` is paid if facility ``i`` is at location ``p`` and facility
            ``j`` is at location ``q``.
        linear, facilities, locations, maximize, fixed, forbidden, capacity
            As in `from_matrices`.

        Returns
        -------
        Problem
            The problem, with its own copy of the data.

        Warns
        -----
        UserWarning
            If there is a cost with ``i == j`` or ``p == q``, but not both. No assignment pays such
            a cost, so the indices are probably in another order.

        Examples
        --------
        >>> import qapmodels as qm
        >>> import numpy as np
        >>> quadratic = np.zeros((2, 2, 2, 2))
        >>> quadratic[0, 1, 0, 1] = 7  # facility 0 at location 0, with facility 1 at location 1
        >>> problem = qm.Problem.from_tensor(quadratic)
        >>> qm.evaluate(problem, [0, 1]), qm.evaluate(problem, [1, 0])
        (7.0, 0.0)
        """
        costs = FourIndex(as_tensor(quadratic, may_share=capacity is not None))
        problem = cls._from_costs(costs, linear, facilities, locations, capacity)
        return problem.constrained(maximize=maximize, fixed=fixed, forbidden=forbidden).checked()

    @classmethod
    def _from_costs(
        cls,
        costs: QuadraticCosts,
        linear: Matrix | None,
        facilities: Iterable[object] | None,
        locations: Iterable[object] | None,
        capacity: Capacity | None,
    ) -> Self:
        m, n = costs.shape
        if m > n and capacity is None:
            raise InputError(f"{m} facilities do not fit in {n} locations, without capacities")
        names = as_names("facility", facilities, m), as_names("location", locations, n)
        rows, columns = (
            None if given is None else named
            for given, named in zip((facilities, locations), names, strict=True)
        )
        problem = cls(costs, linear_costs(linear, rows, columns, (m, n)), *names)
        return problem if capacity is None else problem._with_capacity(capacity)

    def checked(self) -> Self:
        """Check that the costs are in the range that doubles can sum. Every constructor does this.

        Returns
        -------
        Problem
            This same problem.

        Raises
        ------
        InputError
            If its `magnitude` is out of range.

        Examples
        --------
        >>> import qapmodels as qm
        >>> clinic = qm.read("data/clinic.json")
        >>> clinic.checked() is clinic
        True
        """
        if not is_check_deferred():
            with np.errstate(over="ignore", invalid="ignore"):
                check_magnitude(self.magnitude)
        return self

    def constrained(
        self,
        *,
        maximize: bool | None = None,
        fixed: Pairs = (),
        forbidden: Pairs = (),
        within: Triples = (),
        apart: Triples = (),
        only: Mapping[Key, Iterable[Key]] | None = None,
        capacity: Capacity | None = None,
        current: Assignment | None = None,
        max_moves: int | None = None,
    ) -> Self:
        """Return a copy with further rules, or with another sense.

        A facility or a location is given by its name (text) or by its 0-based index (an integer).

        Parameters
        ----------
        maximize
            Whether to seek the greatest total. None keeps the present sense.
        fixed, forbidden
            Pairs of a facility and a location that must, or must not, occur. A dict will do.
        within, apart
            Triples of two facilities and a distance. The two must be at most (``within``) or at
            least (``apart``) so far from each other, in both directions.
        only
            For some facilities, the only locations that they may take.
        capacity
            How many facilities a location holds: one number for all, or a dict for some. The
            diagonal of the distances says how far apart two facilities in one location are.
        current
            Today's layout, as an assignment. A result then says what it saves and who moves.
        max_moves
            How many facilities may leave the location that they have in ``current``.

        Returns
        -------
        Problem
            A new problem, with the earlier rules and these.

        Examples
        --------
        >>> import qapmodels as qm
        >>> clinic = qm.read("data/clinic.json")
        >>> ruled = clinic.constrained(fixed={"Imaging": "B3"}, apart=[("Triage", "Pharmacy", 9)])
        >>> qm.solve(ruled).named_assignment["Imaging"]
        'B3'
        """
        problem = self if capacity is None else self._with_capacity(capacity)
        all_fixed = tuple(sorted({*self.fixed, *self._placements(fixed)}))
        problem._refuse_clashes(all_fixed)
        if current is not None:
            problem = replace(problem, current=tuple(problem.locations_in(current).tolist()))
        problem = replace(
            problem,
            maximize=self.maximize if maximize is None else bool(maximize),
            fixed=all_fixed,
            forbidden=self._forbidden_with(forbidden),
            rules=problem._rules_with(within, apart, only or {}, max_moves),
        )
        # Rules only exclude costs, but shared locations bring in new ones.
        return problem if capacity is None else problem.checked()

    def _forbidden_with(self, pairs: Pairs) -> tuple[Placement, ...]:
        placements = self._placements(pairs)
        if not placements:
            return self.forbidden
        return tuple(true_cells(self.forbidden_mask | mask_of(placements, self.costs.shape)))

    def _with_capacity(self, capacity: Capacity) -> Self:
        if self.kind not in _LAYOUTS:
            raise InputError(f"a {self.kind} has positions, which take no capacities")
        earlier = self.capacity or (1,) * len(self.locations)
        return replace(self, capacity=capacities(capacity, self.locations, earlier))

    def _rules_with(
        self, within: Triples, apart: Triples, only: Mapping[Key, Iterable[Key]], moves: int | None
    ) -> tuple[Rule, ...]:
        pairs = [
            *pair_rules(within, self.facilities, is_within=True),
            *pair_rules(apart, self.facilities, is_within=False),
        ]
        if pairs and not (isinstance(self.costs, KoopmansBeckmann) and self.kind in _LAYOUTS):
            raise InputError(f"the rule that {pairs[0]} needs distances between the locations")
        rules = [*self.rules, *pairs, *only_rules(only, self.facilities, self.locations)]
        if moves is not None:
            if self.current is None:
                raise InputError("a limit on moves needs the current layout")
            rules = [rule for rule in rules if not isinstance(rule, MoveLimit)]
            rules.append(MoveLimit(as_count("the limit on moves", moves)))
        return tuple(dict.fromkeys(rules))

    def locations_in(self, assignment: Assignment) -> Indices:
        """Check an assignment, and return it as indices.

        Parameters
        ----------
        assignment
            The 0-based location of each facility, or a dict from facility names to location names.

        Returns
        -------
        numpy.ndarray
            The 0-based location of each facility.

        Raises
        ------
        InputError
            If a facility has no location, or if two share one in a problem without capacities.

        Examples
        --------
        >>> import qapmodels as qm
        >>> problem = qm.linear_assignment([[4, 1], [2, 3]], facilities=["Desk", "Lab"])
        >>> problem.locations_in({"Desk": "2", "Lab": "1"})
        array([1, 0])
        """
        return as_locations(
            assignment, self.facilities, self.locations, may_share=self.capacity is not None
        )

    def selected(self, facilities: Indices, locations: Indices) -> Self:
        """Return the part of the problem that concerns some facilities and locations.

        Parameters
        ----------
        facilities, locations
            Arrays of the 0-based indices to keep, in their new order.

        Returns
        -------
        Problem
            A problem of the kind "qap", with the costs and the rules among those that are kept.

        Examples
        --------
        >>> import qapmodels as qm
        >>> import numpy as np
        >>> clinic = qm.read("data/clinic.json")
        >>> part = clinic.selected(np.array([0, 3]), np.array([0, 1, 2]))
        >>> part.facilities, part.locations
        (('Reception', 'Imaging'), ('A1', 'A2', 'A3'))
        """
        row_of, column_of = (
            {k: new for new, k in enumerate(s.tolist())} for s in (facilities, locations)
        )

        def kept(pairs: Iterable[Placement]) -> tuple[Placement, ...]:
            found = ((row_of[i], column_of[p]) for i, p in pairs if i in row_of and p in column_of)
            return tuple(sorted(found))

        names = tuple(self.facilities[i] for i in facilities)
        places = tuple(self.locations[p] for p in locations)
        current = tuple(p for _, p in kept(enumerate(self.current or ())))
        has_current = len(current) == len(names)
        rules = rules_among(self.rules, names, places)
        return type(self)(
            self.costs.select(facilities, locations),
            self.linear[np.ix_(facilities, locations)],
            names,
            places,
            self.maximize,
            kept(self.fixed),
            kept(self.forbidden),
            rules=tuple(rule for rule in rules if has_current or not isinstance(rule, MoveLimit)),
            capacity=self.capacity and tuple(self.capacity[p] for p in locations),
            current=current if has_current else None,
        )

    def _placements(self, pairs: Pairs) -> list[Placement]:
        facility = indexer("facility", self.facilities)
        location = indexer("location", self.locations)
        if isinstance(pairs, Mapping):
            pairs = pairs.items()
        elif isinstance(pairs, np.ndarray) and pairs.shape[1:] == (2,):
            # NumPy's own rows and numbers are slow, one at a time.
            pairs = zip(pairs[:, 0].tolist(), pairs[:, 1].tolist(), strict=True)
        placements = []
        for pair in pairs:
            if isinstance(pair, str) or not hasattr(pair, "__len__") or len(pair) != 2:
                raise InputError(f"{pair!r} is not a pair of a facility and a location")
            placements.append((facility(pair[0]), location(pair[1])))
        return placements

    def _refuse_clashes(self, fixed: Iterable[Placement]) -> None:
        location_of: dict[str, str] = {}
        facility_at: dict[str, str] = {}
        for i, p in fixed:
            facility, location = self.facilities[i], self.locations[p]
            if (other := location_of.setdefault(facility, location)) != location:
                raise InputError(f"{facility!r} is fixed to both {other!r} and {location!r}")
            if (
                other := facility_at.setdefault(location, facility)
            ) != facility and not self.capacity:
                raise InputError(f"{other!r} and {facility!r} are both fixed to {location!r}")

    def __repr__(self) -> str:
        m, n = self.costs.shape
        sense = "maximize" if self.maximize else "minimize"
        return f"<Problem: {sense}, {m} facilities, {n} locations>"

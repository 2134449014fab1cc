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
    Make one with `from_matrices`, `from_tensor` or `qapmodels.read`.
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
        """Make a Koopmans-Beckmann problem.

        Parameters
        ----------
        flow, distance
            Square matrices, over the facilities and over at least as many locations: lists,
            arrays, SciPy sparse matrices, DataFrames, dicts or networkx graphs. Labels match by
            name. A blank is 0, except that a distance takes the value of its mirror cell.
        linear
            The cost of each facility at each location.
        facilities, locations
            Names. They default to the labels, or to "1", "2", ...
        maximize, fixed, forbidden, capacity
            See `constrained`. With capacities, there may be fewer locations than facilities.
        absent
            What a graph of distances means where it has no edge: "zero", as in graph matching, or
            "shortest-path", as for corridors. Without it, the graph must be complete.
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
        """Make a problem from costs ``quadratic[i,j,p,q]``. See `from_matrices` for the rest.

        Costs with ``i == j`` or ``p == q``, but not both, can never be paid. They give a warning,
        since they suggest indices in another order.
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
        """Return the problem, unless its `magnitude` is out of range. Every constructor asks."""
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

        A facility or a location is a name (text) or a 0-based index (integer).

        Parameters
        ----------
        maximize
            Whether to seek the greatest total. None keeps the present sense.
        fixed, forbidden
            Pairs of a facility and a location.
        within, apart
            Two facilities, and the most or the least distance between them, in both directions.
        only
            For some facilities, the locations that they may take.
        capacity
            How many facilities a location holds: one number for all, or numbers for some. Two in
            one location are as far apart as the diagonal of the distances says.
        current, max_moves
            Today's layout, and how many facilities may leave their location in it.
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
        """Return the 0-based location of each facility. Only capacities let two share one."""
        return as_locations(
            assignment, self.facilities, self.locations, may_share=self.capacity is not None
        )

    def selected(self, facilities: Indices, locations: Indices) -> Self:
        """Return the plain QAP of the given facilities and locations, in that order."""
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

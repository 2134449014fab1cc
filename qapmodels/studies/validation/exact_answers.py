"""The exact answers that a validation holds everything else against."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field, replace

import numpy as np

from qapmodels.basics.digits import LAST_DIGITS, shown, shown_bound
from qapmodels.basics.errors import SolverError
from qapmodels.models.catalogue import DEFAULT_MILP, MILPS, Milp
from qapmodels.problem import Problem
from qapmodels.problem.square.subproblem import Placement, Subproblem
from qapmodels.solvers.backends.protocol import Backend
from qapmodels.solvers.milp.run import FRACTIONAL_GAP, solve_milp
from qapmodels.solvers.results.feasibility import is_feasible
from qapmodels.solvers.runtime.deadline import Deadline
from qapmodels.solvers.runtime.limits import Limits
from qapmodels.studies.validation.checks import Check
from qapmodels.studies.validation.enumeration import enumerated_minimum
from qapmodels.studies.validation.log import Log

LARGEST_MILP = 15
"""No MILP is tried past this size: its root LP alone would take minutes."""
_LARGEST_ENUMERATED_NODE = 8
_ROOT: frozenset[Placement] = frozenset()


@dataclass(frozen=True)
class Optimum:
    """What is known of a minimum: it lies from ``bound`` to ``cost``, that of an assignment.

    ``at_precision`` says that a MILP has come as close as its solver's tolerances allow.
    ``source`` names what found it.
    """

    bound: float
    cost: float
    proved: bool
    at_precision: bool = False
    source: str | None = None


UNKNOWN = Optimum(-math.inf, math.inf, proved=False)


@dataclass
class Oracle:
    """Solves the nodes of one problem exactly, once each, and words its verdicts.

    Attributes
    ----------
    milp
        The MILP of the whole problem.
    is_milp_named
        Whether the user has chosen it. Then it is under test itself, and so solves the nodes too.
    enumerates
        Whether enumeration takes the MILP's place at small nodes: in a hunt, and beside a proof.
    source
        Where the optimum of the whole problem comes from.
    """

    problem: Problem
    milp: Milp
    is_milp_named: bool
    backend: Backend
    time_limit: float | None
    log: Log
    enumerates: bool = False
    source: str = "the MILP"
    _known: dict[frozenset[Placement], Optimum] = field(default_factory=dict)

    def optimum(self) -> Optimum:
        """Return the minimum of the whole problem. It gets its time only once."""
        if _ROOT not in self._known:
            self.announce(f"finding the optimum by {self.milp.name}")
            self._known[_ROOT] = self._solve(
                self.milp, self.problem.root, Deadline(self.time_limit)
            )
        return self._known[_ROOT]

    def node_optimum(self, placed: Iterable[Placement], deadline: Deadline) -> Optimum:
        """Return the minimum below a node. Every bound and every engine shares it."""
        key = frozenset(placed)
        if key == _ROOT:
            return self.optimum()
        # An earlier audit may have been cut short at this node.
        if not self._known.get(key, UNKNOWN).proved and deadline.remaining:
            self._known[key] = self.solve_node(self.problem.root.place(sorted(key)), deadline)
        return self._known.get(key, UNKNOWN)

    def quickest_optimum(self, placed: Iterable[Placement], deadline: Deadline) -> Optimum:
        """Likewise, but by enumeration where no MILP is under test, since that is far quicker."""
        key = frozenset(placed)
        is_small = self.problem.root.size - len(key) <= _LARGEST_ENUMERATED_NODE
        is_known = self._known.get(key, UNKNOWN).proved
        if is_small and deadline.remaining and not (is_known or self.is_milp_named):
            return _by_enumeration(self.problem.root.place(sorted(key)))
        return self.node_optimum(key, deadline)

    def solve_node(self, subproblem: Subproblem, deadline: Deadline) -> Optimum:
        """Return the minimum of a subproblem, which may have a mask of its own."""
        # The root's formulation may be one that pays only at large sizes.
        milp = self.milp if self.is_milp_named else MILPS[DEFAULT_MILP]
        return self._solve(milp, subproblem, deadline)

    def _solve(self, milp: Milp, subproblem: Subproblem, deadline: Deadline) -> Optimum:
        is_small = subproblem.size <= _LARGEST_ENUMERATED_NODE
        if self.enumerates and is_small:
            return _by_enumeration(subproblem)
        found = self.solve_milp(milp, subproblem, deadline)
        if found.at_precision and is_small:
            exact = _by_enumeration(subproblem)
            if self.exceeds(found.bound, exact.cost):
                bound, cost = self.say_bound(found.bound), self.say(exact.cost)
                raise SolverError(f"the model has the bound {bound}, past a cost of {cost}")
            return replace(exact, at_precision=True)
        return found

    def solve_milp(self, milp: Milp, subproblem: Subproblem, deadline: Deadline) -> Optimum:
        """Solve a subproblem's MILP. It raises `SolverError` if the model misprices its answer."""
        feasible = is_feasible(subproblem, deadline) if deadline.remaining else None
        if feasible is None or (subproblem.size > LARGEST_MILP and feasible):
            return Optimum(subproblem.floor(), math.inf, proved=False)
        found = solve_milp(self.problem, subproblem, milp, self.backend, Limits(), deadline)
        if found.bound == math.inf and subproblem.feasible:
            raise SolverError("the model is infeasible, but the problem has an assignment")
        cost = math.inf if found.assignment is None else self.problem.square.cost(found.assignment)
        reason = found.stop_reason
        return Optimum(found.bound, cost, reason == "completed", reason == "precision", milp.name)

    def announce(self, what: str) -> None:
        """Say that a step begins which may take the whole time limit."""
        limit = "" if self.time_limit is None else f" (limit {self.time_limit:g} s)"
        self.log.doing(what + limit)

    def learn_from_proof(self, found: Optimum) -> None:
        """Take the optimum of a proof, or at least an assignment to hold bounds against."""
        known = self._known.get(_ROOT, UNKNOWN)
        if not known.proved:
            self._known[_ROOT] = replace(found, cost=min(found.cost, known.cost), source="proof")
            self.source, self.enumerates = "the proof", True

    @property
    def slack(self) -> float:
        """How far apart two solvers' values of one LP may be."""
        return 1e-9 * self.problem.square.magnitude()

    def exceeds(self, value: float, cost: float) -> bool:
        """Tell whether a value is above a cost by more than rounding explains."""
        return value > cost + 2 * self.problem.precision.noise

    def differ(self, one: float, other: float) -> bool:
        """Tell whether two optima differ by more than the MILP's gap on fractional costs."""
        precision = self.problem.precision
        gap = 0.0 if precision.step else 2 * FRACTIONAL_GAP
        return not math.isclose(one, other, rel_tol=gap, abs_tol=precision.tolerance)

    def check_bound(self, name: str, value: float) -> Check:
        """Hold a bound on the whole problem against the optimum."""
        optimum = self.optimum()
        if self.exceeds(value, optimum.cost):
            bound, cost = self.say_bound(value), self.say(optimum.cost)
            return self.failure(name, f"at the root, {bound} is past a cost of {cost}")
        if not optimum.proved:
            return Check(
                name, "inconclusive", f"{self.say_bound(value)}; {self.source} proved no optimum"
            )
        return Check(
            name, "passed", f"{self.say_bound(value)} {self.below} {self.say(optimum.cost)}"
        )

    def check_optimum(self, name: str, other: Optimum, *, is_partial: bool = False) -> Check:
        """Hold another method's answer against the optimum. A partial one need only enclose it."""
        optimum = self.optimum()
        known = f"{self.source} " + ("has" if optimum.proved else "proved nothing, but has")
        both = f"{self.describe(other)}; {known} {self.describe(optimum)}"
        if optimum.proved and other.proved:
            if self.differ(other.cost, optimum.cost):
                return self.failure(name, f"at the root, {both}")
            return Check(name, "passed", f"both {self.say(optimum.cost)}")
        if self.exceeds(other.bound, optimum.cost) or self.exceeds(optimum.bound, other.cost):
            return self.failure(name, f"at the root, {both}")
        return Check(name, "passed" if optimum.proved and is_partial else "inconclusive", both)

    def failure(self, name: str, detail: str, subproblem: Subproblem | None = None) -> Check:
        """Return a failed check, with the subproblem as a problem that can be saved."""
        reproducer = self.problem if subproblem is None else _as_problem(self.problem, subproblem)
        return Check(name, "failed", detail, reproducer)

    @property
    def below(self) -> str:
        """The relation of a bound to the optimum, in the problem's own sense."""
        return ">=" if self.problem.maximize else "<="

    def say(self, value: float) -> str:
        """Return a value of the minimization in the problem's own sense."""
        return "infeasible" if value == math.inf else shown(self.problem.sign * value)

    def say_bound(self, bound: float) -> str:
        """Likewise, rounded outward."""
        if bound == math.inf:
            return self.say(bound)
        problem, noise = self.problem, LAST_DIGITS * abs(bound)
        return shown_bound(problem.sign * bound, maximize=problem.maximize, noise=noise)

    def past(self, bound: float, optimum: Optimum) -> str:
        """Say what is wrong with a node whose bound exceeds a cost."""
        cost = self.say(optimum.cost)
        return f"has the bound {self.say_bound(bound)}, but holds a cost of {cost}"

    def describe(self, optimum: Optimum) -> str:
        if optimum.proved:
            return self.say(optimum.cost)
        found = "no assignment" if optimum.cost == math.inf else self.say(optimum.cost)
        return f"{found}, unproved (bound {self.say_bound(optimum.bound)})"


def _by_enumeration(subproblem: Subproblem) -> Optimum:
    least = enumerated_minimum(subproblem)
    return Optimum(least, least, proved=True, source="enumeration")


def _as_problem(problem: Problem, subproblem: Subproblem) -> Problem:
    """Return a problem whose root is the subproblem, down to the order of its locations."""
    if problem.rules or problem.capacity:  # a slot has no name of its own
        count, slots = len(problem.facilities), problem.slots.location
        fixed = {(i, int(slots[p])) for i, p in subproblem.placed if i < count}
        return replace(problem, fixed=tuple(sorted({*problem.fixed, *fixed})))
    rows = np.arange(len(problem.locations))
    columns = rows.copy()
    columns[np.sort(subproblem.locations)] = subproblem.locations
    square, column_of = problem.square.select(rows, columns), np.argsort(columns).tolist()
    forbidden = (subproblem.placement(i, p) for i, p in np.argwhere(~subproblem.allowed))
    return Problem(
        square.costs.scaled(problem.sign),
        problem.sign * square.linear,
        problem.padded_facilities,
        tuple(problem.locations[p] for p in columns),
        problem.maximize,
        tuple(sorted((i, column_of[p]) for i, p in subproblem.placed)),
        tuple(sorted((i, column_of[p]) for i, p in forbidden)),
    )

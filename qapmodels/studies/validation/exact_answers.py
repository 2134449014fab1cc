"""The exact answers that a validation holds everything else against."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field, replace

import numpy as np

from qapmodels.basics.digits import LAST_DIGITS, shown, shown_bound
from qapmodels.basics.errors import SolverError
from qapmodels.models.catalogue import Milp
from qapmodels.problem import Problem
from qapmodels.problem.square.subproblem import Placement, Subproblem
from qapmodels.solvers.backends.protocol import Backend
from qapmodels.solvers.milp.run import FRACTIONAL_GAP, solve_milp
from qapmodels.solvers.results.feasibility import is_feasible
from qapmodels.solvers.runtime.deadline import Deadline
from qapmodels.solvers.runtime.limits import Limits
from qapmodels.studies.validation.checks import Check
from qapmodels.studies.validation.enumeration import enumerated_minimum

LARGEST_MILP = 15
"""No MILP is tried past this size: its root LP alone would take minutes."""
_LARGEST_ENUMERATED_NODE = 8


@dataclass(frozen=True)
class Optimum:
    """What is known of a minimum: it lies from ``bound`` to ``cost``, that of an assignment.

    ``at_precision`` says that a MILP has come as close as its solver's tolerances allow.
    """

    bound: float
    cost: float
    proved: bool
    at_precision: bool = False


@dataclass
class Oracle:
    """Solves the nodes of one problem exactly, once each, and words its verdicts.

    Attributes
    ----------
    enumerates
        Whether enumeration takes the MILP's place at small nodes: in a hunt, and beside a proof.
    source
        Where the optimum of the whole problem comes from.
    """

    problem: Problem
    milp: Milp
    backend: Backend
    time_limit: float | None
    enumerates: bool = False
    source: str = "the MILP"
    _known: dict[frozenset[Placement], Optimum] = field(default_factory=dict)

    def optimum(
        self, placed: Iterable[Placement] = (), deadline: Deadline | None = None
    ) -> Optimum:
        """Return the minimum below a node."""
        key = frozenset(placed)
        # The root has had its time. Another node may have been cut short by an earlier audit.
        if key not in self._known or (key and not self._known[key].proved):
            subproblem = self.problem.root.place(sorted(key))
            self._known[key] = self.solve(subproblem, deadline or Deadline(self.time_limit))
        return self._known[key]

    def solve(self, subproblem: Subproblem, deadline: Deadline) -> Optimum:
        """Return the minimum of a subproblem."""
        if self.enumerates and subproblem.size <= _LARGEST_ENUMERATED_NODE:
            least = enumerated_minimum(subproblem)
            return Optimum(least, least, proved=True)
        found = self.solve_milp(subproblem, deadline)
        if found.at_precision and subproblem.size <= _LARGEST_ENUMERATED_NODE:
            least = enumerated_minimum(subproblem)
            if self.exceeds(found.bound, least):
                bound, cost = self.say(found.bound), self.say(least)
                raise SolverError(f"the model has the bound {bound}, past a cost of {cost}")
            return Optimum(least, least, proved=True, at_precision=True)
        return found

    def solve_milp(self, subproblem: Subproblem, deadline: Deadline) -> Optimum:
        """Solve a subproblem's MILP. It raises `SolverError` if the model misprices its answer."""
        feasible = is_feasible(subproblem, deadline) if deadline.remaining else None
        if feasible is None or (subproblem.size > LARGEST_MILP and feasible):
            return Optimum(subproblem.floor(), math.inf, proved=False)
        found = solve_milp(self.problem, subproblem, self.milp, self.backend, Limits(), deadline)
        if found.bound == math.inf and subproblem.feasible:
            raise SolverError("the model is infeasible, but the problem has an assignment")
        cost = math.inf if found.assignment is None else self.problem.square.cost(found.assignment)
        reason = found.stop_reason
        return Optimum(found.bound, cost, reason == "completed", reason == "precision")

    def learn(self, found: Optimum, source: str) -> None:
        """Take an optimum from elsewhere, or at least an assignment to hold bounds against."""
        known = self._known.get(frozenset())
        if not (known and known.proved):
            cost = min(found.cost, known.cost if known else math.inf)
            self._known[frozenset()], self.source = replace(found, cost=cost), source
            self.enumerates = True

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
            detail = f"at the root, {self.say(value)} is past a cost of {self.say(optimum.cost)}"
            return self.failure(name, detail)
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

    def describe(self, optimum: Optimum) -> str:
        if optimum.proved:
            return self.say(optimum.cost)
        found = "no assignment" if optimum.cost == math.inf else self.say(optimum.cost)
        return f"{found}, unproved (bound {self.say_bound(optimum.bound)})"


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

"""Solve a subproblem by an exact MILP, and take no more from the solver than it can prove."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pyomo.environ as pyo

from qapmodels.basics.arguments import spelled
from qapmodels.basics.arrays import Floats, Indices
from qapmodels.basics.digits import shown
from qapmodels.basics.errors import SolverError, UnreadableModelError
from qapmodels.basics.notices import notices
from qapmodels.models import transforms
from qapmodels.models.catalogue import DEFAULT_MILP, Milp
from qapmodels.problem import Problem
from qapmodels.problem.square.precision import negligible_cost
from qapmodels.problem.square.subproblem import Subproblem
from qapmodels.solvers.backends.highs import HighsBackend
from qapmodels.solvers.backends.protocol import Backend, Outcome, Settings
from qapmodels.solvers.milp.conditioning import centred, condition, needs_centring, suits_solvers
from qapmodels.solvers.milp.trust import has_fine_costs
from qapmodels.solvers.parameters import parameters
from qapmodels.solvers.results.incumbent import Incumbent
from qapmodels.solvers.results.status import SearchStatus, StopReason, relative_gap
from qapmodels.solvers.runtime.deadline import Deadline, TimeUpError, abandonable
from qapmodels.solvers.runtime.limits import Limits

FRACTIONAL_GAP = 1e-7
"""Fractional costs have no step to round a bound to. A MILP may leave this relative gap."""

# A model whose value is off by this share of the costs' magnitude is wrong, not just imprecise.
_MODEL_ERROR = 1e-5


class MilpRun:
    """One MILP, built for one feasible subproblem of a problem. It is solved once."""

    def __init__(
        self, problem: Problem, subproblem: Subproblem, milp: Milp, deadline: Deadline
    ) -> None:
        milp.check_size(subproblem)
        self._problem, self._subproblem, self._milp = problem, subproblem, milp
        self.conditioned = conditioned = condition(subproblem, problem.precision)
        self._incumbent = Incumbent(problem)
        self._has_fine_costs = has_fine_costs(subproblem)
        self._is_trusted = not (
            self._has_fine_costs and milp.chosen_for(subproblem).has_costs_in_rows
        )
        with abandonable(deadline):
            if _takes_restated_costs(milp, subproblem):
                self.model = milp.build(conditioned.subproblem, problem)
            else:
                self.model = milp.build(subproblem, problem)
                transforms.scale_objective(self.model, 1 / conditioned.unit)

    @property
    def obstacle(self) -> str | None:
        """Why HiGHS cannot take a user's model, which another solver may take."""
        return None if self._milp.is_ours else self.model.intake.obstacle

    def solve_relaxation(
        self, backend: Backend, deadline: Deadline, threads: int = 1
    ) -> tuple[float, Floats] | None:
        """Return the optimum and the ``x`` of the LP relaxation, if it has one within the time."""
        with transforms.relaxed(self.model):
            outcome = self._run(backend, Settings(deadline, threads=threads))
        if not outcome.finished or outcome.objective is None:
            return None
        return self.conditioned.original(outcome.objective), self._x()

    def solve(
        self,
        backend: Backend,
        limits: Limits,
        deadline: Deadline,
        seed: int,
        progress: Callable[[SearchStatus], None] | None = None,
        threads: int = 1,
    ) -> SearchStatus:
        """Return the best complete assignment and a safe bound.

        Where the solver's tolerance hides a step of the costs, its "optimal" proves too little.
        That assignment is then cut off and the rest solved again, until the rest is clearly worse.
        """
        bound, gap = self._subproblem.floor(), limits.gap or 0.0
        nodes: int | None = None
        reason: StopReason | None = None

        def report(now: Outcome) -> None:
            if progress:
                self._take_solution(now)
                so_far = max(bound, self._safe_bound(now, backend))
                count = now.nodes
                if count and nodes:
                    count += nodes  # those of the earlier solves
                best = self._incumbent
                progress(SearchStatus(best.assignment, best.proven(so_far), count, "running"))

        if not self._is_trusted:
            notices.warning(
                "%s has the costs in its rows, where a solver cannot resolve these: its bound is "
                "not used. Choose %s for a proof",
                self._milp.name,
                DEFAULT_MILP,
            )
        tuning = parameters().milp
        for attempt in range(tuning.most_solves if self._is_trusted else 1):
            gap *= tuning.later_gap_share if attempt else tuning.first_gap_share
            budget = None
            if limits.nodes is not None:
                budget = min(max(limits.nodes - (nodes or 0), 0), 2**31 - 1)  # solvers take an int
            settings = Settings(deadline, gap, budget, seed, report, threads)
            outcome = self._run(backend, settings)
            if outcome.nodes is not None:
                nodes = (nodes or 0) + outcome.nodes
            bound = max(bound, self._safe_bound(outcome, backend))
            permutation = self._take_solution(outcome)
            reason = self._stop_reason(outcome, bound, limits, deadline)
            if reason or permutation is None or outcome.bound == -math.inf:
                break
            self._cut_off(permutation, f"cut_off_{attempt}")
        proven = self._incumbent.proven(bound)
        return SearchStatus(self._incumbent.assignment, proven, nodes, reason or "precision")

    def _safe_bound(self, outcome: Outcome, backend: Backend) -> float:
        if not self._is_trusted:
            return -math.inf
        return self.conditioned.safe_bound(outcome.bound, backend.noise)

    def _run(self, backend: Backend, settings: Settings) -> Outcome:
        if self.obstacle and isinstance(backend, HighsBackend):
            advice = f"A {spelled('solver')} such as scip or gurobi may take it"
            raise UnreadableModelError(f"{self._milp.name}: {self.obstacle}. {advice}")
        try:
            settings.deadline.check()
            return backend.solve(self.model, settings)
        except TimeUpError:
            return Outcome("deadline")

    def _x(self) -> Floats:
        size = self._subproblem.size
        values = [self.model.x[pair].value or 0.0 for pair in np.ndindex(size, size)]
        return np.reshape(values, (size, size))

    def _take_solution(self, outcome: Outcome) -> Indices | None:
        """Offer the solver's assignment, having checked the model's value against its cost."""
        if outcome.objective is None:
            is_empty = outcome.finished and self._incumbent.assignment is None
            if is_empty and not self._is_trusted:
                self._offer(self._subproblem.any_permutation)
            elif is_empty and not self._milp.is_extended:
                raise SolverError("the model is infeasible, but the problem has an assignment")
            return None

        subproblem, conditioned = self._subproblem, self.conditioned
        x, rows = self._x(), np.arange(subproblem.size)
        permutation: Indices = x.argmax(axis=1)
        is_whole = len(set(permutation)) == len(rows) and x[rows, permutation].min() > 0.99
        if not (is_whole and subproblem.allowed[rows, permutation].all()):
            raise SolverError("the model's x is not an allowed assignment")

        cost = conditioned.subproblem.cost(permutation)
        error = _MODEL_ERROR * max(conditioned.subproblem.magnitude(), 1.0)
        if outcome.objective < cost - error or outcome.bound > cost + error:
            claimed, true = (
                shown(self._problem.sign * conditioned.original(value))
                for value in (outcome.objective, cost)
            )
            raise SolverError(f"the model gives {claimed} for an assignment that costs {true}")
        self._offer(permutation)
        return permutation

    def _offer(self, permutation: Indices | None) -> None:
        if permutation is not None:
            subproblem = self._subproblem
            self._incumbent.offer(subproblem.complete(subproblem.placements(permutation)))

    def _stop_reason(
        self, outcome: Outcome, bound: float, limits: Limits, deadline: Deadline
    ) -> StopReason | None:
        incumbent = self._incumbent
        gap = math.inf
        if incumbent.assignment is not None:
            gap = relative_gap(incumbent.cost, incumbent.proven(bound))
        if incumbent.closes(bound) or (gap <= FRACTIONAL_GAP and self._leaves_no_cost(bound)):
            return "completed"
        if limits.gap is not None and gap <= limits.gap:
            return "gap_limit"
        if outcome.ending == "node_limit":
            return "node_limit"
        return None if outcome.finished else deadline.stop_reason or "time_limit"

    def _leaves_no_cost(self, bound: float) -> bool:
        """Tell whether the gap is negligible beside a small fractional cost.

        A relative gap is not enough: one huge cost in the total would hide all the others.
        """
        if self._problem.precision.step or self._has_fine_costs:
            return False
        return self._incumbent.cost - bound <= negligible_cost(self._subproblem)

    def _cut_off(self, permutation: Indices, name: str) -> None:
        # Dummies are left out, so that one cut removes all their arrangements.
        real = np.flatnonzero(self._subproblem.facilities < len(self._problem.facilities)).tolist()
        chosen = [self.model.x[i, int(permutation[i])] for i in real or [0]]
        self.model.add_component(name, pyo.Constraint(expr=sum(chosen) <= len(chosen) - 1))


def _takes_restated_costs(milp: Milp, subproblem: Subproblem) -> bool:
    """A user's builder gets the problem's own numbers, unless no solver could work with them."""
    return milp.is_ours or not (milp.is_for_one_instance or suits_solvers(subproblem))


def restated(problem: Problem, subproblem: Subproblem, milp: Milp) -> Subproblem:
    """Return the subproblem that a `MilpRun` should get: centred, if that helps and is allowed."""
    if _takes_restated_costs(milp, subproblem) and needs_centring(subproblem, problem.precision):
        return centred(subproblem)
    return subproblem


def solve_milp(
    problem: Problem,
    subproblem: Subproblem,
    milp: Milp,
    backend: Backend,
    limits: Limits,
    deadline: Deadline,
    seed: int = 0,
    progress: Callable[[SearchStatus], None] | None = None,
    threads: int = 1,
) -> SearchStatus:
    """Build and solve the MILP of a subproblem. The solver may use so many ``threads``."""
    if not subproblem.feasible:
        return SearchStatus(None, math.inf, 0, "completed")
    if not milp.is_ours:
        subproblem = replace(problem.square, allowed=subproblem.whole_mask(problem.square.size))
    milp.check_size(subproblem)
    subproblem = restated(problem, subproblem, milp)
    try:
        run = MilpRun(problem, subproblem, milp, deadline)
    except TimeUpError:
        trivial_bound = problem.precision.round_up(subproblem.floor())
        return SearchStatus(None, trivial_bound, 0, deadline.stop_reason or "time_limit")
    return run.solve(backend, limits, deadline, seed, progress, threads)

"""What a run has found and proved."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from qapmodels.basics.arrays import Indices
from qapmodels.problem import Problem
from qapmodels.problem.assessment.changes import Changes, changes_by
from qapmodels.problem.assessment.evaluation import broken_rules, cost_with_pairs_once
from qapmodels.solvers.results import gate
from qapmodels.solvers.results.feasibility import explain_infeasibility
from qapmodels.solvers.results.status import Method, SearchStatus, StopReason, relative_gap
from qapmodels.solvers.runtime.deadline import Deadline

Status: TypeAlias = Literal["optimal", "feasible", "infeasible", "unknown"]


class Alternative(NamedTuple):
    """One of the best assignments."""

    objective: float
    assignment: Indices


@dataclass(frozen=True, eq=False)
class Result:
    """The answer of `solve`. Costs and bounds are in the problem's own sense.

    ``print(result)`` shows the assignment by name, and says what is proved.

    Attributes
    ----------
    problem
        The problem that was solved.
    status
        What is known: "optimal", "feasible" (an assignment that is not proved best),
        "infeasible", or "unknown" (no assignment yet).
    stop_reason
        Why the run ended: "completed", "time_limit", "node_limit", "gap_limit",
        "iteration_limit", "interrupted", "precision" or "worker_failure". In a progress report
        it is "running".
    objective
        The cost of ``assignment``, recomputed from the problem's data. None if there is none.
    bound
        No assignment is better than this, however the run ended. None if the problem is
        infeasible.
    assignment
        The 0-based location of each facility, like SciPy's ``col_ind``. None if none was found.
        `named_assignment` has it by name.
    nodes
        How many nodes were bounded, including those before a checkpoint. None if a MILP solver
        does not say.
    seconds
        The wall-clock time of the run.
    method, engine
        The bound and the engine that ran, or the MILP and its solver.
    share_done
        A rough estimate of how much of the search is done, from 0 to 1.
    proof
        The proof file. None if none was asked for, or if it could not be written.
    unverified_bound
        The name of your own bound or MILP, if ``status`` and ``bound`` rest on one.
    alternatives
        With ``best=k``, the best assignments in order, each as ``(objective, assignment)``. If
        the status is "optimal", any assignment that beats the last is listed, or is symmetric to
        one that is listed.

    Examples
    --------
    >>> import qapmodels as qm
    >>> print(qm.solve("data/clinic.json"))  # doctest: +ELLIPSIS
    Facility    Location
    Reception   A1
    Triage      A2
    ...
    Optimal: cost 3381. Bound: no assignment has a cost below 3381, so the gap is 0%.
    ...
    """

    problem: Problem = field(repr=False)
    status: Status
    stop_reason: StopReason
    objective: float | None
    bound: float | None
    assignment: Indices | None
    nodes: int | None
    seconds: float
    method: str
    engine: str
    share_done: float | None = None
    proof: Path | None = None
    unverified_bound: str | None = None
    alternatives: tuple[Alternative, ...] | None = None
    _seconds_left: float = field(default=math.inf, repr=False)

    @property
    def gap(self) -> float | None:
        """The distance from objective to bound, as a share of the objective."""
        if self.objective is None or self.bound is None:
            return None
        return relative_gap(self.objective, self.bound)

    @property
    def named_assignment(self) -> dict[str, str] | None:
        """The assignment as facility name -> location name."""
        return None if self.assignment is None else self.problem.named(self.assignment)

    @property
    def sequence(self) -> list[str] | None:
        """The facilities' names in the order of their locations: for a TSP, the tour."""
        if self.assignment is None:
            return None
        return [self.problem.facilities[i] for i in self.problem.sequence(self.assignment)]

    @property
    def changes(self) -> Changes | None:
        """With a current layout: its cost, the saving, and who moves where."""
        return changes_by(self.problem, self.assignment)

    @cached_property
    def explanation(self) -> str | None:
        """For an infeasible problem, the fewest rules that make it so, as far as time allows."""
        if self.status != "infeasible":
            return None
        cause = explain_infeasibility(self.problem, self._seconds_left)
        return cause or "the model's own rows admit no assignment"

    def to_dict(self) -> dict[str, object]:
        """Return the document that ``solve --json`` prints."""
        order = "tour" if self.problem.kind == "tsp" else "sequence"
        listed = [
            {"objective": objective, "assignment": self.problem.named(assignment)}
            for objective, assignment in self.alternatives or ()
        ]
        return {
            "status": self.status,
            "stop_reason": self.stop_reason,
            "objective": self.objective,
            "bound": self.bound,
            "gap": self.gap,
            "nodes": self.nodes,
            "seconds": self.seconds,
            "method": self.method,
            "engine": self.engine,
            "assignment": self.named_assignment,
            "explanation": self.explanation,
            "unverified_bound": self.unverified_bound,
            "proof": self.proof and str(self.proof),
            **({} if self.problem.kind == "qap" else {order: self.sequence}),
            **({} if self.alternatives is None else {"alternatives": listed}),
            **({} if self.assignment is None else layout_keys(self.problem, self.assignment)),
        }


def layout_keys(problem: Problem, assignment: Indices) -> dict[str, object]:
    """Return the keys of a document that only some problems have."""
    changes, once = changes_by(problem, assignment), cost_with_pairs_once(problem, assignment)
    keys = {"objective_pairs_once": once, "current": changes and changes.to_dict()}
    return {key: value for key, value in keys.items() if value is not None}


def result_of(problem: Problem, run: SearchStatus, method: Method, deadline: Deadline) -> Result:
    """Translate the state of the minimization to the user's problem, through the gate.

    Every result is made here, and nothing changes it afterwards.
    """
    is_proved, assignment, cost = run.stop_reason == "completed", None, math.inf
    if run.assignment is not None:
        assignment = problem.from_square(run.assignment)
        cost = gate.checked_cost(problem, assignment)
    alternatives = None if run.pool is None else _alternatives(problem, run.pool)
    known = [cost, *(problem.sign * other.objective for other in alternatives or ())]
    if not method.unverified:  # a user's rows may cut off what the problem allows
        known += _costs_known_beforehand(problem, run)
    gate.check_bound(problem, run.bound, known)
    if is_proved:
        gate.check_closed_gap(problem, run.bound, cost)

    status: Status
    if assignment is None:
        status = "infeasible" if is_proved else "unknown"
    else:
        status = "optimal" if is_proved else "feasible"
    return Result(
        problem,
        status,
        run.stop_reason,
        _in_own_sense(problem, cost),
        _in_own_sense(problem, cost if is_proved else min(run.bound, cost)),
        assignment,
        run.nodes,
        deadline.elapsed,
        run.replaced_by or method.name,
        method.engine,
        run.share_done,
        run.proof,
        method.unverified,
        alternatives,
        deadline.remaining,
    )


def _alternatives(
    problem: Problem, pool: Iterable[tuple[float, Indices]]
) -> tuple[Alternative, ...]:
    alternatives = []
    for claimed, assignment in pool:
        layout = problem.from_square(assignment)
        cost = gate.checked_cost(problem, layout, claimed)
        alternatives.append(Alternative(problem.sign * cost + 0.0, layout))
    return tuple(alternatives)


def _costs_known_beforehand(problem: Problem, run: SearchStatus) -> list[float]:
    """Return the cost of the current layout, and that of one which refutes "infeasible"."""
    layouts = []
    if problem.current is not None and not broken_rules(problem, problem.current):
        layouts.append(np.array(problem.current))
    if run.bound == math.inf and problem.square.any_permutation is not None:
        layouts.append(problem.from_square(problem.square.any_permutation))
    return [gate.checked_cost(problem, layout) for layout in layouts]


def _in_own_sense(problem: Problem, cost: float) -> float | None:
    return None if math.isinf(cost) else problem.sign * cost + 0.0

"""Bounds on a whole problem."""

import math
from collections.abc import Mapping, Sequence
from contextlib import nullcontext
from dataclasses import dataclass, field

from qapmodels.basics.notices import notices
from qapmodels.problem import Problem
from qapmodels.problem.square.subproblem import Subproblem
from qapmodels.solvers.bounds.picard_queyranne.charging import CostTables
from qapmodels.solvers.bounds.protocol import Certificate, PenaltyStep, Request
from qapmodels.solvers.bounds.registry import (
    BoundKind,
    find_bound,
    naming_nodes,
)
from qapmodels.solvers.engines.loading import load_bound, load_cost_tables
from qapmodels.solvers.parameters import parameters
from qapmodels.solvers.results import gate
from qapmodels.solvers.runtime.deadline import Deadline, interruptible
from qapmodels.solvers.runtime.processors import one_blas_thread


@dataclass(frozen=True)
class RootBound:
    """A bound on every assignment: a lower one, or an upper one when maximizing.

    Attributes
    ----------
    value
        Not rounded. It is infinite if the rules admit no assignment.
    seconds, engine
        How long it took, and what computed it.
    steps
        For a TDTSP bound: each set of penalties that it tried, by facility index, with the shortest
        path under them and its bound. They are for the minimization.
    certificate
        For a DNN bound: the multipliers from which it can be derived again.
    unverified_bound
        The name of a user's own bound, which nothing has checked.
    """

    value: float
    seconds: float
    engine: str
    steps: Sequence[PenaltyStep] = field(default=(), repr=False)
    certificate: Certificate | None = field(default=None, repr=False)
    unverified_bound: str | None = None

    def to_dict(self, problem: Problem) -> dict[str, object]:
        """Return the entry that ``bounds --json`` prints."""
        steps = [problem.sign * step.value for step in self.steps]
        entry = {"value": self.value, "seconds": self.seconds, "engine": self.engine}
        more = {"steps": steps, "unverified_bound": self.unverified_bound}
        return entry | {key: value for key, value in more.items() if value}


def root_bound(
    problem: Problem,
    kind: BoundKind,
    engine: str,
    penalties: str | Mapping[int, float] | None,
    time_limit: float | None = None,
) -> RootBound:
    """Compute one bound, or raise `TimeUpError`. Given penalties are by the index of a facility."""
    root, name = problem.root, find_bound(kind, problem.root).name
    if not root.feasible:
        return RootBound(problem.sign * math.inf, 0.0, engine)
    if penalties is None and kind.has_network:
        is_small = root.size <= parameters().auto.largest_for_dual_penalties
        penalties = "duals" if is_small else "subgradient"
        if penalties != "duals":
            notices.info("%s: at this size, penalties are by subgradient steps", name)

    if engine == "compiled":
        from qapmodels.solvers.engines.compiled.loading import load_kernel

        load_kernel(kind.kernels[-1])  # while Ctrl-C still has its usual effect
    blas = one_blas_thread if kind.solves_dnn or kind.is_spectral else nullcontext
    steps: Sequence[PenaltyStep]
    certificate = None
    if kind.has_network and isinstance(penalties, Mapping):
        with interruptible():
            deadline = Deadline(time_limit)
            steps = [_at_penalties(root, load_cost_tables(kind, engine), penalties, deadline)]
        value = steps[0].value
    elif engine == "pyomo" or (kind.has_network and penalties == "duals"):
        method = penalties if isinstance(penalties, str) else "duals"
        bound = load_bound(kind, engine, problem)
        with interruptible(), blas(), naming_nodes(problem):
            deadline = Deadline(time_limit)
            relaxation = bound.relax(root, Request(deadline, penalties=method))
        value, steps, certificate = relaxation.value, relaxation.steps, relaxation.certificate
    else:
        from qapmodels.solvers.engines.compiled.root_bounds import compiled_bound

        with interruptible(), blas():
            deadline = Deadline(time_limit)
            value, steps, certificate = compiled_bound(root, kind, deadline)
    assert root.any_permutation is not None
    if not kind.is_users:
        gate.check_bound(
            problem, value - problem.precision.noise, [root.cost(root.any_permutation)]
        )
    value, unverified = problem.sign * value + 0.0, name if kind.is_users else None
    engine = "numpy" if kind.is_spectral else engine
    return RootBound(value, deadline.elapsed, engine, steps, certificate, unverified)


def _at_penalties(
    root: Subproblem, tables: CostTables, penalties: Mapping[int, float], deadline: Deadline
) -> PenaltyStep:
    from qapmodels.solvers.bounds.picard_queyranne.network import build_network, shortest_paths

    network = build_network(root, *tables.arcs(root, deadline))
    value, path = min(shortest_paths(network, penalties).values())
    return PenaltyStep(penalties, path, value)

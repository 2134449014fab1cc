"""Bounds on a whole problem."""

import math
from collections.abc import Iterable, Sequence
from contextlib import nullcontext
from dataclasses import dataclass, field

from qapmodels.basics.errors import require_choice
from qapmodels.basics.notices import notices
from qapmodels.problem import Problem
from qapmodels.problem.square.subproblem import Subproblem
from qapmodels.solvers.bounds.protocol import Certificate, PenaltyStep, Request
from qapmodels.solvers.bounds.registry import (
    BOUNDS,
    LAP,
    BoundChoice,
    BoundKind,
    default_bounds,
    find_bound,
    find_bounds,
    naming_nodes,
)
from qapmodels.solvers.engines.loading import load_bound
from qapmodels.solvers.parameters import parameters
from qapmodels.solvers.results import gate
from qapmodels.solvers.runtime.deadline import Deadline, TimeUpError, interruptible
from qapmodels.solvers.runtime.processors import one_blas_thread
from qapmodels.solvers.search.options import PENALTIES
from qapmodels.solvers.strategy.auto import engine_for


@dataclass(frozen=True)
class RootBound:
    """A bound on every assignment: a lower one, or an upper one when maximizing.

    Attributes
    ----------
    value
        Unrounded. It is infinite if the fixed and forbidden pairs admit no assignment.
    steps
        The penalties that a TDTSP bound tried, for the minimization.
    certificate
        The multiplier of a DNN bound.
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


def bounds(
    problem: Problem,
    names: BoundChoice | Iterable[BoundChoice] | None = None,
    *,
    engine: str | None = None,
    penalties: str | None = None,
) -> dict[str, RootBound]:
    """Compute root bounds, with the locations in the problem's own order.

    Parameters
    ----------
    names
        The bounds, as `solve` takes them. The default is all that suit the problem's size.
    engine
        "compiled" or "pyomo". The default is that of `solve`.
    penalties
        "duals" gives a TDTSP bound at its best penalties; "subgradient" approaches them in steps,
        and is the default past 32 facilities.
    """
    require_choice("kind of penalties", penalties or "duals", PENALTIES)
    root = problem.root
    kinds = find_bounds(names or _suitable(root, engine), root)
    try:
        return {
            kind.name: root_bound(problem, kind, engine_for(root, kind, engine), penalties)
            for kind in kinds
        }
    except TimeUpError:
        raise KeyboardInterrupt from None


def _suitable(root: Subproblem, engine: str | None) -> list[BoundKind]:
    """Return the bounds of a default search, and the quick ones that are only good at the root."""
    quick = [kind for kind in BOUNDS.values() if kind.is_quick_at_root and kind.applies_to(root)]
    return [*default_bounds(root, engine_for(root, LAP, engine)), *quick]


def root_bound(
    problem: Problem,
    kind: BoundKind,
    engine: str,
    penalties: str | None,
    time_limit: float | None = None,
) -> RootBound:
    """Compute one bound, or raise `TimeUpError`."""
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
    if engine == "pyomo" or (kind.has_network and penalties == "duals"):
        bound = load_bound(kind, engine)
        with interruptible(), blas(), naming_nodes(problem):
            deadline = Deadline(time_limit)
            relaxation = bound.relax(root, Request(deadline, penalties=penalties or "duals"))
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

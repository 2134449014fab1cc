"""The engine that dives through many nodes in compiled code."""

import threading

from qapmodels.solvers.engines.compiled.diver import Diver, KernelProblem
from qapmodels.solvers.engines.compiled.symmetry import Symmetry, find_symmetries
from qapmodels.solvers.engines.compiled.workspace import new_dominance
from qapmodels.solvers.kernels.common.state import ABORT, YIELD
from qapmodels.solvers.runtime.deadline import Deadline
from qapmodels.solvers.search.engine import Recall
from qapmodels.solvers.search.plan import SearchPlan

_REQUESTS = {Recall.NONE: 0, Recall.SOON: YIELD, Recall.NOW: ABORT}


class CompiledEngine:
    """Gives each thread a `Diver` of its own. ``request`` is how they are all recalled."""

    def __init__(self, plan: SearchPlan, threads: int, deadline: Deadline) -> None:
        kind, symmetries = plan.bound, _usable_symmetries(plan, deadline)
        assert kind.dive_kernel is not None
        self._plan = plan
        self._problem = KernelProblem.of(plan.root, kind.dive_kernel, kind.charging, symmetries)
        self._table_megabytes = plan.options.dominance_megabytes / threads
        self._own = threading.local()
        self.request = self._problem.request

    def recall(self, urgency: Recall) -> None:
        self.request[0] = _REQUESTS[urgency]

    def forget_dominance(self) -> None:
        if hasattr(self._own, "table"):
            self._own.table.entries.fill(0)

    def diver(self) -> Diver:
        """Return the calling thread's diver."""
        plan, own = self._plan, self._own
        if not hasattr(own, "diver"):
            own.table = new_dominance(plan.root.size, plan.dominance, self._table_megabytes)
            own.diver = Diver(
                self._problem,
                plan.precision.margin,
                own.table,
                tracing=plan.tracing,
                collects=plan.collects,
                integers=plan.proof.integers if plan.proof else None,
            )
        diver: Diver = own.diver
        return diver


def _usable_symmetries(plan: SearchPlan, deadline: Deadline) -> tuple[Symmetry, Symmetry] | None:
    if plan.proof is None:
        return find_symmetries(plan.root, deadline)
    if plan.proof.is_linear:
        return None
    return find_symmetries(plan.proof.root_for_symmetries, deadline)

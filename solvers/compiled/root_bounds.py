"""Charges and root bounds by the kernels."""

import math
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass

from qapmodels.basics.arrays import Floats
from qapmodels.problem.charging import Charging
from qapmodels.problem.subproblem import Subproblem
from qapmodels.solvers.bounds import BoundKind
from qapmodels.solvers.bounds.dnn.lifting import Lifting, Roles
from qapmodels.solvers.bounds.dnn.rounds import DnnRounds
from qapmodels.solvers.bounds.protocol import Certificate, PenaltyStep
from qapmodels.solvers.compiled.diver import Diver, KernelProblem
from qapmodels.solvers.compiled.kernels.state import ABORT, FOR_BOUND, FOR_CHARGES
from qapmodels.solvers.compiled.loading import load_kernel
from qapmodels.solvers.compiled.reading import read_bound
from qapmodels.solvers.runtime.deadline import Deadline, TimeUpError, interrupted
from qapmodels.solvers.search.nodes import Node


@dataclass(frozen=True)
class CompiledCharges:
    charging: Charging

    def placements(self, subproblem: Subproblem, deadline: Deadline) -> Floats:
        return _bound(subproblem, "lap", self.charging, FOR_CHARGES, deadline).scratch.charges.b

    def arcs(self, subproblem: Subproblem, deadline: Deadline) -> tuple[Floats, Floats]:
        charges = _bound(subproblem, "tdtsp", self.charging, FOR_CHARGES, deadline).scratch.charges
        return charges.arcs[:-1], charges.b[:, -1]


def compiled_bound(
    root: Subproblem, kind: BoundKind, deadline: Deadline
) -> tuple[float, list[PenaltyStep], Certificate | None]:
    """Return a bound that does not depend on any incumbent, with its steps or its multiplier."""
    if kind.family == "dnn":
        with deadline.paused():
            load_kernel("dnn")
        roles = Roles.of(root, cutting=kind.has_cuts)
        rounds = DnnRounds(Lifting(root, roles), read_bound)
        while not rounds.has_converged and rounds.advance(lambda: not deadline.remaining):
            pass
        if not rounds.candidates or interrupted():
            raise TimeUpError
        return (
            rounds.value,
            [],
            rounds.certificate(),
        )  # valid at any iteration, so also at a time limit
    diver = _bound(root, kind.family, kind.charging, FOR_BOUND, deadline)
    steps = []
    if paths := diver.scratch.paths:
        values = paths.values[: diver.run.control[0]["steps"]]
        steps = [
            PenaltyStep(
                dict(zip(root.facilities.tolist(), penalties.tolist(), strict=True)),
                tuple(root.placement(i, t) for t, i in enumerate(path)),
                float(value),
            )
            for penalties, path, value in zip(paths.penalties, paths.paths, values, strict=False)
        ]
    return float(diver.stack.frames[0]["bound"]), steps, None


def _bound(
    subproblem: Subproblem, family: str, charging: Charging, purpose: int, deadline: Deadline
) -> Diver:
    with deadline.paused():
        load_kernel(family)
    diver = Diver(KernelProblem.of(subproblem, family, charging))
    diver.run.control["purpose"] = purpose
    deadline.check()
    with ThreadPoolExecutor(1) as pool:  # this thread stays free to watch the clock
        running = pool.submit(diver.explore, Node((), 0.0), math.inf, nodes=1, work=0)
        while not wait([running], timeout=0.05).done:
            diver.problem.request[0] = 0 if deadline.remaining else ABORT
    running.result()
    deadline.check()
    return diver

"""The cost tables and the root bounds, computed by the kernels."""

import math
from concurrent.futures import wait
from dataclasses import dataclass

from qapmodels.basics.arrays import Floats
from qapmodels.problem.square.subproblem import Subproblem
from qapmodels.solvers.bounds.dnn.compiled_bound import compiled_lap_bound
from qapmodels.solvers.bounds.dnn.lifting import Aggregation, Lifting
from qapmodels.solvers.bounds.dnn.rounds import DnnRounds
from qapmodels.solvers.bounds.picard_queyranne.charging import Charging
from qapmodels.solvers.bounds.protocol import Certificate, PenaltyStep
from qapmodels.solvers.bounds.registry import BoundKind
from qapmodels.solvers.engines.compiled.diver import Diver, KernelProblem
from qapmodels.solvers.engines.compiled.loading import load_kernel
from qapmodels.solvers.kernels.common.state import ABORT, FOR_BOUND, FOR_COST_TABLES
from qapmodels.solvers.runtime.deadline import Deadline, TimeUpError, interrupted
from qapmodels.solvers.runtime.threads import thread_pool
from qapmodels.solvers.search.nodes import Node


@dataclass(frozen=True)
class CompiledCostTables:
    charging: Charging

    def placements(self, subproblem: Subproblem, deadline: Deadline) -> Floats:
        return _bound(subproblem, "lap", self.charging, FOR_COST_TABLES, deadline).scratch.tables.b

    def arcs(self, subproblem: Subproblem, deadline: Deadline) -> tuple[Floats, Floats]:
        tables = _bound(
            subproblem, "tdtsp", self.charging, FOR_COST_TABLES, deadline
        ).scratch.tables
        return tables.arcs[:-1], tables.b[:, -1]


def compiled_bound(
    root: Subproblem, kind: BoundKind, deadline: Deadline
) -> tuple[float, list[PenaltyStep], Certificate | None]:
    """Return a bound that does not depend on any incumbent, with its steps or its multiplier."""
    if kind.solves_dnn:
        return _by_dnn(root, kind, deadline)
    assert kind.dive_kernel is not None
    diver = _bound(root, kind.dive_kernel, kind.charging, FOR_BOUND, deadline)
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


def _by_dnn(
    root: Subproblem, kind: BoundKind, deadline: Deadline
) -> tuple[float, list[PenaltyStep], Certificate]:
    """The bound is valid at any iteration, and so also at a time limit."""
    with deadline.paused():
        load_kernel("dnn")
    rounds = DnnRounds(
        Lifting(root, Aggregation.of(root, cutting=kind.has_cuts)), compiled_lap_bound
    )
    values = list(rounds.run(lambda: not deadline.remaining))
    if not values or interrupted():
        raise TimeUpError
    return rounds.value, [], rounds.certificate()


def _bound(
    subproblem: Subproblem, kernel: str, charging: Charging, purpose: int, deadline: Deadline
) -> Diver:
    with deadline.paused():
        load_kernel(kernel)
    diver = Diver(KernelProblem.of(subproblem, kernel, charging))
    diver.run.control["purpose"] = purpose
    deadline.check()
    with thread_pool(1) as pool:  # this thread stays free to watch the clock
        running = pool.submit(diver.explore, Node((), 0.0), math.inf, nodes=1, work=0)
        while not wait([running], timeout=0.05).done:
            diver.problem.request[0] = 0 if deadline.remaining else ABORT
    running.result()
    deadline.check()
    return diver

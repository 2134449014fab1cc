"""The time and the memory that a MILP takes to build."""

import sys
from dataclasses import dataclass

from qapmodels.basics.errors import SolverError
from qapmodels.models.catalogue import Milp
from qapmodels.problem import Problem
from qapmodels.solvers.milp.run import MilpRun
from qapmodels.solvers.runtime.deadline import Deadline, TimeUpError
from qapmodels.solvers.runtime.usage import measuring, release_free_memory


@dataclass(frozen=True)
class BuildCosts:
    """The fields of a `Row` with the same names."""

    build_seconds: float | None
    build_bytes: int | None
    conversion_seconds: float


def measured_build(
    problem: Problem, milp: Milp, time_limit: float | None
) -> tuple[MilpRun, BuildCosts]:
    """Build a model. If that has imported a user's library, build it again, without that cost."""
    modules = len(sys.modules)
    built = _build(problem, milp, Deadline(time_limit))
    if milp.is_ours or len(sys.modules) == modules:
        return built
    del built
    return _build(problem, milp, Deadline(time_limit))


def _build(problem: Problem, milp: Milp, deadline: Deadline) -> tuple[MilpRun, BuildCosts]:
    release_free_memory()
    try:
        with measuring() as usage:
            run = MilpRun(problem, problem.square, milp, deadline)
    except TimeUpError:
        raise SolverError(f"its model was not built after {deadline.elapsed:.0f} s") from None
    if milp.is_ours:
        return run, BuildCosts(usage.seconds, usage.bytes, 0.0)
    intake = run.model.intake
    return run, BuildCosts(intake.build_seconds, intake.build_bytes, intake.conversion_seconds)

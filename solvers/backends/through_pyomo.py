"""Any solver that has no adapter, or only its program, through Pyomo's general interface."""

import logging
import math
from dataclasses import dataclass
from typing import Any, Self

import pyomo.environ as pyo
from pyomo.common.log import LoggingIntercept
from pyomo.opt import TerminationCondition

from qapmodels.basics.errors import InputError, SolverError
from qapmodels.models.expressions import Model
from qapmodels.models.transforms import objective_of
from qapmodels.solvers.backends.protocol import Outcome, Settings
from qapmodels.solvers.runtime.deadline import Deadline, abandonable

# The names of the time limit, gap, seed and threads, in the families whose program Pyomo runs.
_OPTIONS = {
    "cplex": ("timelimit", "mip_tolerances_mipgap", "randomseed", "threads"),
    "gurobi": ("TimeLimit", "MIPGap", "Seed", "Threads"),
}
_STOPPED = (
    TerminationCondition.maxTimeLimit,
    TerminationCondition.feasible,
    TerminationCondition.intermediateNonInteger,
    TerminationCondition.userInterrupt,
)
# Pyomo may have taken a bound from a log that has six digits.
_PRINTED = 1e-5


@dataclass(frozen=True)
class ThroughPyomo:
    name: str
    version: str
    interface: Any
    noise = 2e-7

    @classmethod
    def find(cls, name: str) -> Self:
        """Return an installed solver."""
        with LoggingIntercept(module="pyomo", level=logging.CRITICAL):
            interface = pyo.SolverFactory(name)
            if interface.available(exception_flag=False):
                return cls(name, ".".join(map(str, interface.version() or ["unknown"])), interface)
        raise InputError(
            f"there is no solver {name!r}: install its Python package, or put its program on the "
            "PATH, or use highs, which comes with this package"
        )

    def solve(self, model: Model, settings: Settings) -> Outcome:
        if settings.nodes is not None:
            raise InputError(f"a node limit cannot be passed to {self.name}")
        seconds = math.ceil(settings.seconds)
        chosen = (seconds, settings.gap, settings.seed, settings.threads)
        self.interface.options.update(zip(_OPTIONS.get(self.name, ()), chosen, strict=False))
        with LoggingIntercept(module="pyomo", level=logging.CRITICAL):
            try:
                with abandonable(Deadline(seconds + 1)):  # which also kills the solver's process
                    results = self.interface.solve(model, timelimit=seconds, load_solutions=False)
            except Exception as error:  # each interface has its own, for a licence's limits too
                if not settings.deadline.remaining:  # Pyomo kills a solver that overruns its time
                    return Outcome("deadline")
                raise SolverError(f"{self.name}: {' '.join(str(error).split())}") from None
            return self._outcome(model, results, settings)

    def _outcome(self, model: Model, results: Any, settings: Settings) -> Outcome:
        ending, in_time = results.solver.termination_condition, settings.deadline.remaining > 0
        tree = results.solver.statistics.branch_and_bound
        nodes = int(_number(tree.number_of_created_subproblems, otherwise=0)) or None
        if ending == TerminationCondition.infeasible and in_time:
            return Outcome("finished", None, math.inf, nodes)
        finished = ending == TerminationCondition.optimal
        if in_time and not (finished or ending in _STOPPED):
            raise SolverError(f"{self.name} ended {model.name} as {ending}")
        bound = _number(results.problem.lower_bound, otherwise=-math.inf)
        bound -= _PRINTED * abs(bound)
        objective = None
        if len(results.solution) and ending != TerminationCondition.intermediateNonInteger:
            model.solutions.load_from(results, default_variable_value=0)
            objective = pyo.value(objective_of(model))
            # "Optimal" means this only where we have set the gap ourselves.
            if finished and self.name in _OPTIONS and settings.gap == 0:
                bound = objective
        return Outcome("finished" if finished else "deadline", objective, bound, nodes)


def _number(reported: object, otherwise: float) -> float:
    """Pyomo passes on what it parsed from a log: a number, its text, or a placeholder."""
    try:
        number = float(str(reported))
    except ValueError:
        return otherwise
    return number if math.isfinite(number) else otherwise

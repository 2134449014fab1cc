"""HiGHS, on a Pyomo model."""

import logging
import math
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, nullcontext
from importlib.metadata import version
from typing import Any

import numpy as np
import pyomo.environ as pyo
from highspy import HighsModelStatus, HighsStatus, SolutionStatus
from pyomo.contrib.solver.solvers.highs import Highs

from qapmodels.basics.arrays import Floats, Indices
from qapmodels.basics.errors import SolverError
from qapmodels.models.expressions import Model
from qapmodels.solvers.backends.protocol import Ending, Outcome, Settings
from qapmodels.solvers.backends.watching import watch
from qapmodels.solvers.runtime.deadline import Deadline, TimeUpError, abandonable, interrupted

# HiGHS's tolerances are absolute, about 1e-7. With the largest cost scaled to this power of two,
# they fall to about 1e-13 of it, and the scaling itself is exact.
_LARGEST_COST_EXPONENT = 20

# The default relative gap of 1e-4 would call a worse assignment optimal above a cost of 10,000.
_EXACT = {"output_flag": False, "mip_rel_gap": 0.0, "mip_abs_gap": 0.0}


_LONG_RUN_VARIABLES = 1000

_ENDINGS: dict[HighsModelStatus, Ending] = {
    HighsModelStatus.kOptimal: "finished",
    HighsModelStatus.kTimeLimit: "deadline",
    HighsModelStatus.kSolutionLimit: "node_limit",
}

_MILP_OPTIONS = {
    # By simplex, the root LP of Adams-Johnson takes many times as long.
    "mip_lp_solver": "ipm",
    # The LPs are large and degenerate, so each of these costs more time than it saves.
    "presolve": "off",
    "mip_allow_cut_separation_at_nodes": False,
    "mip_find_analytic_centre": False,
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_pscost_minreliable": 0,
}

# Pyomo reports the effects of an interrupt as errors, but they are expected here.
for _name in (Highs.__module__, "pyomo.core"):
    logging.getLogger(_name).addFilter(
        lambda _: not (interrupted() or isinstance(sys.exception(), TimeUpError))
    )


def cost_unit(costs: Floats) -> float:
    """Return the power of two by which to divide costs, so that they suit HiGHS's tolerances."""
    _, exponent = math.frexp(np.abs(costs).max(initial=0.0))
    return 2.0 ** (exponent - _LARGEST_COST_EXPONENT)


def set_options(highs: Any, options: Mapping[str, object]) -> None:
    for name, value in options.items():
        if highs.setOptionValue(name, value) != HighsStatus.kOk:
            raise SolverError(f"HiGHS rejects the option {name} = {value!r}")


def limit_time(highs: Any, deadline: Deadline) -> None:
    # HiGHS counts the time of all solves on one object together.
    highs.setOptionValue("time_limit", highs.getRunTime() + deadline.remaining)


def _node_count(counted: int, bound: float) -> int | None:
    """HiGHS counts -1 for an LP, and 0 if it ends within the root. A bound shows that it began."""
    if counted == 0 and bound > -math.inf:
        return 1
    return counted if counted > 0 else None


class HighsBackend:
    """HiGHS on a whole MILP, or on its relaxation."""

    noise = 1e-11
    version = version("highspy")

    def solve(self, model: Model, settings: Settings) -> Outcome:
        is_milp = any(v.is_integer() for v in model.component_data_objects(pyo.Var))
        options: dict[str, object] = dict(_MILP_OPTIONS) if is_milp else {"solver": "ipm"}
        options |= {"mip_rel_gap": float(settings.gap), "random_seed": settings.seed}
        options["threads"] = settings.threads
        if settings.nodes is not None:
            options["mip_max_nodes"] = settings.nodes
        solver = Solver(model, options, settings.deadline, rescale=False)

        def loaded(outcome: Outcome) -> Outcome:
            if outcome.objective is not None:
                solver.load(model.x.values() if is_milp else model.component_data_objects(pyo.Var))
            return outcome

        return loaded(solver.solve(settings.deadline, lambda now: settings.progress(loaded(now))))


class Solver:
    """HiGHS, attached to one model. Between solves, only mutable parameters may change.

    Parameters
    ----------
    deadline
        For handing a large model over.
    rescale
        Whether HiGHS sees the objective scaled to suit its tolerances. Results never are.
    """

    def __init__(
        self,
        model: Model,
        options: Mapping[str, object] | None = None,
        deadline: Deadline | None = None,
        *,
        rescale: bool = True,
    ) -> None:
        self.model = model
        self._rescale = rescale
        self._unit = 1.0
        self._interface = Highs()
        for check in (updates := self._interface.config.auto_updates):
            updates[check] = False
        options = {**_EXACT, **(options or {})}
        is_large = "ipm" in options.values() and model.nvariables() > _LONG_RUN_VARIABLES
        # HiGHS keeps a scheduler for each thread that calls it, and refuses to change its size.
        # A detached run has a new thread, so it can have any number.
        is_long = is_large or "mip_lp_solver" in options or "threads" in options
        with abandonable(deadline or Deadline()) if is_long else nullcontext():
            self._interface.set_instance(model)

        # Pyomo translates the model. Its own solve can be neither cancelled nor quick, and does not
        # tell of a rejected option, so reach past it.
        self._highs = highs = self._interface._solver_model
        self._detached = _DetachedRun(highs) if is_long else None
        self._primal: Floats = np.zeros(0)
        self._dual: Floats = np.zeros(0)
        if not is_long:
            for poll in (highs.cbSimplexInterrupt, highs.cbIpmInterrupt, highs.cbMipInterrupt):
                poll.subscribe(lambda event: event.interrupt(interrupted()))
        set_options(highs, options)

    def solve(
        self, deadline: Deadline, progress: Callable[[Outcome], None] = lambda _: None
    ) -> Outcome:
        """Solve within the deadline."""
        self._interface.update_parameters()
        # From the last basis, the choice among tied optima would depend on earlier solves.
        self._highs.clearSolver()
        limit_time(self._highs, deadline)
        try:
            with self._scaled_objective():
                if self._detached:
                    self._detached.run(Settings(deadline, progress=progress), self._so_far)
                else:
                    self._highs.run()
                return self._outcome(deadline)
        except TimeUpError:
            return self._so_far()

    def _so_far(self) -> Outcome:
        run = self._detached
        assert run is not None
        value, self._primal = run.best
        objective = None if value is None else self._unit * value
        return Outcome(
            "deadline", objective, self._unit * run.bound, _node_count(run.nodes, run.bound)
        )

    def _outcome(self, deadline: Deadline) -> Outcome:
        status, info = self._highs.getModelStatus(), self._highs.getInfo()
        solution = self._highs.getSolution()
        self._primal, self._dual = np.array(solution.col_value), np.array(solution.row_dual)
        nodes = _node_count(info.mip_node_count, info.mip_dual_bound)
        if status == HighsModelStatus.kInfeasible:
            return Outcome("finished", None, math.inf, nodes)
        ending = _ENDINGS.get(status, None if deadline.remaining else "deadline")
        if ending is None:
            cause = self._highs.modelStatusToString(status).lower()
            raise SolverError(f"HiGHS ended {self.model.name} as {cause}")
        is_feasible = info.primal_solution_status == SolutionStatus.kSolutionStatusFeasible
        objective = self._unit * info.objective_function_value if is_feasible else None
        if info.mip_node_count >= 0:
            return Outcome(ending, objective, self._unit * info.mip_dual_bound, nodes)
        if ending == "finished" and objective is not None:  # an LP
            return Outcome(ending, objective, objective)
        return Outcome(ending, objective)

    @contextmanager
    def _scaled_objective(self) -> Iterator[None]:
        # HiGHS's own `user_objective_scale` checks the answer against the unscaled tolerances.
        highs = self._highs
        columns = np.arange(highs.getNumCol(), dtype=np.int32)
        costs, offset = highs.getCols(len(columns), columns)[2], highs.getObjectiveOffset()[1]
        if self._rescale:
            self._unit = cost_unit(costs)

        def set_objective(unit: float) -> None:
            highs.changeColsCost(len(columns), columns, costs / unit)
            highs.changeObjectiveOffset(offset / unit)

        set_objective(self._unit)
        yield
        set_objective(1.0)  # not after an error: HiGHS may still be running

    def optimum(self, deadline: Deadline) -> float:
        """Return the optimum of a feasible model, or raise `TimeUpError`."""
        outcome = self.solve(deadline)
        if not outcome.finished:
            raise TimeUpError
        if outcome.objective is None:
            raise SolverError(f"HiGHS calls {self.model.name} infeasible, which it is not")
        return outcome.objective

    def values(self, variables: Iterable[Any]) -> Floats:
        """Return the values of variables in the last solution."""
        return self._primal[self.columns(variables)]

    def load(self, variables: Iterable[Any]) -> None:
        """Give variables their values in the last solution."""
        column_of = self._interface._pyomo_var_to_solver_var_map
        for variable in variables:
            if id(variable) in column_of and not variable.fixed:
                variable.set_value(self._primal.item(column_of[id(variable)]), skip_validation=True)

    def duals(self, constraints: Iterable[Any]) -> Floats:
        """Return the duals of constraints in the last solution."""
        return self._unit * self._dual[self.rows(constraints)]

    def columns(self, variables: Iterable[Any]) -> Indices:
        """Return the positions of variables in HiGHS's matrix."""
        column_of = self._interface._pyomo_var_to_solver_var_map
        return np.array([column_of[id(variable)] for variable in variables], dtype=np.int64)

    def rows(self, constraints: Iterable[Any]) -> Indices:
        """Return the positions of constraints in HiGHS's matrix."""
        row_of = self._interface._pyomo_con_to_solver_con_map
        return np.array([row_of[constraint] for constraint in constraints], dtype=np.int64)

    def columnwise_lp(self) -> Any:
        """Return a copy of the model as HiGHS holds it."""
        self._highs.ensureColwise()
        return self._highs.getLp()


class _DetachedRun:
    """Runs HiGHS aside, and keeps what its callbacks report.

    HiGHS does not poll during the interior-point solve at a MILP's root, which can take minutes.
    A caller that leaves it behind still has what it had found by then.
    """

    def __init__(self, highs: Any) -> None:
        self._run = highs.run
        self._cancelled = False
        self.best: tuple[float | None, Floats] = None, np.zeros(0)
        self.bound, self.nodes = -math.inf, 0
        highs.cbMipImprovingSolution.subscribe(self._keep_solution)
        highs.cbMipInterrupt.subscribe(self._keep_bound)
        for poll in (highs.cbSimplexInterrupt, highs.cbIpmInterrupt, highs.cbMipInterrupt):
            poll.subscribe(lambda event: event.interrupt(self._cancelled))

    def run(self, settings: Settings, so_far: Callable[[], Outcome]) -> None:
        watch(self._run, self._cancel, settings, so_far)

    def _cancel(self) -> None:
        self._cancelled = True

    def _keep_solution(self, event: Any) -> None:
        if not self._cancelled:
            found = event.data_out
            self.best = found.objective_function_value, np.array(found.mip_solution)

    def _keep_bound(self, event: Any) -> None:
        self.bound, self.nodes = event.data_out.mip_dual_bound, event.data_out.mip_node_count

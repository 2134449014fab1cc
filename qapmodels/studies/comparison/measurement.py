"""Measure one run, stage by stage."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import asdict, replace
from functools import cache
from typing import Any

from qapmodels.basics.errors import (
    InputError,
    NotApplicableError,
    SolverError,
    UnreadableModelError,
)
from qapmodels.basics.users_code import describe_error
from qapmodels.models.catalogue import DEFAULT_MILP, MILPS, Milp
from qapmodels.models.transforms import shuffle_rows, size_of
from qapmodels.problem import Problem
from qapmodels.problem.generators import generate
from qapmodels.solvers.backends import find_backend
from qapmodels.solvers.bounds.registry import LAP, BoundKind
from qapmodels.solvers.engines.loading import load_bound
from qapmodels.solvers.milp.conditioning import needs_centring
from qapmodels.solvers.milp.run import MilpRun, solve_milp
from qapmodels.solvers.results.feasibility import decide_feasibility
from qapmodels.solvers.results.result import Result, result_of
from qapmodels.solvers.results.status import Method
from qapmodels.solvers.root_bounds import root_bound
from qapmodels.solvers.runtime.deadline import Deadline, TimeUpError
from qapmodels.solvers.runtime.limits import Limits
from qapmodels.solvers.solve import solve
from qapmodels.solvers.strategy.auto import choose_engine
from qapmodels.studies.comparison.build_costs import measured_build
from qapmodels.studies.comparison.row import Row
from qapmodels.studies.comparison.runs import Conditions, Run, relabelled, unsettled

Measures = dict[str, Any]

# A bound's LP is built only to be measured, which is not worth minutes. The DNN has none.
_LARGEST_MEASURED_LP = 30
LEAST_BUILD_SECONDS = 5.0
"""A model has the time limit to be built in, or this if it is more."""


def measure(run: Run) -> Row:
    *_, row = growing_row(run)
    return row


def growing_row(run: Run) -> Iterator[Row]:
    """Yield the row when its clocks start, and after each stage. A failure keeps the earlier."""
    row, method = run.blank_row, run.method
    # A user's rows may refer to indices, so their model is shuffled in place of the problem.
    keeps_indices = not method.is_ours if isinstance(method, Milp) else bool(method.whole_model)
    try:
        run = replace(run, problem=relabelled(run.problem, 0 if keeps_indices else run.seed))
        # In another order, the rules have to be settled anew.
        if not decide_feasibility(run.problem, Deadline(run.conditions.limits.time)):
            yield unsettled(row)
            return
        if not run.problem.root.feasible:
            yield replace(row, status="infeasible")
            return
        for measures in _milp(run, method) if isinstance(method, Milp) else _search(run, method):
            yield (row := replace(row, **measures))
    except TimeUpError:
        yield replace(row, status="time_limit")
    except NotApplicableError as error:
        yield replace(row, status="not_applicable", note=str(error))
    except UnreadableModelError as error:
        yield replace(row, status="unreadable", error=str(error))
    except Exception as error:  # a user's builder can raise anything
        ours = isinstance(error, InputError | SolverError)
        yield replace(row, error=str(error) if ours else describe_error(error))


def _milp(run: Run, milp: Milp) -> Iterator[Measures]:
    """Measure the model that `export` writes."""
    problem, solver, limits = run.problem, run.solver or "highs", run.conditions.limits
    backend, square = find_backend(solver), problem.square
    _warm_up_milp(milp.chosen_for(square).name if milp.is_ours else DEFAULT_MILP, solver)
    yield {"engine": solver}

    build_limit = None if limits.time is None else max(limits.time, LEAST_BUILD_SECONDS)
    built, costs = measured_build(problem, milp, build_limit)
    yield asdict(costs)
    if not milp.is_ours:
        yield {"note": "; ".join([str(run.blank_row.note), *built.model.intake.findings])}
    yield asdict(size_of(built.model))
    if run.seed and not milp.is_ours:
        shuffle_rows(built.model, run.seed)

    deadline = Deadline(limits.time)
    if relaxed := built.solve_relaxation(backend, deadline, run.threads):
        yield {"root_bound": problem.sign * relaxed[0] + 0.0, "root_seconds": deadline.elapsed}

    deadline = Deadline(limits.time)
    if needs_centring(square, problem.precision):  # the solve needs a model of its own
        status = solve_milp(
            problem, square, milp, backend, limits, deadline, run.seed, threads=run.threads
        )
    else:
        status = built.solve(backend, limits, deadline, run.seed, threads=run.threads)
    unverified = None if milp.is_ours else milp.name
    yield _ending(result_of(problem, status, Method(milp.name, solver, unverified), deadline))


def _search(run: Run, kind: BoundKind) -> Iterator[Measures]:
    problem, conditions = run.problem, run.conditions
    engine = choose_engine(problem.root, kind, conditions.engine, conditions.options)
    _warm_up_search(LAP if kind.is_users else kind, engine, conditions)
    yield {"engine": engine}

    limit = conditions.limits.time
    with suppress(TimeUpError):
        root = root_bound(problem, kind, engine, conditions.options.penalties, limit)
        yield {"root_bound": root.value, "root_seconds": root.seconds}
        if problem.root.size <= _LARGEST_MEASURED_LP and root.certificate is None:
            bound, deadline = load_bound(kind, engine, problem), Deadline(limit)
            if (model := bound.model(problem.root, deadline)) is not None:
                yield {"build_seconds": deadline.elapsed, **asdict(size_of(model))}

    chosen: Measures = {
        "workers": run.threads,
        "seed": run.seed,
        "options": conditions.options,
    }
    yield _ending(solve(problem, bound=kind, engine=engine, time_limit=limit, **chosen))


@cache
def _warm_up_milp(name: str, solver: str) -> None:
    """Imports and first calls are no part of a method's time."""
    problem, backend = _tiny(), find_backend(solver)
    built = MilpRun(problem, problem.square, MILPS[name], Deadline())
    built.solve_relaxation(backend, Deadline())
    built.solve(backend, Limits(), Deadline(), seed=0)


@cache
def _warm_up_search(kind: BoundKind, engine: str, conditions: Conditions) -> None:
    root_bound(_tiny(), kind, engine, conditions.options.penalties)
    options = replace(conditions.options, dominance=None)
    solve(_tiny(), bound=kind, engine=engine, workers=1, options=options)


def _tiny() -> Problem:
    return generate("grid", 3)


def _ending(result: Result) -> Measures:
    return {
        "engine": result.engine,
        "solve_seconds": result.seconds,
        "nodes": result.nodes,
        "status": result.status if result.stop_reason == "completed" else result.stop_reason,
        "objective": result.objective,
        "bound": result.bound,
        "final_gap": result.gap,
    }

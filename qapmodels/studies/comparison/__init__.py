"""Formulations and bounds side by side."""

import os
import platform
from collections.abc import Callable, Container, Iterable, Iterator, Mapping, Sequence
from dataclasses import asdict, replace
from functools import partial
from importlib.metadata import version
from typing import TypeVar

from qapmodels.basics.errors import InputError, WorkerError
from qapmodels.basics.notices import notices
from qapmodels.models.catalogue import MILPS, Milp, MilpChoice, find_milp, is_model
from qapmodels.problem import Problem
from qapmodels.solvers.backends import find_backend
from qapmodels.solvers.bounds.registry import USUAL_BOUNDS, BoundChoice, BoundKind, find_bounds
from qapmodels.solvers.results.feasibility import decide_feasibility
from qapmodels.solvers.runtime.cluster import Scheduler, spread
from qapmodels.solvers.runtime.deadline import Deadline, interrupted, interruptible
from qapmodels.solvers.runtime.limits import Limits
from qapmodels.solvers.runtime.processors import count_workers, threads_per_job
from qapmodels.solvers.search.options import SearchOptions
from qapmodels.solvers.strategy.compatibility import check_options, given_search_options
from qapmodels.studies.comparison.contradictions import find_contradictions
from qapmodels.studies.comparison.results import Comparison, beside_the_best
from qapmodels.studies.comparison.row import Row
from qapmodels.studies.comparison.runs import Conditions, Run, unsettled

DEFAULT_TIME_LIMIT = 60.0

_Value = TypeVar("_Value")


def compare(
    problems: Problem | Iterable[Problem] | Mapping[str, Problem],
    *,
    milps: Iterable[MilpChoice] | None = None,
    bounds: Iterable[BoundChoice] | None = None,
    solver: str | Iterable[str] = "highs",
    engine: str | None = None,
    options: SearchOptions | None = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    workers: int = 1,
    jobs: int | None = None,
    scheduler: Scheduler | None = None,
    seed: int | Iterable[int] = 0,
    resume: Iterable[Row] = (),
    progress: Callable[[Comparison], None] | None = None,
) -> Comparison:
    """Run each method on each problem. Ctrl-C returns the rows that have finished.

    Parameters
    ----------
    problems
        One problem, several by name, or a list, whose names are "problem 1", "problem 2", ...
    milps, bounds
        MILPs and bounds, by name or as functions of your own. Without either, all of ours run,
        each on the problems that are not too large for it.
    solver, seed
        One or several. Each MILP runs with each solver, and all with each seed. A seed other than
        0 also puts the facilities and locations in another order.
    time_limit
        Seconds for each root bound, and again for each solve. Deciding whether a problem's rules
        admit any assignment gets as many.
    workers
        The threads of the compiled engine and of a MILP solver, or the pyomo engine's processes.
        Several jobs share the processors, so each may get fewer.
    jobs
        Do so many runs at once, each in another process, so that a crash or a hang costs one row.
        By default they take turns in this process.
    scheduler
        A Dask ``Client`` or a scheduler's address, to spread the runs over its workers.
    resume
        Rows of an earlier part of this study, which are not run again.
    progress
        Called with the comparison so far, at the start and after each run.
    """
    problems, is_default = _by_name(problems), milps is None and bounds is None
    solvers, seeds = _each_once(solver, str), _each_once(seed, int)
    conditions = Conditions(engine, options or SearchOptions(), Limits(time_limit), workers)
    given = {"engine": engine, "jobs": jobs, "scheduler": scheduler}
    check_options(given | given_search_options(conditions.options))
    if not (solvers and seeds and all(0 <= each < 2**31 for each in seeds)):
        raise InputError("a study needs a solver, and seeds from 0 to 2^31 - 1")
    if jobs is not None and jobs < 1:
        raise InputError(f"the number of jobs must be 1 or more, not {jobs}")
    methods = _methods(MILPS, USUAL_BOUNDS) if is_default else _methods(milps, bounds)
    threads = threads_per_job(count_workers(workers), jobs or 1)
    if threads < workers:
        notices.info("%d jobs share the processors, so each has %d of the workers", jobs, threads)
    runs = [
        Run(instance, problem, method, each_solver, each_seed, conditions, threads)
        for instance, problem in problems.items()
        for method in methods
        for each_solver in (solvers if isinstance(method, Milp) else [None])
        for each_seed in seeds
    ]
    settings = {
        "solver": solvers if solvers[1:] else solvers[0],
        "time_limit": time_limit,
        "workers": workers,
        "seed": seeds if seeds[1:] else seeds[0],
        "jobs": jobs,
        **asdict(conditions.options),
    }
    empty = Comparison((), len(runs), settings, _versions(solvers))
    finished = _resumed(runs, list(resume))

    def so_far() -> Comparison:
        rows = beside_the_best([finished[index] for index in sorted(finished)], problems)
        contradictions = tuple(find_contradictions(rows, problems))
        comparison = replace(empty, rows=rows, contradictions=contradictions)
        if progress:
            progress(comparison)
        return comparison

    with interruptible():
        finished |= _not_to_run(runs, finished, is_default=is_default)
        comparison, due = so_far(), [index for index in range(len(runs)) if index not in finished]
        if interrupted():
            return comparison
        for k, row in _measured([runs[index] for index in due], jobs, scheduler):
            if interrupted():
                break
            finished[due[k]] = row
            comparison = so_far()
    return comparison


def _resumed(runs: list[Run], earlier: list[Row]) -> dict[int, Row]:
    """Return, by the index of its run, each earlier row that is kept."""
    index_of = {run.blank_row.run: index for index, run in enumerate(runs)}
    for row in earlier:
        if row.run not in index_of:
            raise InputError(
                f"the row of {row.instance}, {row.method} is from another study: its instance, "
                "method, solver, seed or options are not among those given"
            )
    return {index_of[row.run]: row for row in earlier if row.was_run}


def _not_to_run(runs: list[Run], resumed: Container[int], *, is_default: bool) -> dict[int, Row]:
    """Return, by the index of its run, each row that is left out, or that its rules hold up."""
    settled: dict[int, Row] = {}
    is_decided: dict[str, bool] = {}
    for index, run in enumerate(runs):
        if index in resumed:
            continue
        if run.instance not in is_decided:
            deadline = Deadline(run.conditions.limits.time)
            is_decided[run.instance] = decide_feasibility(run.problem, deadline)
        if interrupted():
            break
        if not is_decided[run.instance]:
            settled[index] = unsettled(run.blank_row)
        elif is_default and run.problem.root.size > (reach := run.method.largest_compared):
            note = f"left out past n = {reach}: name it to run it"
            settled[index] = replace(run.blank_row, status="left_out", note=note)
    return settled


def _measured(
    runs: Sequence[Run], jobs: int | None, scheduler: Scheduler | None
) -> Iterator[tuple[int, Row]]:
    if jobs:
        from qapmodels.studies.comparison.processes import in_processes

        yield from in_processes(runs, jobs)
        return
    from qapmodels.studies.comparison.measurement import measure

    if not scheduler:
        yield from enumerate(map(measure, runs))
        return
    for index, row in spread(scheduler, [partial(measure, run) for run in runs]):
        yield (
            index,
            replace(runs[index].blank_row, error=str(row)) if isinstance(row, WorkerError) else row,
        )


def _by_name(problems: Problem | Iterable[Problem] | Mapping[str, Problem]) -> dict[str, Problem]:
    if isinstance(problems, Mapping):
        named = dict(problems)
    elif isinstance(problems, Iterable):
        named = {f"problem {k}": problem for k, problem in enumerate(problems, start=1)}
    else:
        named = {"problem": problems}
    for name, problem in named.items():
        if not isinstance(problem, Problem):
            raise InputError(f"{name} is a {type(problem).__name__}, not a Problem")
    return named


def _each_once(given: _Value | Iterable[_Value], kind: type[_Value]) -> list[_Value]:
    is_several = isinstance(given, Iterable) and not isinstance(given, str)
    return list(dict.fromkeys(map(kind, given if is_several else [given])))  # type: ignore[arg-type]


def _methods(
    milps: Iterable[MilpChoice] | None, bounds: Iterable[BoundChoice] | None
) -> list[Milp | BoundKind]:
    is_one = isinstance(milps, str) or callable(milps) or is_model(milps)
    formulations = dict.fromkeys([milps] if is_one else milps or ())
    methods: list[Milp | BoundKind] = [*map(find_milp, formulations), *find_bounds(bounds or ())]
    if len(names := [method.name for method in methods]) > len(set(names)):
        raise InputError(f"each method needs a name of its own, but they are {', '.join(names)}")
    return methods


def _versions(solvers: list[str]) -> dict[str, str]:
    """Return what the measurements depend on. A missing solver is refused here."""
    versions = {name: version(name) for name in ("qapmodels", "pyomo", "highspy", "numba", "numpy")}
    versions |= {name: find_backend(name).version for name in solvers if name != "highs"}
    machine = f"{platform.system()} {platform.machine()}, {os.cpu_count()} CPUs"
    return {**versions, "python": platform.python_version(), "machine": machine}

"""Formulations and bounds side by side."""

import os
import platform
from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from dataclasses import asdict, replace
from functools import partial
from importlib.metadata import version
from typing import TypeVar

from qapmodels.basics.errors import InputError, WorkerError
from qapmodels.basics.notices import notices
from qapmodels.models.catalogue import MILPS, Milp, is_model
from qapmodels.solvers.backends import find_backend
from qapmodels.solvers.bounds.registry import USUAL_BOUNDS, BoundChoice, BoundKind, find_bounds
from qapmodels.solvers.intake.choice import MilpChoice, find_milps
from qapmodels.solvers.results.feasibility import decide_feasibility
from qapmodels.solvers.runtime.cluster import Scheduler, spread
from qapmodels.solvers.runtime.deadline import Deadline, interrupted, interruptible
from qapmodels.solvers.runtime.limits import Limits
from qapmodels.solvers.runtime.processors import count_workers, threads_per_job
from qapmodels.solvers.search.options import SearchOptions
from qapmodels.solvers.strategy.compatibility import check_options, given_search_options
from qapmodels.studies.comparison.contradictions import find_contradictions
from qapmodels.studies.comparison.instances import Problems, by_name
from qapmodels.studies.comparison.results import Comparison, beside_the_best, beside_the_known
from qapmodels.studies.comparison.row import Row
from qapmodels.studies.comparison.runs import Conditions, Run, unsettled
from qapmodels.studies.qaplib import entry_of

DEFAULT_TIME_LIMIT = 60.0

_Value = TypeVar("_Value")


def compare(
    problems: Problems,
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
    """Run several MILPs and bounds on several problems, and measure each run.

    Each run computes the root bound, and then solves the problem. After Ctrl-C, the result has the
    rows that had finished. On an instance of QAPLIB, each run is also held to the known values.

    Parameters
    ----------
    problems
        A `Problem`, the path of an instance or of a folder of instances, a pattern such as
        "qaplib:nug1*", or a list of these. A file is named by its stem, or by its path if two
        stems are equal. The k-th entry of a list is named "problem k" if it is a `Problem`. To
        choose the names, give a dict of problems or files.
    milps, bounds
        The MILPs and the bounds, by name or as your own (see `OwnMilp`). If neither is given, the
        built-in ones run, each on the problems that are not too large for it.
    solver
        One MILP solver, or several. Each MILP runs with each solver.
    engine, options
        The engine and the finer choices for the searches, as in `solve`.
    time_limit
        The seconds for each root bound, and again for each solve. The same limit holds for
        deciding whether a problem's rules admit any assignment.
    workers
        The threads of the compiled engine and of a MILP solver, or the pyomo engine's processes.
        Several jobs share the processors, so each job may get fewer.
    jobs
        Do this many runs at once, each in its own process. A crash or a hang then costs only one
        row. By default, the runs take turns in this process.
    scheduler
        A Dask ``Client``, or the address of a scheduler. Its workers then do the runs.
    seed
        One seed, or several. Each run is repeated with each seed. A seed other than 0 also
        shuffles the facilities and the locations.
    resume
        The rows of an earlier, unfinished part of this study. They are not run again.
    progress
        Called with the `Comparison` so far, at the start and after each run.

    Returns
    -------
    Comparison
        A `Row` for each run, and a summary by method.

    Examples
    --------
    >>> import qapmodels as qm
    >>> comparison = qm.compare(["data/report_example.json"], bounds=["lap"], milps=["lawler"])
    >>> for row in comparison.rows:
    ...     print(row.instance, row.method, row.status, row.objective)
    report_example lawler optimal 17.0
    report_example lap optimal 17.0
    """
    named, is_default = by_name(problems), milps is None and bounds is None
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
        for instance, problem in named.items()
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
    known = {instance: entry_of(problem) for instance, problem in named.items()}

    def so_far() -> Comparison:
        rows = beside_the_best([finished[index] for index in sorted(finished)], named)
        rows = tuple(beside_the_known(row, known[row.instance]) for row in rows)
        contradictions = tuple(find_contradictions(rows, named, known))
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


def _each_once(given: _Value | Iterable[_Value], kind: type[_Value]) -> list[_Value]:
    is_several = isinstance(given, Iterable) and not isinstance(given, str)
    return list(dict.fromkeys(map(kind, given if is_several else [given])))  # type: ignore[arg-type]


def _methods(
    milps: Iterable[MilpChoice] | None, bounds: Iterable[BoundChoice] | None
) -> list[Milp | BoundKind]:
    formulations = [] if milps is None else find_milps(milps)
    methods: list[Milp | BoundKind] = [*formulations, *find_bounds(bounds or ())]
    if len(names := [method.name for method in methods]) > len(set(names)):
        raise InputError(f"each method needs a name of its own, but they are {', '.join(names)}")
    return methods


def _versions(solvers: list[str]) -> dict[str, str]:
    """Return what the measurements depend on. A missing solver is refused here."""
    versions = {name: version(name) for name in ("qapmodels", "pyomo", "highspy", "numba", "numpy")}
    versions |= {name: find_backend(name).version for name in solvers if name != "highs"}
    machine = f"{platform.system()} {platform.machine()}, {os.cpu_count()} CPUs"
    return {**versions, "python": platform.python_version(), "machine": machine}

"""``qapmodels solve``"""

import math
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Annotated, Any

import typer

import qapmodels as qm
from qapmodels.basics.errors import InputError
from qapmodels.basics.files import write_text
from qapmodels.cli.groups import with_groups
from qapmodels.cli.options import (
    BOUND_CHOICES,
    Engine,
    SchedulerAddress,
    SearchFlags,
    Seed,
    SolverName,
    choice,
    milp_option,
)
from qapmodels.cli.output import (
    ExitCode,
    JsonFlag,
    notify,
    output_option,
    show,
    show_files,
    show_json,
)
from qapmodels.cli.own_models import (
    BoundCommand,
    MilpCommand,
    OwnModels,
    XPattern,
)
from qapmodels.cli.progress import search_progress, share_progress
from qapmodels.cli.source import File, Source
from qapmodels.io import check_solution_path
from qapmodels.io.json_text import json_text
from qapmodels.io.tables.options import table_file
from qapmodels.solvers.strategy.compatibility import check_options
from qapmodels.solvers.strategy.request import CHECKPOINT_SECONDS
from qapmodels.views.plots.saving import check_picture_path, write_picture
from qapmodels.views.sentences import describe_estimate
from qapmodels.views.terminal import result_view

_FOR_AN_ESTIMATE = ("bound", "time_limit", "workers", "seed", "start", "checkpoint")


@dataclass(frozen=True)
class Method:
    """The method"""

    bound: Annotated[
        str | None, choice("--bound", "The search's bound", ["auto (the default)", *BOUND_CHOICES])
    ] = None
    bound_command: BoundCommand = None
    engine: Engine = None
    milp: Annotated[str | None, milp_option("Solve this MILP instead")] = None
    milp_command: MilpCommand = None
    x: XPattern = None
    solver: SolverName = None
    heuristic_only: Annotated[
        bool,
        typer.Option(
            "--heuristic-only", help="Only look for a good assignment: for 10 s, or to a limit."
        ),
    ] = False
    best: Annotated[
        int | None, typer.Option(metavar="K", help="List the K best, without symmetric solutions.")
    ] = None
    seed: Seed = 0

    def arguments(self) -> dict[str, Any]:
        """Return the arguments of `solve`."""
        given = asdict(self)
        own = OwnModels(given.pop("x"))
        given["milp"] = own.milp(self.milp, given.pop("milp_command"))
        given["bound"] = own.bound(self.bound, given.pop("bound_command"))
        own.check()
        return given


@dataclass(frozen=True)
class Stops:
    """When to stop"""

    time_limit: Annotated[
        float | None, typer.Option(metavar="SECONDS", help="Stop after this time.")
    ] = None
    node_limit: Annotated[
        int | None, typer.Option(metavar="N", help="Stop after bounding this many nodes.")
    ] = None
    gap_limit: Annotated[
        float | None, typer.Option(metavar="GAP", help="Stop at this relative gap, such as 0.05.")
    ] = None
    iteration_limit: Annotated[
        int | None,
        typer.Option(metavar="N", help="With --heuristic-only: the work of N tabu iterations."),
    ] = None
    estimate: Annotated[
        bool,
        typer.Option(
            "--estimate", help="Only estimate the time of a proof: in a minute, or the time limit."
        ),
    ] = False


@dataclass(frozen=True)
class LongRun:
    """Long runs"""

    workers: Annotated[
        int | None,
        typer.Option(
            metavar="N",
            help="The compiled engine's threads (default: all), or the pyomo engine's processes.",
        ),
    ] = None
    scheduler: SchedulerAddress = None
    checkpoint: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Save the search here, and resume from it.")
    ] = None
    checkpoint_every: Annotated[
        float, typer.Option(metavar="SECONDS", help="The time between checkpoints.")
    ] = CHECKPOINT_SECONDS


@dataclass(frozen=True)
class Answers:
    """Files in and out"""

    start: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A solution to begin with.")
    ] = None
    output: Annotated[
        Path | None, output_option("Save the assignment: .sln, .csv, .json or .xlsx.", "csv")
    ] = None
    proof: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Write a proof for verify; or as .vipr, for viprchk."),
    ] = None
    plot: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Draw the layout: .png, .svg or .pdf.")
    ] = None


@with_groups
def solve(
    file: File = None,
    *,
    source: Source,
    method: Method,
    stops: Stops,
    answers: Answers,
    search: SearchFlags,
    long_run: LongRun,
    as_json: JsonFlag = False,
) -> None:
    """Find the best assignment, and prove it."""
    output, plot, checkpoint = answers.output, answers.plot, long_run.checkpoint
    problem = source.load(file, [output, answers.proof])
    start = None if answers.start is None else qm.read_solution(problem, answers.start)
    chosen = method.arguments() | asdict(stops) | asdict(long_run)
    if chosen.pop("estimate"):
        _estimate(problem, chosen | asdict(answers) | {"start": start}, search, as_json=as_json)
        return
    if output:
        check_solution_path(output)
        _keep_workbook(answers.start, output)
    written = [path.resolve() for path in (output, plot, checkpoint, answers.proof) if path]
    for path in written:
        if written.count(path) > 1:
            raise InputError(f"{path}: two of the outputs would replace each other")
    if plot:
        check_picture_path(plot)
    with search_progress() as progress:
        result = qm.solve(
            problem,
            **chosen,
            start=start,
            proof=answers.proof,
            options=search.options(),
            progress=progress,
        )

    try:
        _save(result, output, plot)
    finally:  # if it cannot be saved, the result is not lost
        _show(result, as_json=as_json)
    if result.stop_reason == "interrupted":
        raise typer.Exit(ExitCode.INTERRUPTED)
    if result.stop_reason == "worker_failure" or (answers.proof and not result.proof):
        raise typer.Exit(ExitCode.FAILED)


def _keep_workbook(start: Path | None, output: Path) -> None:
    """A better solution may replace its start, but a workbook may have other sheets."""
    is_workbook = output.suffix.lower() == ".xlsx" and output.is_file()
    if start and is_workbook and output.samefile(table_file(start)):
        raise InputError(f"{output}: writing there would replace an input")


def _estimate(
    problem: qm.Problem, chosen: dict[str, Any], search: SearchFlags, *, as_json: bool
) -> None:
    taken = {name: chosen.pop(name) for name in _FOR_AN_ESTIMATE}
    del chosen["checkpoint_every"]  # the checkpoint is only read
    check_options(chosen | {"estimate": True, "heuristic_only": chosen["heuristic_only"] or None})
    with share_progress("Sampling the search") as progress:
        estimate = qm.estimate(problem, **taken, options=search.options(), progress=progress)
    if as_json:
        show_json(estimate.to_dict())
    else:
        for line in describe_estimate(estimate):
            show(line)
    if estimate.interrupted:
        raise typer.Exit(ExitCode.INTERRUPTED)


def _show(result: qm.Result, *, as_json: bool) -> None:
    if as_json:
        show_json(result.to_dict())
    else:
        show(result_view(result))
        show_files(list(filter(None, [result.proof])), as_json=False)


def _proved(result: qm.Result) -> list[tuple[str, str | float | None]]:
    status: str = result.status
    if result.unverified_bound:
        status += f", if {result.unverified_bound} is valid, which is not verified"
    facts: list[tuple[str, str | float | None]] = [("status", status)]
    for name, value in (("bound", result.bound), ("gap", result.gap)):
        if value is not None and math.isfinite(value):
            facts.append((name, value))
    return [*facts, ("stop reason", result.stop_reason)]


def _save(result: qm.Result, output: Path | None, plot: Path | None) -> None:
    if result.assignment is None:
        for path in filter(None, (output, plot)):
            notify(f"note: {path} was not written, because there is no assignment")
        return
    if output and output.suffix.lower() == ".json":
        write_text(output, json_text(result.to_dict()))  # with the status and the bound
    elif output and output.suffix.lower() == ".xlsx":
        from qapmodels.io.solutions.workbook import write_xlsx_solution

        write_xlsx_solution(result.problem, result.assignment, output, _proved(result))
    elif output:
        qm.write_solution(result.problem, result.assignment, output)
    if plot:
        from qapmodels.views.plots.layout import layout_figure

        write_picture(layout_figure(result), plot)

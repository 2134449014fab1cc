"""``qapmodels compare``"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Annotated

import typer
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn

import qapmodels as qm
from qapmodels.basics.errors import UnreadableModelError, require_choice
from qapmodels.cli.groups import with_groups
from qapmodels.cli.options import (
    SOLVER_CHOICES,
    BoundList,
    Engine,
    SchedulerAddress,
    SearchFlags,
    choice,
    milp_option,
)
from qapmodels.cli.output import (
    ExitCode,
    JsonFlag,
    console,
    is_quiet,
    notify,
    output_option,
    show,
    show_json,
)
from qapmodels.cli.own_models import BoundCommands, MilpCommands, OwnModels, XPattern
from qapmodels.cli.progress import DRAW_BETWEEN_SOLVES
from qapmodels.cli.source import Files, Source
from qapmodels.cli.study_files import StudyFiles
from qapmodels.studies.comparison import DEFAULT_TIME_LIMIT
from qapmodels.studies.comparison.instances import short_names
from qapmodels.views.comparison.layout import DEFAULT_MEASURE, MEASURES
from qapmodels.views.comparison.terminal import terminal_view
from qapmodels.views.plots.saving import check_picture_path, write_picture


@dataclass(frozen=True)
class Contestants:
    """What to compare"""

    milp: Annotated[list[str] | None, milp_option("Only this MILP (repeatable)")] = None
    milp_command: MilpCommands = None
    x: XPattern = None
    bound: BoundList = None
    bound_command: BoundCommands = None
    solver: Annotated[
        list[str] | None, choice("--solver", "For MILPs (repeatable)", SOLVER_CHOICES)
    ] = None
    engine: Engine = None
    seed: Annotated[
        list[int] | None,
        typer.Option(metavar="N", help="Any but 0 also relabels the instance (repeatable)."),
    ] = None


@dataclass(frozen=True)
class Running:
    """Time and processors"""

    time_limit: Annotated[
        float, typer.Option(metavar="SECONDS", help="The time for each root bound and each solve.")
    ] = DEFAULT_TIME_LIMIT
    jobs: Annotated[
        int | None, typer.Option(metavar="N", help="Runs at once, each in a process; 1 by default.")
    ] = None
    workers: Annotated[
        int, typer.Option(metavar="N", min=1, help="Workers of the search or the MILP solver.")
    ] = 1
    scheduler: SchedulerAddress = None


@dataclass(frozen=True)
class Report:
    """The report"""

    output: Annotated[
        list[Path] | None,
        output_option("Save as .csv, .json, .md, .tex or .html (repeatable).", "csv"),
    ] = None
    resume: Annotated[
        bool,
        typer.Option("--resume", help="Keep the rows that these files have, and run the rest."),
    ] = False
    measure: Annotated[
        str | None, choice("--measure", "For the table of instances by methods", MEASURES)
    ] = None
    plot: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Draw root gaps and a profile: .png, .svg or .pdf."),
    ] = None


@with_groups
def compare(
    files: Files = None,
    *,
    contestants: Contestants,
    running: Running,
    report: Report,
    source: Source,
    search: SearchFlags,
    as_json: JsonFlag = False,
) -> None:
    """Run MILPs and bounds side by side."""
    outputs, plot = report.output or [], report.plot
    loaded = dict(source.load_all(files, outputs))
    problems = dict(zip(short_names(list(loaded)), loaded.values(), strict=True))
    require_choice("measure", report.measure or DEFAULT_MEASURE, MEASURES)
    study = StudyFiles(outputs, report.measure, resumes=report.resume)
    if plot:
        check_picture_path(plot)
    own = OwnModels(contestants.x)
    milps = own.milps(contestants.milp, contestants.milp_command)
    bounds = own.bounds(contestants.bound, contestants.bound_command)
    own.check()

    with _progress_bar() as advance:

        def save(comparison: qm.Comparison) -> None:
            study.save(comparison)
            advance(comparison)

        comparison = qm.compare(
            problems,
            milps=milps or None,
            bounds=bounds or None,
            solver=contestants.solver or "highs",
            engine=contestants.engine,
            seed=contestants.seed or 0,
            options=search.options(),
            time_limit=running.time_limit,
            workers=running.workers,
            jobs=1 if running.jobs is None and not running.scheduler else running.jobs,
            scheduler=running.scheduler,
            resume=study.resumed,
            progress=save,
        )
    study.save(comparison, is_last=True)

    if as_json:
        show_json(comparison.to_dict())
    else:
        show(terminal_view(comparison, console().width, report.measure))
    if plot and comparison.rows:
        from qapmodels.views.plots.comparison import comparison_figure

        write_picture(comparison_figure(comparison), plot)
    for sentence in comparison.contradictions:
        notify(f"error: failed check on {sentence}")
    if not comparison.complete:
        raise typer.Exit(ExitCode.INTERRUPTED)
    for row in comparison.rows:
        if row.status == "unreadable":  # the other runs are not lost for it
            raise UnreadableModelError(f"{row.instance}: {row.error}")
    if comparison.contradictions:
        raise typer.Exit(ExitCode.FAILED)


@contextmanager
def _progress_bar() -> Iterator[Callable[[qm.Comparison], None]]:
    """Show a bar on a terminal, and a line per run in a log."""
    terminal = console(stderr=True)
    if is_quiet():
        yield lambda _: None
        return
    if not terminal.is_terminal:
        yield partial(_log_new_rows, set())
        return
    with Progress(
        *("Runs", BarColumn(), MofNCompleteColumn(), TimeElapsedColumn()),
        console=terminal,
        **DRAW_BETWEEN_SOLVES,
    ) as bar:
        task = bar.add_task("")
        yield lambda state: bar.update(
            task, total=state.runs, completed=len(state.rows), refresh=True
        )


def _log_new_rows(logged: set[str | None], comparison: qm.Comparison) -> None:
    is_start = not logged
    logged.add(None)
    for row in comparison.rows:
        if row.run not in logged:
            logged.add(row.run)
            if not is_start:  # those are resumed, or left out
                count = f"[{len(logged) - 1}/{comparison.runs}]"
                notify(f"{count} {row.instance}, {row.method}: {row.status}")

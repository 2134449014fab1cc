"""``qapmodels validate``"""

import shlex
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, field
from functools import partial
from itertools import count
from pathlib import Path
from typing import Annotated, TypeAlias

import typer
from rich.console import RenderableType

import qapmodels as qm
from qapmodels.basics.errors import InputError, WorkerError, naming
from qapmodels.basics.files import check_writable, unpacked_name, write_text
from qapmodels.cli.activity import ActivityLine, activity_line
from qapmodels.cli.groups import with_groups
from qapmodels.cli.options import (
    BoundList,
    Engine,
    SchedulerAddress,
    SearchFlags,
    Seed,
    SolverName,
    choice,
    milp_option,
)
from qapmodels.cli.output import ExitCode, JsonFlag, output_option, show, show_files, show_json
from qapmodels.cli.own_models import (
    BoundCommands,
    MilpCommand,
    OwnModels,
    XPattern,
)
from qapmodels.cli.source import Files, Source
from qapmodels.io import by_ending
from qapmodels.io.instances.json_instance import write_json
from qapmodels.solvers.runtime.cluster import spread
from qapmodels.solvers.runtime.deadline import interrupted, interruptible
from qapmodels.studies.validation import DEFAULT_TIME_LIMIT
from qapmodels.studies.validation.checks import CHECK_COLUMNS
from qapmodels.studies.validation.node_sample import DEFAULT_SAMPLES
from qapmodels.studies.validation.restrictions import RESTRICTIONS
from qapmodels.views.nodes import by_search, legend, nodes_csv, nodes_view
from qapmodels.views.validation import INTERRUPTED, check_line, counterexample_view, summary_line

_RANDOM = Path("random")
_WRITERS = {".csv": nodes_csv}

Problems: TypeAlias = Sequence[tuple[Path, qm.Problem | None]]
"""Each instance with its file. None stands for the random problems."""


@dataclass(frozen=True)
class Subject:
    """What to check"""

    milp: Annotated[str | None, milp_option("The MILP")] = None
    milp_command: MilpCommand = None
    x: XPattern = None
    solver: SolverName = None
    bound: BoundList = None
    bound_command: BoundCommands = None
    engine: Engine = None
    assume: Annotated[
        list[str] | None, choice("--assume", "Keep to this restriction (repeatable)", RESTRICTIONS)
    ] = None
    nodes: Annotated[
        bool, typer.Option("--nodes", help="List each bounded node: its bound and its optimum.")
    ] = False
    samples: Annotated[
        int | None,
        typer.Option(
            metavar="N",
            help="Audit this many bounded and closed nodes per search. The default is "
            f"{DEFAULT_SAMPLES}, and with --nodes all.",
        ),
    ] = None
    seed: Seed = 0


@dataclass(frozen=True)
class AuditedSearch(SearchFlags):
    """The searches"""

    heuristic: Annotated[
        bool,
        typer.Option(help="No effect: it is off, so that a search has better assignments to lose."),
    ] = False


@dataclass
class Findings:
    """Shows each finding as it comes, and saves what fails with the command that repeats it.

    Attributes
    ----------
    shows, shows_nodes
        The outcomes whose checks are printed, and whether the nodes are.
    has_several
        Whether there are several instances, so that each finding must say whose it is.
    """

    flags: list[str]
    folder: Path
    line: ActivityLine
    shows: tuple[str, ...]
    shows_nodes: bool
    has_several: bool
    checks: list[qm.Check] = field(default_factory=list)
    check_rows: list[dict[str, object]] = field(default_factory=list)
    node_rows: list[dict[str, object]] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)
    _saved: dict[int, Path] = field(default_factory=dict)
    _heading: Path | None = None

    def begin_step(self, instance: Path, step: str) -> None:
        self.line.update(self._naming(instance, step))

    def add_check(self, instance: Path, check: qm.Check) -> None:
        path = self._save(instance, check.reproducer) if check.reproducer else None
        self.checks.append(check)
        found = {key: getattr(check, key) for key in CHECK_COLUMNS}
        row = {"instance": str(instance), **found, "file": path and str(path)}
        if path:
            row |= {"counterexample": check.counterexample, "passes_when": check.passes_when}
            row |= {"command": self._command(path)}
        self.check_rows.append(row)
        if check.outcome in self.shows:
            self._show(instance, check_line(check))
            if path and check.counterexample:
                show(counterexample_view(check, [f"It is in {path}. Repeat: {row['command']}"]))

    def end_instance(self, instance: Path, validation: qm.Validation) -> None:
        """Take all but the checks, which have come one by one."""
        nodes = validation.nodes
        self.node_rows += ({"instance": str(instance), **node.to_dict()} for node in nodes)
        self.left_out += (self._naming(instance, sentence) for sentence in validation.left_out)
        if self.shows_nodes:
            for search in by_search(nodes):
                self._show(instance, nodes_view(search))
            for sentence in legend(nodes):
                self._show(instance, sentence)

    def _naming(self, instance: Path, text: str) -> str:
        return f"{instance}: {text}" if self.has_several else text

    def _show(self, instance: Path, view: RenderableType) -> None:
        self.line.hide()
        if self.has_several and self._heading != instance:
            show(str(instance))
        self._heading = instance
        show(view)

    def _save(self, instance: Path, problem: qm.Problem) -> Path:
        if id(problem) not in self._saved:
            with naming(self.folder):
                self.folder.mkdir(parents=True, exist_ok=True)
            names = (
                self.folder / f"{unpacked_name(instance).stem}-failure-{k}.json" for k in count(1)
            )
            self._saved[id(problem)] = path = next(name for name in names if not name.exists())
            write_json(problem, path, description=f"Repeat: {self._command(path)}")
        return self._saved[id(problem)]

    def _command(self, path: Path) -> str:
        return shlex.join(["qapmodels", "validate", str(path), *self.flags])


@with_groups
def validate(
    files: Files = None,
    *,
    random: Annotated[
        int | None, typer.Option(metavar="N", help="In place of files: try N awkward problems.")
    ] = None,
    subject: Subject,
    source: Source,
    search: AuditedSearch,
    time_limit: Annotated[
        float, typer.Option(metavar="SECONDS", help="The time for each solve and each audit.")
    ] = DEFAULT_TIME_LIMIT,
    scheduler: SchedulerAddress = None,
    output: Annotated[
        Path | None, output_option("With --nodes, write the nodes to this .csv file.", "csv")
    ] = None,
    failures: Annotated[
        Path, typer.Option(metavar="FOLDER", help="Where to write the problems that fail.")
    ] = Path(),
    strict: Annotated[
        bool, typer.Option("--strict", help="Exit with 1 on an inconclusive check too.")
    ] = False,
    show_all: Annotated[bool, typer.Option("--all", help="List the passed checks too.")] = False,
    as_json: JsonFlag = False,
) -> None:
    """Check models, bounds and searches against exact answers."""
    if random is not None and (files or source != Source()):
        raise InputError("--random makes its own problems, so it takes no instance or tables")
    if output:
        if not subject.nodes:
            raise InputError("--output needs --nodes")
        write_nodes = by_ending(output, _WRITERS)
        check_writable(output)
    problems = source.load_all(files) if random is None else [(_RANDOM, None)]
    own = OwnModels(subject.x)
    milp = own.milp(subject.milp, subject.milp_command)
    bounds = own.bounds(subject.bound, subject.bound_command)
    own.check()
    run = partial(
        qm.validate,
        random=random,
        assume=subject.assume or (),
        milp=milp,
        solver=subject.solver or "highs",
        bounds=bounds or None,
        engine=subject.engine,
        options=search.options(),
        time_limit=time_limit,
        nodes=subject.nodes,
        samples=subject.samples,
        seed=subject.seed,
    )
    with interruptible(), activity_line() as line:
        findings = Findings(
            _flags_of(subject) + _flags_of(search),
            failures,
            line,
            shows=() if as_json else ("failed", "inconclusive", *["passed"] * show_all),
            shows_nodes=not (as_json or output),
            has_several=len(problems) > 1,
        )
        if scheduler is None:
            _run_here(run, problems, findings)
        else:
            _run_on_cluster(run, problems, findings, scheduler)
        validation = qm.Validation(tuple(findings.checks), interrupted=interrupted())

    if output:
        write_text(output, write_nodes(findings.node_rows))
    if as_json:
        show_json(_document(validation, findings, with_nodes=subject.nodes))
    else:
        show_files([output] if output else [], as_json=False)
        for sentence in findings.left_out:
            show(sentence)
        if validation.interrupted:
            show(INTERRUPTED)
        show(summary_line(validation.checks))
    if validation.interrupted:
        raise typer.Exit(ExitCode.INTERRUPTED)
    if validation.failures or (strict and not validation.passed):
        raise typer.Exit(ExitCode.FAILED)


def _run_here(run: Callable[..., qm.Validation], problems: Problems, findings: Findings) -> None:
    for file, problem in problems:
        progress, activity = partial(findings.add_check, file), partial(findings.begin_step, file)
        findings.end_instance(file, run(problem, progress=progress, activity=activity))
        if interrupted():
            return


def _run_on_cluster(
    run: Callable[..., qm.Validation], problems: Problems, findings: Findings, scheduler: str
) -> None:
    """Each instance is one task, whose findings come all at once."""
    waiting = f"waiting for the cluster: {{}} of {len(problems)} instances done"
    findings.line.update(waiting.format(0))
    answers = spread(scheduler, [partial(run, problem) for _, problem in problems])
    for done, (index, found) in enumerate(answers, 1):
        if isinstance(found, WorkerError):
            found = qm.Validation((qm.Check("the validation ran", "failed", str(found)),))
        file, _ = problems[index]
        for check in found.checks:
            findings.add_check(file, check)
        findings.end_instance(file, found)
        findings.line.update(waiting.format(done))


def _document(
    validation: qm.Validation, findings: Findings, *, with_nodes: bool
) -> dict[str, object]:
    document: dict[str, object] = {
        "passed": validation.passed,
        "interrupted": validation.interrupted,
        "left_out": findings.left_out,
        "checks": findings.check_rows,
    }
    if with_nodes:
        document["nodes"] = findings.node_rows
    return document


def _flags_of(group: Subject | AuditedSearch) -> list[str]:
    """Return the words that set a group's options as they are."""
    words = []
    for name, value in asdict(group).items():
        flag = name.replace("_", "-")
        if value == getattr(type(group), name):
            continue
        if isinstance(value, bool):
            words.append(f"--{flag}" if value else f"--no-{flag}")
        else:
            for each in value if isinstance(value, list | tuple) else [value]:
                words += f"--{flag}", str(each)
    return words

"""``qapmodels export``"""

from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Annotated, Any

import typer

import qapmodels as qm
from qapmodels.basics.errors import InputError, naming, require_choice
from qapmodels.basics.files import unpacked_name
from qapmodels.cli.groups import with_groups
from qapmodels.cli.options import YOUR_OWN, choice, read_penalties
from qapmodels.cli.output import JsonFlag, output_option, show_files
from qapmodels.cli.own_models import (
    MilpCommands,
    OwnModels,
    XPattern,
)
from qapmodels.cli.rule_flags import split_pair
from qapmodels.cli.source import Files, Source
from qapmodels.solvers.intake.own_milp import is_users
from qapmodels.studies.building.kinds import KINDS, ModelKind, ModelOptions, find_kind
from qapmodels.studies.export.formats import FORMATS, START_READERS, default_model


@dataclass(frozen=True)
class Target:
    """What to write"""

    output: Annotated[
        Path,
        output_option("A .lp, .mps, .graphml or .json file, or a folder.", "lp", "PATH"),
    ]
    model: Annotated[
        list[str] | None,
        choice("--model", "The model (repeatable)", [*KINDS, YOUR_OWN], "--milp"),
    ] = None
    milp_command: MilpCommands = None
    x: XPattern = None
    formats: Annotated[
        list[str] | None,
        choice(
            "--format", "For a folder or for -, lp by default (repeatable)", FORMATS, is_eager=True
        ),
    ] = None
    relax: Annotated[bool, typer.Option("--relax", help="Write the LP relaxation.")] = False

    @property
    def is_folder(self) -> bool:
        return self.output.is_dir() or not self.output.suffix

    @cached_property
    def _chosen(self) -> list[tuple[str, ModelKind]]:
        """Return each model that is named, with what a file's name calls it."""
        own = OwnModels(self.x)
        choices = own.milps(self.model, self.milp_command)
        own.check()
        kinds = [find_kind(each) for each in choices]
        return [
            (Path(kind.name).stem if is_users(each) else each, kind)
            for each, kind in zip(choices, kinds, strict=True)
        ]

    def check(self) -> None:
        """Refuse a model that is unknown or unreadable, before any instance is read."""
        self._models(self.output)

    def _models(self, path: Path) -> list[tuple[str, ModelKind]]:
        return self._chosen or [(default_model(path), find_kind(default_model(path)))]

    def files(self, instance: str) -> list[tuple[ModelKind, Path]]:
        """Return each model of an instance, with its path."""
        if not self.is_folder:
            if self.formats and list(self.formats) != [self.output.suffix.lower()[1:]]:
                raise InputError(f"{self.output}: --format does not match the file's ending")
            return [(model, self.output) for _, model in self._models(self.output)]
        files = []
        for kind in self.formats or ["lp"]:
            require_choice("format", kind, FORMATS)
            for title, model in self._models(Path(f"any.{kind}")):
                name = f"{instance}-{title}{'-relaxed' if self.relax else ''}.{kind}"
                files.append((model, self.output / name))
        return files


@with_groups
def export(
    files: Files = None,
    *,
    source: Source,
    target: Target,
    penalty: Annotated[
        list[str] | None,
        typer.Option(
            metavar="[F=]VALUE",
            help="By facility for a TDTSP's shortest-path LP (repeatable), or one for qubo.",
        ),
    ] = None,
    at: Annotated[
        str | None, typer.Option(metavar="F=L", help="The table entry of an inner LAP or ILAP.")
    ] = None,
    successor: Annotated[
        str | None, typer.Option(metavar="F", help="With --at: the facility at the next location.")
    ] = None,
    start: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A solution to write as a MIP start too.")
    ] = None,
    solver: Annotated[str, choice("--solver", "Who reads the start", START_READERS)] = "gurobi",
    as_json: JsonFlag = False,
) -> None:
    """Write models as .lp or .mps, a network as GraphML, or a QUBO for dimod."""
    from qapmodels.studies.export.model_file import ModelFile

    planned, (by_facility, for_qubo) = [], read_penalties(penalty or [])
    target.check()
    for file, problem in source.load_all(files):
        assignment = None if start is None else qm.read_solution(problem, start)
        with naming(file):
            models = target.files(unpacked_name(file).stem)
            entry = split_pair("--at", at, problem) if at else None
            given = ModelOptions(target.relax, by_facility or None, entry, successor, for_qubo)
            taken = {option for kind, _ in models for option in kind.takes}
            for kind, path in models:
                # In a mixed call, an option goes only to the models that take it.
                for_others: dict[str, Any] = dict.fromkeys(taken - kind.takes)
                options = replace(given, **for_others)
                planned.append(
                    ModelFile(problem, file.name, path, kind, options, assignment, solver)
                )

    path, uses = Counter(file.path for file in planned).most_common(1)[0]
    if uses > 1:
        remedy = "name the instances differently" if target.is_folder else "give -o a folder"
        raise InputError(f"{path}: {uses} models would go to this one file; {remedy}")
    if target.is_folder:
        with naming(target.output):
            target.output.mkdir(parents=True, exist_ok=True)
    show_files([path for file in planned for path in file.write()], as_json=as_json)

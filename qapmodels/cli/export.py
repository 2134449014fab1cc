"""``qapmodels export``"""

from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import typer

import qapmodels as qm
from qapmodels.basics.errors import InputError, naming, require_choice
from qapmodels.cli.groups import with_groups
from qapmodels.cli.options import choice
from qapmodels.cli.output import JsonFlag, output_option, show_files
from qapmodels.cli.rule_flags import split_pair
from qapmodels.cli.source import Files, Source
from qapmodels.problem import Key
from qapmodels.studies.export.choices import (
    FORMATS,
    INNER_MODELS,
    MODELS,
    NETWORK_MODELS,
    START_READERS,
    default_model,
)


@dataclass(frozen=True)
class Target:
    """What to write"""

    output: Annotated[
        Path,
        output_option("A .lp, .mps, .graphml or .json file, or a folder.", "lp", "PATH"),
    ]
    model: Annotated[
        list[str] | None,
        choice("--model", "The model (repeatable)", [*MODELS, "or your own FILE.py:FUNCTION"]),
    ] = None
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

    def files(self, instance: str) -> list[tuple[str, Path]]:
        """Return each model of an instance, with its path."""
        if not self.is_folder:
            if self.formats and list(self.formats) != [self.output.suffix.lower()[1:]]:
                raise InputError(f"{self.output}: --format does not match the file's ending")
            return [(model, self.output) for model in self.model or [default_model(self.output)]]
        files = []
        for kind in self.formats or ["lp"]:
            require_choice("format", kind, FORMATS)
            for model in self.model or [default_model(f"any.{kind}")]:
                name = f"{instance}-{model.rpartition(':')[2]}{'-relaxed' * self.relax}.{kind}"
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

    planned, (by_facility, for_qubo) = [], _penalties(penalty or [])
    for file, problem in source.load_all(files):
        models = target.files(file.stem)
        names = {model for model, _ in models}
        assignment = None if start is None else qm.read_solution(problem, start)
        for model, path in models:
            # In a mixed call, an option goes to the models that take it.
            no_penalties = model not in NETWORK_MODELS and names.intersection(NETWORK_MODELS)
            no_entry = model not in INNER_MODELS and names.intersection(INNER_MODELS)
            with naming(file):
                penalties = by_facility if by_facility and not no_penalties else None
                single = None if model != "qubo" and "qubo" in names else for_qubo
                entry = split_pair("--at", at, problem) if at and not no_entry else None
                following = None if no_entry else successor
                choices = (target.relax, penalties, entry, following, single, assignment, solver)
                planned.append(ModelFile(problem, path, model, *choices))

    path, uses = Counter(file.path for file in planned).most_common(1)[0]
    if uses > 1:
        remedy = "name the instances differently" if target.is_folder else "give -o a folder"
        raise InputError(f"{path}: {uses} models would go to this one file; {remedy}")
    if target.is_folder:
        with naming(target.output):
            target.output.mkdir(parents=True, exist_ok=True)
    show_files([path for file in planned for path in file.write()], as_json=as_json)


def _penalties(texts: list[str]) -> tuple[dict[Key, float], float | None]:
    """Return the penalties by facility, and the one that names none."""
    penalties: dict[Key, float] = {}
    single = None
    for text in texts:
        facility, is_named, value = text.rpartition("=")
        try:
            if is_named:
                penalties[facility] = float(value)
            else:
                single = float(value)
        except ValueError:
            raise InputError(f"--penalty takes FACILITY=NUMBER or a number, not {text!r}") from None
    return penalties, single

"""How a command gets its problem: from a file, or from a file per table."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import typer

from qapmodels.basics.errors import InputError, naming
from qapmodels.basics.notices import notices
from qapmodels.cli.rule_flags import RuleFlags
from qapmodels.io import read
from qapmodels.io.json_text import read_object
from qapmodels.io.tables.options import (
    WORKBOOKS,
    table_file,
)
from qapmodels.problem import Problem
from qapmodels.problem.names import listing
from qapmodels.problem.square.magnitude import deferring_the_check

_INSTANCE_ENDINGS = (".dat", ".qap", ".tsp", ".atsp", ".json", ".npz", *WORKBOOKS)
_FORMATS = "QAPLIB .dat, TSPLIB .tsp, .json, .npz, or a workbook"
File = Annotated[Path | None, typer.Argument(metavar="FILE", help=f"The instance: {_FORMATS}.")]
Files = Annotated[
    list[Path] | None,
    typer.Argument(metavar="FILE...", help=f"Instances, or folders of them: {_FORMATS}."),
]


@dataclass(frozen=True)
class Source(RuleFlags):
    """The problem"""

    def load(self, file: Path | None, outputs: Sequence[Path | None] = ()) -> Problem:
        """Return the one problem of a command, whose outputs must not replace an input."""
        if file and file.is_dir():
            raise InputError(f"{file}: this is a folder, and the command takes one instance")
        return self.load_all([file] if file else [], outputs)[0][1]

    def load_with(self, paths: Sequence[Path], what: str) -> tuple[Problem, Path]:
        """Return the problem of ``[FILE] OTHER``, and the other file."""
        *files, other = paths
        if len(files) != (0 if self.tables else 1):
            raise InputError(f"give one {what}, after an instance or with tables such as --flow")
        return self.load(files[0] if files else None), other

    def load_all(
        self, files: Sequence[Path] | None, outputs: Sequence[Path | None] = ()
    ) -> list[tuple[Path, Problem]]:
        """Return each problem, with the file that names it."""
        if files and (self.tables or self.grid or self.junction or self.ratings):
            raise InputError(
                f"{files[0]}: give either an instance or tables such as --flow, not both"
            )
        with deferring_the_check():  # a flag may forbid a huge cost
            problems = self._read_all(files, outputs)
        for path, problem in problems:
            with naming(path):
                problem.checked()
        return problems

    def _read_all(
        self, files: Sequence[Path] | None, outputs: Sequence[Path | None]
    ) -> list[tuple[Path, Problem]]:
        options = self._options
        if files:
            files = [file for given in files for file in _instances_in(given, outputs)]
            problems = [(file, read(file, options, kind=self.kind)) for file in files]
        elif self.flow or self.routings:
            # More facilities than locations need room from the start. `constrain` says how much.
            may_share = any(rules.capacity for _, rules in self._stated_rules)
            problems = [(self.tables[0], self._read_tables(may_share=may_share))]
        else:
            raise InputError("give an instance, or --flow with --distance or --coordinates")
        inputs = [
            *(files or self.tables),
            *map(table_file, filter(None, (self.rules, self.current))),
        ]
        for output in filter(None, outputs):
            if output.is_file() and any(map(output.samefile, filter(Path.exists, inputs))):
                raise InputError(f"{output}: writing there would replace an input")
        return [(path, self.constrain(problem, path)) for path, problem in problems]


def _instances_in(path: Path, outputs: Sequence[Path | None]) -> list[Path]:
    """Return a file, or a folder's instances: not its solutions, tables, notes or our outputs."""
    if not path.is_dir():
        return [path]
    ours = [str(output.resolve()) for output in outputs if output]
    ours += (f"{name}.json" for name in list(ours))
    found = [
        file
        for file in sorted(path.iterdir())
        if file.is_file() and not file.name.startswith(".") and str(file.resolve()) not in ours
    ]
    instances = [file for file in found if _is_instance(file)]
    if not instances:
        raise InputError(f"{path}: no file here ends in {', '.join(_INSTANCE_ENDINGS)}")
    if others := [file.name for file in found if file not in instances and file.suffix != ".sln"]:
        notices.info("%s: left out %s", path, listing(others))
    return instances


def _is_instance(file: Path) -> bool:
    if file.suffix.lower() != ".json":
        return file.suffix.lower() in _INSTANCE_ENDINGS
    with suppress(InputError):  # a damaged file is for its reader to refuse
        return not {"rows", "assignment", "symbols"} & read_object(file, []).keys()
    return True

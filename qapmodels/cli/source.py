"""How a command gets its problem: from a file, or from a file per table."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import typer

from qapmodels.basics.errors import InputError, naming
from qapmodels.cli.rule_flags import RuleFlags
from qapmodels.io import read
from qapmodels.io.folders import instances_in
from qapmodels.io.qaplib.lookup import is_qaplib_name, qaplib_file
from qapmodels.io.tables.options import (
    table_file,
)
from qapmodels.problem import Problem
from qapmodels.problem.square.magnitude import deferring_the_check

_FORMATS = "QAPLIB .dat, TSPLIB .tsp, .json, .npz, AMPL data, a workbook, or qaplib:NAME"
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
        if file and is_qaplib_name(file):
            file = qaplib_file(file)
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
            files = [file for given in files for file in instances_in(given, outputs)]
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

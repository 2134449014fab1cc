"""A user's own program, which reads an instance and writes a model file."""

import os
import re
import shlex
import shutil
import subprocess
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from hashlib import sha256
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import ClassVar

import numpy as np

from qapmodels.basics.errors import InputError, NotApplicableError, naming
from qapmodels.io.instances.ampl import write_ampl
from qapmodels.io.instances.json_instance import write_json
from qapmodels.io.instances.qaplib import write_qaplib
from qapmodels.problem import Problem
from qapmodels.problem.names import numbered
from qapmodels.problem.square.costs import KoopmansBeckmann
from qapmodels.problem.square.magnitude import deferring_the_check
from qapmodels.problem.square.subproblem import Subproblem
from qapmodels.solvers.backends.programs import running
from qapmodels.solvers.intake.model_file import read_model_file
from qapmodels.solvers.intake.sources import Written
from qapmodels.solvers.runtime.usage import Usage, measuring

_WRITERS = {"dat": write_qaplib, "json": write_json, "ampl": write_ampl}
# Pyomo and AMPL both expect their data to end in .dat.
_INSTANCES = {"dat": "instance.dat", "json": "instance.json", "ampl": "ampl.dat"}
_MODELS = {"lp": "model.lp", "mps": "model.mps"}
_FILES = _INSTANCES | _MODELS
_PLACEHOLDER = re.compile(r"\{(" + "|".join(_FILES) + r")\}")
_SHELL_OPERATORS = {">", ">>", "<", "|", "&&", "||", ";"}
_POLL_SECONDS = 0.05
_LINES_SHOWN = 20


@dataclass(frozen=True)
class CommandSource:
    """``words`` are the program and its arguments, with placeholders for the files."""

    words: tuple[str, ...]
    is_for_one_instance: ClassVar[bool] = False

    @classmethod
    def parse(cls, command: str | Sequence[str]) -> "CommandSource":
        """Split a command as a shell would, and refuse one that cannot work."""
        source = cls(_split(command) if isinstance(command, str) else tuple(map(str, command)))
        if operators := [word for word in source.words if word in _SHELL_OPERATORS]:
            raise InputError(
                f"the command runs without a shell, so {operators[0]} has no meaning in it: "
                "put that part in a script"
            )
        if not source._named(_INSTANCES):
            raise InputError("the command needs {dat}, {json} or {ampl}: the instance to read")
        if len(source._named(_MODELS)) != 1:
            raise InputError("the command needs either {lp} or {mps}: the model file to write")
        if not shutil.which(source.words[0]):
            raise InputError(f"the command's program {source.words[0]!r} is not found")
        return source

    @property
    def name(self) -> str:
        """The script or the model that the program is given, or else the program."""
        return next((path.name for path in self._arguments_files()), Path(self.words[0]).name)

    def write(self, problem: Problem, subproblem: Subproblem) -> Written:
        with TemporaryDirectory(ignore_cleanup_errors=True) as name:
            folder = Path(name)
            for kind in self._named(_INSTANCES):
                _WRITERS[kind](_instance(problem, subproblem, kind), folder / _FILES[kind])
            usage, printed = self._run(folder)
            (kind,) = self._named(_MODELS)
            if not (folder / _FILES[kind]).is_file():
                raise InputError(f"the command did not write {{{kind}}}. {printed}")
            with naming(f"the command's {{{kind}}}"):
                return Written(read_model_file(folder / _FILES[kind]), usage)

    def fingerprint(self) -> str:
        digests = [sha256(path.read_bytes()).hexdigest() for path in self._arguments_files()]
        return repr((self.words, digests))

    def _named(self, kinds: dict[str, str]) -> list[str]:
        return [kind for kind in kinds if any(f"{{{kind}}}" in word for word in self.words)]

    def _arguments_files(self) -> list[Path]:
        return [Path(word) for word in self.words[1:] if os.path.isfile(word)]  # noqa: PTH113

    def _run(self, folder: Path) -> tuple[Usage, str]:
        def path_of(placeholder: re.Match[str]) -> str:
            return str(folder / _FILES[placeholder[1]])

        words, log = [_PLACEHOLDER.sub(path_of, word) for word in self.words], folder / "log"
        with naming(words[0]), running(words, log) as process, measuring(process.pid) as usage:
            # In short steps, since the time limit can strike only between them.
            while process.returncode is None:
                with suppress(subprocess.TimeoutExpired):
                    process.wait(_POLL_SECONDS)
        printed = _last_lines(log.read_text(errors="replace"))
        if process.returncode:
            raise InputError(
                f"the command ended with the exit code {process.returncode}. {printed}"
            )
        return usage, printed


def _split(command: str) -> tuple[str, ...]:
    lexer = shlex.shlex(command, posix=True)
    lexer.whitespace_split, lexer.commenters = True, ""
    if os.name == "nt":
        lexer.escape = ""  # it separates folders
    try:
        return tuple(lexer)
    except ValueError as error:
        raise InputError(f"the command cannot be split into words: {str(error).lower()}") from None


def _last_lines(log: str) -> str:
    lines = log.strip().splitlines()[-_LINES_SHOWN:]
    if not lines:
        return "It printed nothing."
    return "It printed:\n" + "\n".join(f"  {line:.300}" for line in lines)


def _instance(problem: Problem, square: Subproblem, kind: str) -> Problem:
    """Return the square minimization, which a builder would get, for a file of this kind.

    Its diagonals are back in the matrices, so that a QAPLIB instance arrives as it is known.
    """
    costs, linear, size = square.costs, square.linear, square.size
    if not isinstance(costs, KoopmansBeckmann):
        if kind != "json":
            raise NotApplicableError(f"{{{kind}}} cannot hold four-index costs, as {{json}} can")
    elif costs is problem.square.costs:
        slots, dummies = problem.slots.location, (0, size - problem.size)
        own_flow = np.pad(problem.sign * problem.flow.diagonal(), dummies)
        own_distance = problem.distance.diagonal()[slots]
        costs = KoopmansBeckmann(
            costs.flow + np.diag(own_flow), costs.distance + np.diag(own_distance)
        )
        linear = np.pad(problem.sign * problem.linear[:, slots], [dummies, (0, 0)])

    facilities = locations = numbered(size)
    if kind == "json" and not problem.capacity:
        facilities, locations = problem.padded_facilities, problem.locations
    with deferring_the_check():  # a huge cost may be that of a forbidden pair
        return Problem(costs, linear + 0.0, facilities, locations)

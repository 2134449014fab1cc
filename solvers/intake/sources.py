"""Where a user's model comes from: a builder, a model that exists, or a file."""

from collections.abc import Callable
from dataclasses import dataclass, field
from hashlib import sha256
from pathlib import Path
from typing import Any, ClassVar, Protocol

from qapmodels.basics.errors import InputError
from qapmodels.basics.users_code import code_of, describe_error
from qapmodels.models.catalogue import is_model
from qapmodels.problem import Problem
from qapmodels.problem.square.subproblem import Subproblem
from qapmodels.solvers.intake.matrix_model import MatrixModel
from qapmodels.solvers.intake.model_file import read_model_file
from qapmodels.solvers.runtime.usage import Usage, measuring


@dataclass(frozen=True)
class Written:
    """A `MatrixModel` or a layer's model, alone or with its ``x``; and what building it took."""

    answer: Any
    usage: Usage | None = None


class Source(Protocol):
    is_for_one_instance: ClassVar[bool]
    """Whether the model exists already. It is then in the problem's own numbers and sense."""

    def write(self, problem: Problem, subproblem: Subproblem) -> Written:
        """Return the model of a problem's square form, whose numbers may have been restated."""

    def fingerprint(self) -> str:
        """Return what changes when the user edits the model, as far as that can be seen."""


@dataclass(frozen=True)
class BuilderSource:
    function: Callable[[Subproblem], Any]
    is_for_one_instance: ClassVar[bool] = False

    def write(self, problem: Problem, subproblem: Subproblem) -> Written:
        try:
            with measuring() as usage:
                answer = self.function(subproblem)
        except ImportError as error:  # no fault of the model
            raise InputError(describe_error(error)) from error
        return Written(answer, usage)

    def fingerprint(self) -> str:
        return code_of(self.function)


@dataclass(frozen=True)
class GivenSource:
    """A model that was built beforehand. It is left unchanged."""

    answer: Any
    is_for_one_instance: ClassVar[bool] = True

    def write(self, problem: Problem, subproblem: Subproblem) -> Written:
        return Written(self.answer.clone() if is_model(self.answer) else self.answer)

    def fingerprint(self) -> str:
        return ""


@dataclass(frozen=True)
class FileSource:
    """It holds the file's model, so that a worker on another machine needs no file."""

    model: MatrixModel = field(repr=False)
    digest: str
    is_for_one_instance: ClassVar[bool] = True

    @classmethod
    def read(cls, path: Path) -> "FileSource":
        return cls(read_model_file(path), sha256(path.read_bytes()).hexdigest())

    def write(self, problem: Problem, subproblem: Subproblem) -> Written:
        return Written(self.model)

    def fingerprint(self) -> str:
        return self.digest

"""A user's model behind the interface of our own formulations."""

import time
from dataclasses import dataclass, field
from pathlib import Path

from qapmodels.basics.errors import InputError, NotApplicableError, UnreadableModelError, naming
from qapmodels.basics.notices import notices
from qapmodels.basics.users_code import load_function, name_of_function, names_a_file
from qapmodels.models.assignment import forbid_pairs
from qapmodels.models.catalogue import Milp, is_model
from qapmodels.models.expressions import Model
from qapmodels.models.rules import add_rules
from qapmodels.problem import Problem
from qapmodels.problem.square.subproblem import Subproblem
from qapmodels.solvers.intake.command import CommandSource
from qapmodels.solvers.intake.conversion import Conversion, model_and_x
from qapmodels.solvers.intake.layers import layer_of
from qapmodels.solvers.intake.own_milp import OWN_MODELS, OwnMilp, names_a_model_file
from qapmodels.solvers.intake.sources import BuilderSource, FileSource, GivenSource, Source


@dataclass(frozen=True, eq=False)
class _Taker:
    """Takes in a source's model for each problem, and tells each finding once."""

    name: str
    source: Source
    pattern: str | None
    _told: set[str] = field(default_factory=set)
    _latest: list[str] = field(default_factory=list)

    def __call__(self, subproblem: Subproblem, problem: Problem) -> Model:
        may_maximize = not isinstance(self.source, BuilderSource)
        conversion = Conversion(
            self.name, problem, subproblem, self.pattern, may_maximize, self._latest
        )
        try:
            started = time.perf_counter()
            model = conversion.take_in(self.source.write(problem, subproblem), started)
        except NotApplicableError:
            raise
        except InputError as error:
            raise UnreadableModelError(f"{self.name}: {error}") from error.__cause__
        self._latest[:] = model.intake.findings
        for finding in model.intake.findings:
            if finding not in self._told:
                self._told.add(finding)
                notices.info("%s: %s", self.name, finding)

        # Textbooks lack the forbidden pairs and the rules.
        forbid_pairs(model, subproblem)
        add_rules(model, subproblem, dict(model.x.items()))
        return model


def users_milp(own: OwnMilp) -> Milp:
    """Return a user's model as a formulation. A file is read now, and a command is checked."""
    name, source = _source_of(own)
    return Milp(
        own.name or name,
        _Taker(own.name or name, source, own.x),
        is_extended=isinstance(source, GivenSource),
        is_for_one_instance=source.is_for_one_instance,
        fingerprint=source.fingerprint() + (own.x or ""),
    )


def _source_of(own: OwnMilp) -> tuple[str, Source]:
    choice = own.model
    if own.command is not None:
        command = CommandSource.parse(own.command)
        return command.name, command
    if names_a_model_file(choice):
        try:
            with naming(choice):
                return Path(choice).name, FileSource.read(Path(choice))
        except InputError as error:
            raise UnreadableModelError(str(error)) from None
    if isinstance(choice, str) and names_a_file(choice):
        name, function = load_function(choice)
        return name, BuilderSource(function)
    model, _ = model_and_x(choice)
    if layer := layer_of(model):
        return model.name if is_model(model) else f"your {layer.name} model", GivenSource(choice)
    if callable(choice):
        return name_of_function(choice), BuilderSource(choice)
    raise InputError(
        f"a MILP is a name, a builder, a model, or {', '.join(OWN_MODELS)}; not {choice!r:.60}"
    )

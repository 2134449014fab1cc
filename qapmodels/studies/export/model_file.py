"""One model of a problem, and the file to write it to."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from qapmodels.basics.errors import InputError, require_choice
from qapmodels.basics.files import check_writable
from qapmodels.io import by_ending
from qapmodels.problem import Problem
from qapmodels.problem.assessment.evaluation import broken_rules, evaluate
from qapmodels.problem.inputs.assignments import Assignment
from qapmodels.studies.building.kinds import ModelKind, ModelOptions
from qapmodels.studies.building.tables import phase_network
from qapmodels.studies.export.dimod_file import write_dimod
from qapmodels.studies.export.formats import FORMATS, START_READERS, models_in
from qapmodels.studies.export.graphml import write_graphml
from qapmodels.studies.export.header import header_lines
from qapmodels.studies.export.start import start_values, write_start
from qapmodels.studies.export.writing import write_model


@dataclass(frozen=True)
class ModelFile:
    """The arguments of `export`. What cannot be written is refused before any work.

    ``instance`` is what the file's header calls the problem, if it has a name.
    """

    problem: Problem
    instance: str | None
    path: Path
    kind: ModelKind
    options: ModelOptions
    start: Assignment | None
    solver: str

    def __post_init__(self) -> None:
        self._check_format()
        if self.options.relax and not self.kind.has_relaxation:
            raise InputError(f"a {self.kind.name} has no relaxation: it counts on x^2 = x")
        self.kind.check(self.problem, self.options)
        require_choice("solver for a start", self.solver, START_READERS)
        if self.start is not None:
            self._check_start(self.start)

    @cached_property
    def _format(self) -> str:
        return by_ending(self.path, {f".{name}": name for name in FORMATS})

    def _check_format(self) -> None:
        what = "GraphML" if self._format == "graphml" else f"a .{self._format} file"
        if self._format not in self.kind.formats:
            raise InputError(f"{what} is for {' and '.join(models_in(self._format))} only")
        if self._format == "graphml" and self.options.penalties is not None:
            raise InputError("GraphML holds the plain network, without penalties")
        if self._format == "graphml" and self.problem.square.rules:
            raise InputError("GraphML cannot hold pair rules or a limit on moves: export a MILP")

    def _check_start(self, start: Assignment) -> None:
        objective = evaluate(self.problem, start)
        if breaches := broken_rules(self.problem, start):
            raise InputError(f"the start breaks a rule: {breaches[0]}")
        if not self.kind.takes_a_start or self._format == "json":
            raise InputError("a start is for a MILP or a quadratic model, as .lp or .mps")
        # CBC 2.10 cuts off at the start's objective without negating it (coin-or/Cbc 296).
        if self.solver == "cbc" and self.problem.maximize and objective < 0:
            raise InputError(
                "CBC reports a false optimum when a maximization has a start with a negative "
                "objective: leave out the start, or choose another solver"
            )

    def write(self) -> list[Path]:
        """Build the model and write it. Return the files."""
        problem, kind, path = self.problem, self.kind, self.path
        check_writable(path)
        if self._format == "graphml":
            return write_graphml(phase_network(problem, kind.name), path)
        if self._format == "json":
            return write_dimod(problem, self.options.penalty, path)
        model = kind.build(problem, self.options)
        header = header_lines(model, problem, self.instance, kind.describe(problem, self.options))
        if self.start is None:
            return write_model(model, problem, header, path)
        values = start_values(model, problem.to_square(problem.locations_in(self.start)))
        written = write_model(model, problem, header, path)
        return [*written, write_start(model, values, self.solver, path)]

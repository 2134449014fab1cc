"""From whatever a user has written to our one form of it."""

import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from qapmodels.basics.arrays import Indices
from qapmodels.basics.errors import InputError
from qapmodels.io.symbols import Family, Reading, family_by_pattern
from qapmodels.models.catalogue import is_model
from qapmodels.models.expressions import Model
from qapmodels.models.transforms import negate_objective, objective_of
from qapmodels.problem import Problem
from qapmodels.problem.square.subproblem import Placement, Subproblem
from qapmodels.solvers.intake import finding
from qapmodels.solvers.intake.assignment_rows import assignment_grids
from qapmodels.solvers.intake.layers import LAYERS, cells_of, layer_of
from qapmodels.solvers.intake.linearization import linearize
from qapmodels.solvers.intake.matrix_model import MatrixModel
from qapmodels.solvers.intake.orientation import choose_reading
from qapmodels.solvers.intake.pyomo_form import completed, pyomo_form
from qapmodels.solvers.intake.sources import Written

_MUST_MINIMIZE = "it must minimize: a maximization reaches it already negated"


@dataclass(frozen=True)
class Intake:
    """What is known of a user's model once it has been taken in. It is ``model.intake``.

    Attributes
    ----------
    findings
        Sentences on what had to be found or changed.
    x
        The facility and the location of each assignment variable, by the user's name for it.
    columns, rows
        The user's names for ``column[k]`` and ``row[k]``. Both are empty if the model is still
        the user's own Pyomo model.
    obstacle
        Why a Pyomo model is no MILP that HiGHS takes. Another solver may still take it.
    build_seconds, build_bytes
        What the user's builder or command took. None for a model that existed already.
    conversion_seconds
        What taking it in has added.
    """

    findings: Sequence[str] = ()
    x: Mapping[str, Placement] = field(default_factory=dict, repr=False)
    columns: Sequence[str] = field(default=(), repr=False)
    rows: Sequence[str] = field(default=(), repr=False)
    obstacle: str | None = None
    build_seconds: float | None = None
    build_bytes: int | None = None
    conversion_seconds: float = 0.0


@dataclass(frozen=True)
class Conversion:
    """Takes in the models of one problem.

    Attributes
    ----------
    pattern
        How the assignment variables are named, if the user has said so.
    may_maximize
        Whether a model is in the problem's own sense. A builder's is not.
    """

    name: str
    problem: Problem
    subproblem: Subproblem
    pattern: str | None
    may_maximize: bool

    def take_in(self, written: Written, started: float) -> Model:
        """Return a Pyomo minimization with ``x[i,p]`` and ``intake``. Its source began then."""
        model, intake = self._convert(written.answer)
        seconds = time.perf_counter() - started
        if usage := written.usage:
            intake = replace(intake, build_seconds=usage.seconds, build_bytes=usage.bytes)
            seconds -= usage.seconds
        model.intake = replace(intake, conversion_seconds=seconds)
        return model

    def _convert(self, answer: Any) -> tuple[Model, Intake]:
        model, x = model_and_x(answer)
        is_usual = x is None and self.pattern is None and self._has_usual_x(model)
        if is_usual:
            x = model.x
        try:
            matrix, family = self._read(model, x)
            grids = assignment_grids(matrix, self.problem.size, self.subproblem.size)
            linear = linearize(matrix.minimizing(), grids[0] if grids else None)
        except InputError as obstacle:
            if is_usual and _has_one_objective(model):
                return self._as_it_is(model), Intake(obstacle=str(obstacle))
            raise
        if matrix.maximize and not self.may_maximize:
            raise InputError(_MUST_MINIMIZE)

        if family is None:
            readings = finding.candidates_in(matrix, grids, self.problem)
        elif not (readings := finding.fitting_readings(family, self.problem)):
            raise finding.misfit(family, self.problem)
        reading, is_confirmed = choose_reading(linear.model, readings, self.subproblem)
        names = {matrix.column_name(column): at for column, at in reading.placements.items()}
        if is_usual and reading is readings[0] and not linear.methods:
            return self._as_it_is(model), Intake(x=names)

        findings = [] if self.pattern else [_found(reading, is_confirmed=is_confirmed)]
        if linear.methods:
            findings.append(f"its products are linearized exactly, by {_listed(linear.methods)}")
        whole, cells = completed(linear.model, reading.placements, self.subproblem.size)
        intake = Intake(findings, names, whole.columns.names, whole.rows.names)
        return pyomo_form(whole, self.name, cells), intake

    def _has_usual_x(self, model: Any) -> bool:
        x, size = getattr(model, "x", None), self.subproblem.size
        if not (is_model(model) and hasattr(x, "index_set") and x.ctype.__name__ == "Var"):
            return False
        return len(x) == size**2 and all(cell in x for cell in np.ndindex(size, size))

    def _read(self, model: Any, x: Any) -> tuple[MatrixModel, Family | None]:
        cells = {} if x is None else cells_of(x)
        matrix, columns = read_layer(model, list(cells.values()))
        if self.pattern:
            names = dict(enumerate(matrix.columns.names))
            return matrix, family_by_pattern(self.pattern, names, self.problem)
        if cells:
            return matrix, finding.family_of(dict(zip(cells, columns, strict=True)))
        return matrix, None

    def _as_it_is(self, model: Model) -> Model:
        """A model in our form keeps its components, so that its user can go on with them."""
        if not objective_of(model).is_minimizing():
            if not self.may_maximize:
                raise InputError(_MUST_MINIMIZE)
            negate_objective(model)
        return model


def model_and_x(answer: Any) -> tuple[Any, Any]:
    """Take apart what a builder has returned. The ``x`` is None if it came without."""
    is_pair = isinstance(answer, tuple) and len(answer) == 2
    return (answer[0], answer[1]) if is_pair else (answer, None)


def read_layer(model: Any, variables: Sequence[Any] = ()) -> tuple[MatrixModel, list[int]]:
    """Return any layer's model as arrays, and the columns of some of its variables."""
    if isinstance(model, MatrixModel):
        return model, []
    if (layer := layer_of(model)) is None:
        layers = _listed(list(dict.fromkeys(layer.name for layer in LAYERS)), "or")
        given = "None" if model is None else f"a {type(model).__name__}"
        raise InputError(f"it gives {given}, which is no model of {layers}")
    return layer.read(model, variables)


def as_relaxable(answer: Any, size: int) -> Model:
    """Return a Pyomo model that can be relaxed to a bound. It needs no assignment variables."""
    model, _ = model_and_x(answer)
    if is_model(model) and not _has_products_of_integers(model):
        return model
    matrix, _ = read_layer(model)
    if matrix.maximize:
        raise InputError(_MUST_MINIMIZE)
    grids: list[Indices] = assignment_grids(matrix, size, size) if len(matrix.products) else []
    return pyomo_form(linearize(matrix, grids[0] if grids else None).model, "relaxation")


def _has_one_objective(model: Model) -> bool:
    from pyomo.core import Objective

    return len(list(model.component_data_objects(Objective, active=True))) == 1


def _has_products_of_integers(model: Model) -> bool:
    from pyomo.core import Var

    is_quadratic = _has_one_objective(model) and objective_of(model).polynomial_degree() == 2
    return is_quadratic and any(v.is_integer() for v in model.component_data_objects(Var))


def _found(reading: Reading, *, is_confirmed: bool) -> str:
    verb = "are" if is_confirmed else "are taken to be"
    order = ", so the location comes first" if reading.is_transposed else ""
    return f"its assignment variables {verb} {reading.description}{order}"


def _listed(words: Sequence[str], conjunction: str = "and") -> str:
    *others, last = words
    return f"{', '.join(others)} {conjunction} {last}" if others else last

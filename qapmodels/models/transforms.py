"""What can be done to any model, whoever built it."""

import random
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import pyomo.environ as pyo
from pyomo.core.base.label import cpxlp_label_from_name
from pyomo.repn import generate_standard_repn

from qapmodels.basics.errors import SolverError
from qapmodels.models.expressions import Expression, Model

# What some reader of LP or MPS files takes for a keyword, or for the start of a number. Such a name
# gets one more underscore, and so does one that already has some, so that no two become alike.
_KEYWORDS = (
    "min|minimi[sz]e|minimum|max|maximi[sz]e|maximum|subject|such|st|bounds?|free|end"
    "|gen|generals?|int|integers?|bin|binary|binaries|semis?|sos[12]?|lazy|user|pwl"
    "|name|objsense|objname|rows|columns|rhs|ranges|endata|marker"
    "|quadobj|qmatrix|qcmatrix|qsection|csection|indicators|sets|gencons"
)
_MISREAD = re.compile(rf"_*(({_KEYWORDS})$|inf|nan)", re.IGNORECASE)


@dataclass(frozen=True)
class ModelSize:
    variables: int
    rows: int
    nonzeros: int


def objective_of(model: Model) -> Expression:
    """Return the one active objective."""
    objectives = list(model.component_data_objects(pyo.Objective, active=True))
    if len(objectives) != 1:
        raise SolverError(f"a model needs one objective, but has {len(objectives)}")
    return objectives[0]


def negate_objective(model: Model) -> None:
    """Turn the minimization of negated costs into the user's maximization, or back."""
    objective = objective_of(model)
    objective.set_value(-objective.expr)
    objective.sense = pyo.maximize if objective.is_minimizing() else pyo.minimize


def scale_objective(model: Model, factor: float) -> None:
    objective = objective_of(model)
    objective.set_value(factor * objective.expr)


def relax(model: Model) -> object:
    """Let integer variables be continuous within their bounds. Return what undoes that."""
    model.del_component("_relaxed_integer_vars")  # Pyomo's record of an earlier relaxation
    return pyo.TransformationFactory("core.relax_integer_vars").apply_to(model)


@contextmanager
def relaxed(model: Model) -> Iterator[None]:
    """Relax a model for a while."""
    undo = relax(model)
    try:
        yield
    finally:
        pyo.TransformationFactory("core.relax_integer_vars").apply_to(model, reverse=undo)


def shuffle_rows(model: Model, seed: int) -> None:
    """Give a solver the rows in another order, and so the columns as it meets them."""
    rows = list(model.component_data_objects(pyo.Constraint, active=True))
    random.Random(seed).shuffle(rows)
    model.shuffled_rows = pyo.ConstraintList()
    for row in rows:
        model.shuffled_rows.add(row.expr)
        row.deactivate()


def size_of(model: Model) -> ModelSize:
    """Count a linear model's variables, rows and non-zeros, before any presolve."""
    rows = model.component_data_objects(pyo.Constraint, active=True)
    nonzeros = sum(len(generate_standard_repn(row.body).linear_vars) for row in rows)
    return ModelSize(model.nvariables(), model.nconstraints(), nonzeros)


def symbol_of(component: Expression) -> str:
    """Return what a variable or a row is called in a file."""
    label = str(cpxlp_label_from_name(component.getname(fully_qualified=True)))
    return f"_{label}" if _MISREAD.match(label) else label

"""A MIP start for an exported model, in the dialect of the solver that is to read it."""

from pathlib import Path

import pyomo.environ as pyo
from pyomo.repn import generate_standard_repn

from qapmodels.basics.arrays import Indices
from qapmodels.basics.errors import InputError
from qapmodels.basics.files import write_text
from qapmodels.models.expressions import Model
from qapmodels.models.transforms import objective_of, symbol_of
from qapmodels.solvers.backends.highs import Solver
from qapmodels.solvers.runtime.deadline import Deadline
from qapmodels.studies.export.writing import COMMENT_MARKS

# Pyomo's writers add this variable to a file where they need a constant. It is not in the model.
_CONSTANT = "ONE_VAR_CONSTANT"
# SCIP's readers add a variable for the quadratic part of an objective.
_SCIP_QUADRATIC = {".lp": "quadobjvar", ".mps": "qmatrixvar"}


def write_start(model: Model, values: dict[str, float], solver: str, beside: Path) -> Path:
    """Write a start that gives a value to every variable of the model's file. Return its name."""
    with beside.open(encoding="utf-8") as model_file:
        statements = (line for line in model_file if not line.startswith(COMMENT_MARKS))
        if any(_CONSTANT in line for line in statements):
            values = values | {_CONSTANT: 1.0}
    if solver == "scip" and objective_of(model).polynomial_degree() == 2:
        values = values | {_SCIP_QUADRATIC[beside.suffix.lower()]: _quadratic_part(model)}
    objective = pyo.value(objective_of(model), exception=False) or 0.0
    lines = [f"{symbol} {value:.17g}" for symbol, value in values.items()]
    if solver == "cbc":
        lines = [f"{column} {line}" for column, line in enumerate(lines)]
        lines.insert(0, f"Stopped - objective value {objective:.17g}")
    elif solver == "cplex":
        lines = [
            f'<variable name="{name}" value="{value:.17g}"/>' for name, value in values.items()
        ]
        lines = ['<CPLEXSolution version="1.2">', "<header/>", "<variables>", *lines]
        lines += ["</variables>", "</CPLEXSolution>"]
    elif solver == "highs":
        lines.insert(0, f"=obj= {objective:.17g}")
    path = beside.with_name(f"{beside.name}.mst")
    write_text(path, "\n".join(lines) + "\n")
    return path


def _quadratic_part(model: Model) -> float:
    terms = generate_standard_repn(objective_of(model).expr)
    products = zip(terms.quadratic_coefs, terms.quadratic_vars, strict=True)
    return float(sum(cost * one.value * other.value for cost, (one, other) in products))


def start_values(model: Model, at: Indices) -> dict[str, float]:
    """Fix ``x``, and let HiGHS find the other variables: not every solver completes a start."""
    for (i, p), x in model.x.items():
        x.set_value(int(at[i] == p))
    variables = list(model.component_data_objects(pyo.Var))
    if len(variables) > len(model.x) or objective_of(model).polynomial_degree() < 2:
        model.start = pyo.Constraint(
            list(enumerate(at.tolist())), rule=lambda m, i, p: m.x[i, p] == 1
        )
        highs = Solver(model)
        model.del_component(model.start)
        if highs.solve(Deadline()).objective is None:
            raise InputError("the model's rows do not allow the start")
        highs.load(variables)
    known = (variable for variable in variables if variable.value is not None)
    return {symbol_of(v): float(round(v.value) if v.is_integer() else v.value) + 0.0 for v in known}

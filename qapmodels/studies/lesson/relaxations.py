"""Each MILP's relaxation on a lesson's problem, and where it parts from the true costs."""

from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from qapmodels.basics.arrays import Floats
from qapmodels.basics.errors import NotApplicableError
from qapmodels.models.catalogue import MILPS
from qapmodels.models.expressions import Model
from qapmodels.models.transforms import ModelSize, size_of
from qapmodels.problem import Problem
from qapmodels.problem.square.subproblem import Placement, Subproblem
from qapmodels.solvers.backends.highs import HighsBackend
from qapmodels.solvers.milp.run import MilpRun
from qapmodels.solvers.runtime.deadline import Deadline
from qapmodels.studies.export import export

# The formulations whose y[i,j,p,q] stands for one product, and whether it pays for both directions.
_PAYS_BOTH_WAYS = {
    "lawler": False,
    "frieze-yadegar": False,
    "adams-johnson": True,
    "adams-johnson-reduced": True,
    "mccormick": True,
    "rlt2": True,
    "regional-cuts": True,
}


@dataclass(frozen=True)
class Product:
    """A ``y`` beside the product of two ``x`` that it stands for."""

    first: Placement
    second: Placement
    cost: float
    y: float
    true: float


@dataclass(frozen=True, eq=False)
class MilpPart:
    """``true_cost`` is the quadratic objective at ``x``. ``products`` are those that miss it."""

    size: ModelSize
    value: float
    x: Floats
    true_cost: float
    products: list[Product]
    lp_text: str


def why_left_out(problem: Problem, name: str) -> str | None:
    if problem.square.size > (reach := MILPS[name].largest_compared):
        return f"{name} is too large for a lesson past n = {reach}"
    try:
        MILPS[name].check_size(problem.square)
    except NotApplicableError as error:
        return str(error)
    return None


def milp_part(problem: Problem, name: str) -> MilpPart:
    square = problem.square
    run = MilpRun(problem, square, MILPS[name], Deadline())
    relaxed = run.solve_relaxation(HighsBackend(), Deadline())
    assert relaxed is not None
    value, x = relaxed
    true_cost = (square.linear * x).sum() + np.einsum("ijpq,ip,jq", square.quadratic, x, x)
    products = _missed(square, run.model, x, name) if name in _PAYS_BOTH_WAYS else []
    free = np.ix_(problem.root.facilities, problem.root.locations)
    text = lp_text(problem, name)
    return MilpPart(size_of(run.model), value, x[free], square.constant + true_cost, products, text)


def lp_text(problem: Problem, name: str, *, relax: bool = False) -> str:
    """Return the ``.lp`` file that `export` writes for a model."""
    with TemporaryDirectory() as folder:
        model_file, *_ = export(problem, Path(folder, "model.lp"), name, relax=relax)
        return model_file.read_text(encoding="utf-8")


def _missed(square: Subproblem, model: Model, x: Floats, name: str) -> list[Product]:
    """Return the ``y`` that differ from their products, first those that save the most."""
    cost = square.joint_cost if _PAYS_BOTH_WAYS[name] else square.costs.entry
    products = (
        Product((i, p), (j, q), cost(i, j, p, q), y.value or 0.0, x[i, p] * x[j, q])
        for (i, j, p, q), y in model.y.items()
    )
    missed = [product for product in products if abs(product.y - product.true) >= 0.005]
    return sorted(missed, key=lambda product: product.cost * (product.y - product.true))

"""The modelling layers whose models we read. Each has one adapter, and one line in `LAYERS`.

An adapter imports its library only inside its functions, so that none is a dependency.
"""

from typing import Any

from qapmodels.solvers.intake.layers import (
    cp_sat,
    docplex,
    gurobipy,
    highspy,
    linopy,
    math_opt,
    mp_model,
    pulp,
    pyomo,
    pyscipopt,
)
from qapmodels.solvers.intake.layers.containers import Cells, cells_in
from qapmodels.solvers.intake.layers.layer import Layer

__all__ = ["LAYERS", "Layer", "cells_of", "highspy", "layer_of"]

LAYERS = (
    Layer("Pyomo", "pyomo", "BlockData", pyomo.read),
    Layer("PuLP", "pulp", "LpProblem", pulp.read),
    Layer("highspy", "highspy", "_Highs", highspy.read),
    Layer("gurobipy", "gurobipy", "Model", gurobipy.read),
    Layer("PySCIPOpt", "pyscipopt", "Model", pyscipopt.read),
    Layer("linopy", "linopy", "Model", linopy.read, linopy.cells),
    Layer("OR-Tools pywraplp", "ortools.linear_solver.pywraplp", "Solver", mp_model.read_solver),
    Layer("OR-Tools model_builder", "ortools.linear_solver", "Model", mp_model.read_builder),
    Layer("OR-Tools MathOpt", "ortools.math_opt", "Model", math_opt.read),
    Layer("OR-Tools CP-SAT", "ortools.sat", "CpModel", cp_sat.read),
    Layer("DOcplex", "docplex.mp", "Model", docplex.read),
)


def layer_of(model: Any) -> Layer | None:
    """Return the layer that a model is written in, if it is one that we read."""
    return next((layer for layer in LAYERS if layer.has_model(model)), None)


def cells_of(x: Any) -> Cells:
    """Return a builder's assignment variables by their two indices, whatever holds them."""
    for layer in LAYERS:
        if layer.cells is not None and layer.has_type_of(x):
            return layer.cells(x)
    return cells_in(x)

"""The modelling layers whose models we read. Each has one adapter, and one line in `LAYERS`.

An adapter imports its library only inside its functions, so that none is a dependency.
"""

from typing import Any

from qapmodels.solvers.intake.layers import highspy, pulp, pyomo
from qapmodels.solvers.intake.layers.containers import Cells, cells_in
from qapmodels.solvers.intake.layers.layer import Layer

__all__ = ["LAYERS", "Layer", "cells_of", "highspy", "layer_of"]

LAYERS = (
    Layer("Pyomo", "pyomo", "BlockData", pyomo.read),
    Layer("PuLP", "pulp", "LpProblem", pulp.read),
    Layer("highspy", "highspy", "_Highs", highspy.read),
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

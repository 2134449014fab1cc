"""The assignment variables are found in whatever a builder keeps them in."""

from itertools import product

import numpy as np
import pandas as pd
import pytest

from qapmodels.basics.errors import InputError
from qapmodels.solvers.intake import layers
from tests.solvers.intake import layer_writers as writers

TABLE = [["a", "b", "c"], ["d", "e", "f"]]
CELLS = {(i, p): TABLE[i][p] for i, p in product(range(2), range(3))}


@pytest.mark.parametrize(
    "x",
    [
        CELLS,
        TABLE,
        {i: dict(enumerate(row)) for i, row in enumerate(TABLE)},
        dict(enumerate(TABLE)),
        np.array(TABLE, dtype=object),
        pd.DataFrame(TABLE),
        pd.Series(CELLS),
    ],
    ids=lambda x: type(x).__name__,
)
def test_a_plain_container(x):
    assert layers.cells_of(x) == CELLS


def in_pyomo(writer):
    writer.model.x = writer.library.Var(range(2), range(3))
    writer.objective(writer.model.x[0, 0])
    return writer.model.x


OWN_CONTAINERS = {
    "Pyomo": (writers.Pyomo, in_pyomo),
    "tupledict": (writers.Gurobipy, lambda w: w.model.addVars(2, 3)),
    "MVar": (writers.Gurobipy, lambda w: w.model.addMVar((2, 3))),
    "rows of MVar": (writers.Gurobipy, lambda w: [w.model.addMVar(3) for _ in range(2)]),
    "entries of MVar": (writers.Gurobipy, lambda w: [list(r) for r in w.model.addMVar((2, 3))]),
    "highspy": (writers.Highspy, lambda w: w.model.addBinaries(2, 3)),
    "PySCIPOpt": (writers.Pyscipopt, lambda w: w.model.addMatrixVar((2, 3))),
    "linopy": (
        writers.Linopy,
        lambda w: w.model.add_variables(coords={"i": [0, 1], "p": [0, 1, 2]}),
    ),
    "DOcplex": (writers.Docplex, lambda w: w.model.binary_var_matrix(2, 3)),
    "CP-SAT": (
        writers.CpSat,
        lambda w: w.model.new_bool_var_series("x", pd.MultiIndex.from_tuples(CELLS)),
    ),
}


@pytest.mark.parametrize(("kind", "make"), OWN_CONTAINERS.values(), ids=OWN_CONTAINERS)
def test_a_layer_s_own_container(kind, make):
    writer = kind()
    cells = layers.cells_of(make(writer))
    _, columns = layers.layer_of(writer.model).read(writer.model, list(cells.values()))
    assert dict(zip(cells, columns, strict=True)) == {(i, p): 3 * i + p for i, p in CELLS}


@pytest.mark.parametrize(
    ("x", "message"),
    [
        (None, "x is of type NoneType"),
        (["a", "b"], r"x\[0\] is of type str"),
        ({}, "no variables"),
        ({(0, 1, 2): "a"}, "exactly two indices"),
        (np.zeros((2, 2, 2)), "exactly two indices"),
    ],
)
def test_another_shape_is_refused(x, message):
    with pytest.raises(InputError, match=message):
        layers.cells_of(x)


def test_a_linopy_variable_needs_two_dimensions():
    x = writers.Linopy().model.add_variables(coords={"i": [0, 1]})
    with pytest.raises(InputError, match="exactly two indices, but it has 1"):
        layers.cells_of(x)

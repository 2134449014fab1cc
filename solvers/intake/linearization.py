"""Replace the products in a model by variables of their own, exactly."""

from dataclasses import dataclass, replace
from itertools import combinations, permutations

import numpy as np
from scipy.sparse import coo_array

from qapmodels.basics.arrays import Floats, Indices
from qapmodels.basics.errors import InputError
from qapmodels.models import counting
from qapmodels.solvers.intake.matrix_model import OBJECTIVE, MatrixModel, Products

_VANISHES = -1


@dataclass(frozen=True)
class Linearized:
    """A linear model that has the original's columns first, and the methods that made it so."""

    model: MatrixModel
    methods: list[str]


def linearize(model: MatrixModel, grid: Indices | None) -> Linearized:
    """``grid`` has the columns of an assignment, if the model's own rows are known to make one."""
    terms, methods = model.products, list[str]()
    if not len(terms):
        return Linearized(model, methods)
    left, right, is_binary = terms.left, terms.right, model.columns.is_binary
    stand_in = np.full(len(terms), _VANISHES)

    is_square = (left == right) & is_binary[left]
    stand_in[is_square] = left[is_square]
    is_open = ~is_square
    if is_square.any():
        methods.append("x^2 = x")

    if grid is not None and is_binary[grid].all() and 2 * grid.size**2 <= counting.MAX_NONZEROS:
        in_grid = is_open & np.isin(left, grid) & np.isin(right, grid)
        if in_grid.any():
            model, stand_in[in_grid] = _adams_johnson(model, grid, left[in_grid], right[in_grid])
            is_open &= ~in_grid
            methods.append("Adams and Johnson's equations")
    if is_open.any():
        model, stand_in[is_open] = _mccormick(model, left[is_open], right[is_open])
        methods.append("McCormick's inequalities")
    return Linearized(_substituted(model, stand_in), methods)


def _adams_johnson(
    model: MatrixModel, grid: Indices, left: Indices, right: Indices
) -> tuple[MatrixModel, Indices]:
    """Multiply each assignment row by each x. Return the model, and each product's column.

    sum(y[i,p,j,q] for q) == x[i,p]      for j != i
    sum(y[i,p,j,q] for j) == x[i,p]      for q != p, or <= if locations are spare
    """
    (count, size), first = grid.shape, len(model.costs)
    pairs = [
        (*ij, *pq) for ij in combinations(range(count), 2) for pq in permutations(range(size), 2)
    ]
    i, j, p, q = np.array(pairs, dtype=np.int64).reshape(-1, 4).T
    y = np.full((count, size, count, size), _VANISHES)
    y[i, p, j, q] = y[j, q, i, p] = first + np.arange(len(pairs))
    names = [f"product[{i},{p},{j},{q}]" for i, j, p, q in pairs]
    model = model.with_columns(names, 0.0, 1.0)

    for sums, lower in ((y, 0.0), (y.swapaxes(2, 3), 0.0 if count == size else -np.inf)):
        is_used = (sums != _VANISHES).any(axis=3)
        products, x = sums[is_used], np.broadcast_to(grid[:, :, None], is_used.shape)[is_used]
        columns = np.column_stack([products, x])
        weights = np.column_stack([products != _VANISHES, -np.ones(len(x))])
        model = model.with_rows("product_sum", columns.clip(0), weights, lower, 0.0)

    cell = np.zeros(first, dtype=np.int64)
    cell[grid.ravel()] = np.arange(grid.size)
    return model, y.reshape(grid.size, grid.size)[cell[left], cell[right]]


def _mccormick(model: MatrixModel, left: Indices, right: Indices) -> tuple[MatrixModel, Indices]:
    """Tie z to b v, for a binary b and a v from L to U. Return the model, and each z.

    L b <= z <= U b        L (1 - b) <= v - z <= U (1 - b)
    """
    columns = model.columns
    factors = np.sort(np.column_stack([left, right]), axis=1)
    factors, which = np.unique(factors, axis=0, return_inverse=True)
    b, v = np.where(columns.is_binary[factors[:, :1]], factors, factors[:, ::-1]).T
    low, high = columns.lower[v], columns.upper[v]
    for k in np.flatnonzero(~columns.is_binary[b] | np.isinf(low) | np.isinf(high))[:1]:
        raise InputError(
            f"the product of {model.column_name(b[k])} and {model.column_name(v[k])} has no exact "
            "linear form: one must be binary, and the other must have finite bounds"
        )

    z, one = len(model.costs) + np.arange(len(b)), np.ones(len(b))
    names = [f"product[{k}]" for k in range(len(b))]
    model = model.with_columns(names, np.minimum(low, 0), np.maximum(high, 0))
    zb, vzb = np.column_stack([z, b]), np.column_stack([v, z, b])
    model = model.with_rows("product_low", zb, np.column_stack([one, -low]), 0.0, np.inf)
    model = model.with_rows("product_high", zb, np.column_stack([one, -high]), -np.inf, 0.0)
    model = model.with_rows("rest_low", vzb, np.column_stack([one, -one, low]), low, np.inf)
    model = model.with_rows("rest_high", vzb, np.column_stack([one, -one, high]), -np.inf, high)
    return model, z[which.ravel()]


def _substituted(model: MatrixModel, stand_in: Indices) -> MatrixModel:
    """Move the weight of each product to the column that stands for it."""
    terms, is_kept = model.products, stand_in != _VANISHES
    in_objective = is_kept & (terms.rows == OBJECTIVE)
    costs: Floats = model.costs.copy()
    np.add.at(costs, stand_in[in_objective], terms.weights[in_objective])

    in_row = is_kept & ~in_objective
    entries = terms.weights[in_row], (terms.rows[in_row], stand_in[in_row])
    matrix = model.rows.matrix + coo_array(entries, model.rows.matrix.shape).tocsr()
    rows = replace(model.rows, matrix=matrix)
    return replace(model, rows=rows, costs=costs, products=Products.of())

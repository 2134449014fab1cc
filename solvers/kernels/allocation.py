"""Kernels allocate nothing. These make the arrays that the search and the heuristic give them."""

import math

import numpy as np

from qapmodels.basics.arrays import Floats, Indices, Singles
from qapmodels.problem.square.rules import SquareRules
from qapmodels.solvers.kernels.common.rules import Rules
from qapmodels.solvers.kernels.compiler.simd import LANES


def new_rules(rules: SquareRules | None) -> Rules:
    rules = rules or SquareRules.of({}, np.zeros((0, 0), dtype=np.bool_), 0)
    rows, partners = np.nonzero(rules.kinds)
    starts = np.searchsorted(rows, np.arange(len(rules.kinds) + 1))
    # The copies are in C order, which the kernels are compiled for.
    kinds, clashes, moves = rules.kinds.copy(), rules.clashes.copy(), rules.moves.copy()
    return Rules(kinds, clashes, moves, rules.spare_moves, starts, partners.copy())


def padded(size: int) -> int:
    """Return the length of a row of whole vectors."""
    return -(-size // LANES) * LANES


def floats(*shape: int) -> Floats:
    return np.zeros(shape)


def indices(*shape: int) -> Indices:
    return np.zeros(shape, dtype=np.int64)


def singles(*shape: int) -> Singles:
    """Start on a cache line, so that no vector straddles two."""
    count = math.prod(shape)
    spare = np.zeros(count + LANES, dtype=np.float32)
    start = -spare.ctypes.data % (4 * LANES) // 4
    return spare[start : start + count].reshape(shape)

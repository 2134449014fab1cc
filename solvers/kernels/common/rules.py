"""The pair rules and the limit on moves, by the rows and columns of the search's root."""

from typing import Any, NamedTuple

from qapmodels.basics.arrays import Indices, Mask
from qapmodels.solvers.kernels.compiler.decorators import inline, kernel
from qapmodels.solvers.kernels.compiler.structs import struct


@struct
class Rules(NamedTuple):
    """As in `SquareRules`, with each row's ``partners`` from ``starts`` on. All may be empty."""

    kinds: Indices
    clashes: Mask
    moves: Mask
    spare_moves: int
    starts: Indices
    partners: Indices


@inline
def clash(rules: Rules, i: int, j: int, p: int, q: int) -> bool:
    return len(rules.partners) > 0 and bool(rules.clashes[rules.kinds[i, j], p, q])


@kernel
def count_breaches(rules: Rules, at: Any) -> tuple[int, int]:
    """Return how many pair rules an assignment breaks, and how many moves it has too many."""
    clashes, moves = 0, -rules.spare_moves
    for i in range(len(rules.kinds)):
        moves += rules.moves[i, at[i]]
        for k in range(rules.starts[i], rules.starts[i + 1]):
            j = rules.partners[k]
            clashes += i < j and clash(rules, i, j, at[i], at[j])
    return clashes, moves


@inline
def keeps_rules(rules: Rules, at: Any) -> bool:
    clashes, moves = count_breaches(rules, at)
    return clashes == 0 and moves <= 0


@inline
def breaches_by_swap(rules: Rules, at: Any, r: Any, s: Any) -> tuple[int, int]:
    """Return how a swap of two rows changes those two counts."""
    p, q = at[r], at[s]
    moves = rules.moves[r, q] + rules.moves[s, p] - (rules.moves[r, p] + rules.moves[s, q])
    return _more_clashes(rules, at, r, s) + _more_clashes(rules, at, s, r), moves


@inline
def _more_clashes(rules: Rules, at: Any, i: int, other: int) -> int:
    more = 0
    for k in range(rules.starts[i], rules.starts[i + 1]):
        j = rules.partners[k]
        if j != other:  # their own rule holds in both directions
            more += clash(rules, i, j, at[other], at[j])
            more -= clash(rules, i, j, at[i], at[j])
    return more

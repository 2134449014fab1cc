"""Try every layout that is a few moves from the current one.

The layouts are built one move at a time. While a location is overfull, the next move must take one
of its facilities away. Otherwise any facility may move. A facility that was passed over never moves
later in the chain, so each layout is met once.
"""

from typing import NamedTuple

import numpy as np

from qapmodels.basics.arrays import Floats, Indices, Mask
from qapmodels.solvers.kernels.common.rules import keeps_rules
from qapmodels.solvers.kernels.common.state import ABORT, Costs, Records, joint_cost
from qapmodels.solvers.kernels.compiler.decorators import entry, inline, kernel
from qapmodels.solvers.kernels.compiler.structs import struct

MOVE = np.dtype(
    [
        ("facility", np.int64),  # -1 before the first
        ("location", np.int64),  # -1 while it is at home
        ("crowded", np.int64),  # the overfull berth that it must come from, or -1
        ("excess", np.int64),  # of all berths over their room, before the move
        ("total", np.float64),  # the cost before the move
    ],
    align=True,
)


@struct
class Chain(NamedTuple):
    """The moves so far. Indices are the user's own, without slots or dummies.

    Attributes
    ----------
    alone
        What each facility's move to each location would add, if no other moved.
    allowed
        Where each may move to.
    berth, room
        Where each facility is counted before it moves: at its current location, or, if it may not
        stay there, at an extra one without room. The room is negative while a berth is overfull.
    settled
        The number of the move that has taken each facility or passed it over, or else -1.
    """

    alone: Floats
    allowed: Mask
    home: Indices
    berth: Indices
    room: Indices
    at: Indices
    settled: Indices
    moves: Records


@entry
def next_layout(costs: Costs, chain: Chain, depth: int, cutoff: float, request: Indices) -> int:
    """Go on until ``chain.at`` is a layout below the cutoff. Return where to resume, or else -1."""
    while depth >= 0 and request[0] != ABORT:
        move = chain.moves[depth]
        if depth + 1 == len(chain.moves) or not _advance(chain, depth):
            depth -= 1
            continue
        i, p, following = move["facility"], move["location"], chain.moves[depth + 1]
        total, home = move["total"] + chain.alone[i, p], chain.home[i]
        for earlier in range(depth):
            j = chain.moves[earlier]["facility"]
            q, former = chain.at[j], chain.home[j]
            total += joint_cost(costs, i, j, p, q) - joint_cost(costs, i, j, p, former)
            total -= joint_cost(costs, i, j, home, q) - joint_cost(costs, i, j, home, former)
        following["facility"], following["location"], following["total"] = -1, -1, total
        depth += 1
        if following["excess"] == 0 and total < cutoff and keeps_rules(costs.rules, chain.at):
            return depth
    return -1


@kernel
def _advance(chain: Chain, depth: int) -> bool:
    """Take a move back, and make the next one in its place, if there is one."""
    move, room, spare = chain.moves[depth], chain.room, len(chain.moves) - depth - 2
    i, p = move["facility"], move["location"]
    if i < 0:
        move["crowded"] = -1
        for berth in range(len(room) if move["excess"] else 0):
            move["crowded"] = berth if room[berth] < 0 else move["crowded"]
        i = _next_facility(chain, depth, i)
    else:
        _shift(chain, i, p, -1)
    while i >= 0:
        move["facility"], chain.settled[i] = i, depth
        excess = move["excess"] - (room[chain.berth[i]] < 0)
        for q in range(p + 1, chain.allowed.shape[1]):
            if excess + (room[q] <= 0) <= spare and chain.allowed[i, q]:
                move["location"], chain.moves[depth + 1]["excess"] = q, excess + (room[q] <= 0)
                _shift(chain, i, q, 1)
                return True
        i, p = _next_facility(chain, depth, i), -1
    for k in range(len(chain.settled)):
        chain.settled[k] = -1 if chain.settled[k] == depth else chain.settled[k]
    return False


@inline
def _next_facility(chain: Chain, depth: int, last: int) -> int:
    crowded = chain.moves[depth]["crowded"]
    for i in range(last + 1, len(chain.at)):
        if chain.settled[i] < 0 and (crowded < 0 or chain.berth[i] == crowded):
            return i
    return -1


@inline
def _shift(chain: Chain, i: int, p: int, direction: int) -> None:
    chain.room[chain.berth[i]] += direction
    chain.room[p] -= direction
    chain.at[i] = p if direction > 0 else chain.home[i]

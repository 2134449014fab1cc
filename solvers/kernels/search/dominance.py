"""The dominance test, for a search that fills the columns from the first on.

See `picard_queyranne.dominance` for why it is valid. Each thread has a table of its own.
"""

from typing import NamedTuple

import numpy as np

from qapmodels.solvers.kernels.common.state import Costs, Record, Records, Run, Stack, joint_cost
from qapmodels.solvers.kernels.compiler.decorators import inline, kernel
from qapmodels.solvers.kernels.compiler.structs import struct

OFF, CHAIN, RING, LINE = range(4)
"""The values of `Shape`."""

ENTRY = np.dtype([("free", np.uint64), ("ends", np.int64), ("cost", np.float64)])

_WAYS = 4


@struct
class Dominance(NamedTuple):
    """A hash table of fixed size, a power of two. Losing an entry only loses some pruning."""

    shape: int
    entries: Records


@kernel
def describe(
    costs: Costs, stack: Stack, run: Run, shape: int, level: int, row: int, child: Record
) -> None:
    """Give a child, which puts a row in the first column, its state and its cost so far."""
    size, free, columns = (
        stack.frames[level]["size"],
        stack.facilities[level],
        stack.locations[level],
    )
    at, bits = run.assignment, np.uint64(0)
    for k in range(size):
        bits |= np.uint64(k != row) << np.uint64(free[k])
    at[free[row]] = columns[0]

    cost, first = stack.frames[level]["constant"] + stack.linear[level, row, 0], 0
    for i in range(len(at)):
        if not bits >> np.uint64(i) & np.uint64(1):
            first = i if at[i] == 0 else first
            for k in range(size if shape == LINE else 0):
                cost += joint_cost(costs, i, free[k], at[i], columns[1]) if k != row else 0.0
    child["free"], child["cost"] = bits, cost
    child["ends"] = (free[row] if shape != LINE else 0) + (len(at) * first if shape == RING else 0)


@inline
def _slot(dominance: Dominance, child: Record) -> int:
    """Return the state's own slot; or else an empty one, or one to give up."""
    mixed = (child["free"] + np.uint64(child["ends"]) * np.uint64(0xD1B54A32D192ED03)) * np.uint64(
        0x9E3779B97F4A7C15
    )
    mask, start = len(dominance.entries) - 1, int(mixed >> np.uint64(32))
    for way in range(_WAYS):
        entry = dominance.entries[(start + way) & mask]
        if entry["free"] == 0 or (
            entry["free"] == child["free"] and entry["ends"] == child["ends"]
        ):
            return (start + way) & mask
    return start & mask


@kernel
def cheapest(dominance: Dominance, child: Record) -> float:
    """Return the least cost that is remembered for a child's state."""
    entry = dominance.entries[_slot(dominance, child)]
    known = entry["free"] == child["free"] and entry["ends"] == child["ends"]
    return float(entry["cost"]) if known else np.inf


@kernel
def admit(dominance: Dominance, child: Record) -> bool:
    """Tell whether a new child is cheaper than all before it. If so, it must be explored."""
    if child["cost"] >= cheapest(dominance, child):
        return False
    entry = dominance.entries[_slot(dominance, child)]
    entry["free"], entry["ends"], entry["cost"] = child["free"], child["ends"], child["cost"]
    return True

"""For a proof: a witness for each bound, written to a tape as the checker will read it.

The duals are rounded to a unit that is as coarse as the node allows, since their digits are most of
a proof. The search then goes on from what the rounded duals show.
"""

from typing import NamedTuple

import numpy as np

from qapmodels.basics.arrays import Floats, Indices
from qapmodels.proof.checker import BY_DUALS, BY_SORTING
from qapmodels.solvers.kernels.bounds.accumulated_duals import AccumulatedDuals
from qapmodels.solvers.kernels.bounds.bounding import Scratch
from qapmodels.solvers.kernels.bounds.cost_tables import fill_cost_tables
from qapmodels.solvers.kernels.common.lap import Lap, solve_lap
from qapmodels.solvers.kernels.common.nodes import outer_lap
from qapmodels.solvers.kernels.common.rules import clash
from qapmodels.solvers.kernels.common.state import (
    RANKS,
    Costs,
    Run,
    Stack,
    cost,
    cutoff,
    joint_cost,
)
from qapmodels.solvers.kernels.compiler.decorators import inline, kernel
from qapmodels.solvers.kernels.compiler.structs import struct
from qapmodels.solvers.kernels.search.branching import Branching
from qapmodels.solvers.kernels.search.orbits import Group

WIDE, INDICES, DUALS, STEPS, LAST_HEAD = range(5)
"""What `Tape.used` counts: the entries of each stream, the steps, and where the last one starts."""

# Rounding to a unit costs a bound up to twice size^2 units, and mostly under a quarter of that.
# A node that stays open may lose about this share of its gap.
_LOSS_WHEN_OPEN = 0.03


@struct
class Tape(NamedTuple):
    """The three streams of a frame of steps, and what it takes to write them.

    Attributes
    ----------
    room
        What `used` may reach before another step might not fit.
    at, facilities, locations
        The root as a node of the whole problem, and the index there of each row and column.
    finest, beyond
        A witness's smallest unit, and a cost that no assignment reaches.
    """

    streams: Indices
    used: Indices
    room: Indices
    at: Indices
    facilities: Indices
    locations: Indices
    finest: float
    beyond: float
    accumulated: AccumulatedDuals
    rounded: Floats
    least: Floats
    cells: Indices


@kernel
def is_full(tape: Tape | None) -> bool:
    if tape is None:
        return False
    full = False
    for k in range(STEPS + 1):
        full |= tape.used[k] > tape.room[k]
    return full


@kernel
def forget_duals(tape: Tape | None) -> None:
    """Call this before a node is bounded."""
    if tape is None:
        return
    tape.accumulated.value[1] = 0.0


@kernel
def witness(
    costs: Costs,
    stack: Stack,
    run: Run,
    scratch: Scratch,
    tape: Tape | None,
    level: int,
    bound: float,
) -> float:
    """Write the step of a node that has just been bounded. Return the bound to go on with."""
    if tape is None:
        return bound
    size, lap = stack.frames[level]["size"], scratch.lap
    rule, unit = BY_DUALS, 0.0
    if costs.is_product and not tape.accumulated.value[1]:
        rule = BY_SORTING
        fill_cost_tables(costs, stack, run, scratch.tables, level, False)
        for i in range(size):
            for p in range(size):
                lap.costs[i, p] = scratch.tables.b[i, p]
        shown = _outer_bound(costs, stack, run, lap, tape, level)
    else:
        if not tape.accumulated.value[1]:
            _inner_duals(costs, stack, scratch.tables.inner, tape.accumulated.best, level)
        # Before the first assignment, an infeasible node's bound and the cutoff are both infinite.
        spare = min(abs(bound - cutoff(run)), tape.beyond) if bound < np.inf else tape.beyond
        wanted = spare * (2.0 if bound >= cutoff(run) else 4 * _LOSS_WHEN_OPEN) / size**2
        unit = tape.finest * 2.0 ** max(np.floor(np.log2(wanted / tape.finest)), 0.0)
        while True:
            _fill_from_rounded_duals(costs, stack, run, lap, tape, level, unit)
            shown = _outer_bound(costs, stack, run, lap, tape, level)
            if bound < cutoff(run) or shown >= cutoff(run) or unit == tape.finest:
                break
            unit = max(unit / 4, tape.finest)
        if unit == tape.finest and bound < np.inf:
            shown = max(shown, bound)  # the cutoff allows for this rounding
    _write_step(stack, run, lap, tape, level, rule, unit)
    # If the witness shows less than rounding can explain, the search goes on with its own bound.
    # The checker then refuses the proof, so a wrong bound is noticed and not quietly replaced.
    return max(shown, bound - 2 * unit * size**2) if bound < np.inf else shown


@kernel
def _inner_duals(costs: Costs, stack: Stack, inner: Lap, duals: Floats, level: int) -> None:
    """The LAP bound's witness is the duals of its inner LAPs."""
    size, rows, columns = (
        stack.frames[level]["size"],
        stack.facilities[level],
        stack.locations[level],
    )
    for i in range(size):
        for p in range(size):
            if stack.linear[level, i, p] < np.inf:
                for j in range(size - 1):
                    for q in range(size - 1):
                        other, there = rows[j + (j >= i)], columns[q + (q >= p)]
                        inner.costs[j, q] = cost(costs, rows[i], other, columns[p], there)
                solve_lap(inner, size - 1)
                for k in range(size - 1):
                    duals[0, i, k + (k >= i), p] = inner.u[k]
                    duals[1, i, k + (k >= p), p] = inner.v[k]


@kernel
def _fill_from_rounded_duals(
    costs: Costs, stack: Stack, run: Run, lap: Lap, tape: Tape, level: int, unit: float
) -> None:
    """Round the duals, and fill in the outer LAP from them as `checker.pair_charges` does."""
    size, rows, columns = (
        stack.frames[level]["size"],
        stack.facilities[level],
        stack.locations[level],
    )
    rounded, least, cells, count = tape.rounded, tape.least, tape.cells, 0
    for i in range(size):
        for p in range(size):
            lap.costs[i, p] = stack.linear[level, i, p]
            if lap.costs[i, p] < np.inf:
                cells[0, count], cells[1, count] = i, p
                for k in range(size):
                    least[count, k] = np.inf if k != i else 0.0
                    for side in range(2):
                        dual = (
                            tape.accumulated.best[side, i, k, p] if k != (p if side else i) else 0.0
                        )
                        # A dual that is this large stands for a placement without any completion.
                        dual = max(min(dual, 2 * tape.beyond), -2 * tape.beyond)
                        rounded[side, count, k] = np.rint(dual / unit) * unit
                        lap.costs[i, p] += rounded[side, count, k]
                count += 1
    for one in range(count):
        i, p = cells[0, one], cells[1, one]
        for other in range(one):
            j, q = cells[0, other], cells[1, other]
            if (
                i != j
                and p != q
                and not clash(costs.rules, rows[i], rows[j], columns[p], columns[q])
            ):
                left = joint_cost(costs, rows[i], rows[j], columns[p], columns[q])
                left -= rounded[0, one, j] + rounded[1, one, q]
                left -= rounded[0, other, i] + rounded[1, other, p]
                least[one, j], least[other, i] = (
                    min(least[one, j], left),
                    min(least[other, i], left),
                )
    for one in range(count):
        for k in range(size):
            lap.costs[cells[0, one], cells[1, one]] += least[one, k] / 2
    run.control[0]["work"] += count**2


@kernel
def _outer_bound(costs: Costs, stack: Stack, run: Run, lap: Lap, tape: Tape, level: int) -> float:
    """Solve the outer LAP. If it is infeasible, find duals that show a cost beyond all."""
    size = stack.frames[level]["size"]
    bound = outer_lap(costs, stack, run, lap, level, stack.frames[level]["constant"])
    if bound == np.inf:
        largest = 0.0
        for i in range(size):
            for p in range(size):
                largest = max(largest, abs(lap.costs[i, p]) if lap.costs[i, p] < np.inf else 0.0)
        for i in range(size):
            for p in range(size):
                lap.costs[i, p] = min(lap.costs[i, p], size * largest + 2 * tape.beyond)
        solve_lap(lap, size)
    return bound


@inline
def _put(tape: Tape, stream: int, value: int) -> None:
    tape.streams[stream, tape.used[stream]] = value
    tape.used[stream] += 1


@kernel
def _write_step(
    stack: Stack, run: Run, lap: Lap, tape: Tape, level: int, rule: int, unit: float
) -> None:
    size, start, count = stack.frames[level]["size"], tape.used[INDICES], 0
    tape.used[STEPS] += 1
    tape.used[LAST_HEAD] = tape.used[WIDE]
    for value in (rule, -1, 0, int(unit / tape.finest), 0, 0):
        _put(tape, WIDE, value)
    for location in tape.at:
        _put(tape, INDICES, location)
    for i in range(len(run.assignment)):
        tape.streams[INDICES, start + tape.facilities[i]] = tape.locations[run.assignment[i]]
    for i in range(size):
        tape.streams[INDICES, start + tape.facilities[stack.facilities[level, i]]] = -1
        _put(tape, WIDE, int(np.rint(lap.u[i] / tape.finest)))
        for p in range(size):
            _put(tape, INDICES, int(stack.linear[level, i, p] < np.inf))
            count += stack.linear[level, i, p] < np.inf
    if rule != BY_DUALS:
        return
    for side in range(2):
        for cell in range(count):
            for k in range(size):
                _put(tape, DUALS, int(tape.rounded[side, cell, k] / unit))


@kernel
def write_branching(
    stack: Stack, branching: Branching, tape: Tape | None, level: int, line: int
) -> None:
    """Add the line to the last step, with the symmetries from which its orbits follow."""
    if tape is None:
        return
    size, head = stack.frames[level]["size"], tape.used[LAST_HEAD]
    on_row, excludes = line < size, stack.frames[level]["line"] >= 0
    tape.streams[WIDE, head + 1] = line
    for is_rows in (True, False):
        group = branching.facilities if is_rows else branching.locations
        free = stack.facilities[level] if is_rows else stack.locations[level]
        if is_rows != on_row or excludes:
            offset = size if is_rows == on_row else 0
            tape.streams[WIDE, head + 2] += _write_group(group, free, size, offset, tape)
    if excludes:
        for k in range(size):
            _put(tape, INDICES, stack.orbits[level, RANKS, k])


@kernel
def _write_group(group: Group, free: Indices, size: int, offset: int, tape: Tape) -> int:
    """Write one side's generators, and return their number. The line's own side has an offset."""
    # The first generator shifts each class of interchangeable indices cyclically, by one place.
    last, start, moves = group.scratch[0], tape.used[INDICES], False
    for k in range(size):
        last[group.classes[free[k]]] = k
    for k in range(size):
        kind = group.classes[free[k]]
        _put(tape, INDICES, last[kind] + offset)
        moves |= last[kind] != k
        last[kind] = k
    if not moves:  # it is the identity, so take it back
        tape.used[INDICES] = start
    for g in range(group.kept[0]):
        for k in range(size):
            _put(tape, INDICES, group.position[group.maps[0, g, free[k]]] + offset)
    return int(group.kept[0] + moves)

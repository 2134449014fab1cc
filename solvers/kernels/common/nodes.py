"""What every bound does with a node: make its child, cost a candidate, rule placements out."""

import numpy as np

from qapmodels.basics.arrays import Floats, Indices
from qapmodels.solvers.kernels.common.lap import Lap, solve_lap
from qapmodels.solvers.kernels.common.rules import Rules, clash, keeps_rules
from qapmodels.solvers.kernels.common.state import (
    FOR_SEARCH,
    RANKS,
    Costs,
    Run,
    Stack,
    cost,
    cutoff,
    joint_cost,
)
from qapmodels.solvers.kernels.compiler.decorators import kernel


@kernel
def descend(costs: Costs, stack: Stack, level: int, row: int, column: int) -> None:
    """Put the child with one more placement on the next level."""
    parent, child = stack.frames[level], stack.frames[level + 1]
    facility, location = stack.facilities[level, row], stack.locations[level, column]
    size = parent["size"] - 1
    child["size"], child["facility"], child["location"] = size, facility, location
    child["constant"] = parent["constant"] + stack.linear[level, row, column]
    child["root_bound"], child["warm"] = parent["root_bound"], True
    child["line"] = -1

    facilities, locations = stack.facilities[level + 1], stack.locations[level + 1]
    for k in range(size):
        facilities[k] = stack.facilities[level, k + (k >= row)]
        locations[k] = stack.locations[level, k + (k >= column)]
        stack.penalties[level + 1, k] = stack.penalties[level, k + (k >= row)]
    for j in range(size):
        above, below = stack.linear[level, j + (j >= row)], stack.linear[level + 1, j]
        for q in range(size):
            pair = joint_cost(costs, facility, facilities[j], location, locations[q])
            below[q] = above[q + (q >= column)] + pair
    if parent["line"] >= 0:
        _exclude_symmetric(stack, level, row, column)
    if len(costs.rules.kinds):
        child["spare_moves"] = parent["spare_moves"] - costs.rules.moves[facility, location]
        _exclude_by_rules(costs.rules, stack, level + 1)


@kernel
def _exclude_by_rules(rules: Rules, stack: Stack, level: int) -> None:
    """Forbid the placements that the rules no longer allow, as `SquareRules.after` does."""
    frame, rows, columns = stack.frames[level], stack.facilities[level], stack.locations[level]
    size, spare, linear = frame["size"], frame["spare_moves"], stack.linear[level]
    for j in range(size):
        spare -= _must_move(rules, rows[j], columns, size)
    for j in range(size):
        must_stay = spare == 0 and not _must_move(rules, rows[j], columns, size)
        for q in range(size):
            is_barred = spare < 0 or (must_stay and rules.moves[rows[j], columns[q]])
            if is_barred or clash(rules, frame["facility"], rows[j], frame["location"], columns[q]):
                linear[j, q] = np.inf


@kernel
def _must_move(rules: Rules, facility: int, columns: Indices, size: int) -> bool:
    q = 0
    while q < size and rules.moves[facility, columns[q]]:
        q += 1
    return q == size


@kernel
def _exclude_symmetric(stack: Stack, level: int, row: int, column: int) -> None:
    """Orbital branching: forbid in a child each image of an earlier sibling's placement.

    So identical facilities are tried on each set of locations once, and not in every order.
    """
    orbits, size = stack.orbits[level], stack.frames[level]["size"]
    on_row = stack.frames[level]["line"] < size
    own, taken = (row, column) if on_row else (column, row)
    across, ranks = orbits[0 if on_row else 1], orbits[RANKS]
    for j in range(size - 1):
        if across[j + (j >= own)] != across[own]:
            continue
        for q in range(size - 1):
            if ranks[q + (q >= taken)] < ranks[taken]:
                stack.linear[level + 1, j if on_row else q, q if on_row else j] = np.inf


@kernel
def offer(costs: Costs, stack: Stack, run: Run, level: int, column_of: Indices) -> None:
    """Cost a permutation of a node's rows, and keep it if it beats the incumbent."""
    facilities, locations, at = stack.facilities[level], stack.locations[level], run.assignment
    size, total = stack.frames[level]["size"], stack.frames[level]["constant"]
    for i in range(size):
        at[facilities[i]] = locations[column_of[i]]
        total += stack.linear[level, i, column_of[i]]
    for i in range(size):
        facility, subtotal = facilities[i], 0.0
        for j in range(size):
            subtotal += cost(costs, facility, facilities[j], at[facility], at[facilities[j]])
        total += subtotal
    control = run.control[0]
    control["last_cost"] = total
    if total >= control["incumbent"] or np.isnan(total) or (control["collects"] and size > 1):
        return
    # A bound outside a search needs some cost to aim at, and any will do.
    is_an_aim = control["purpose"] != FOR_SEARCH and control["incumbent"] == np.inf
    if is_an_aim or keeps_rules(costs.rules, at):
        if not control["collects"]:
            control["incumbent"] = total
        control["has_found"] = True
        for i in range(len(at)):
            run.best[i] = at[i]


@kernel
def meets_nan(run: Run, constant: float, table: Floats, size: int) -> bool:
    """Look for a NaN where a minimum would drop it, and note it for the caller of the dive."""
    found = np.isnan(constant)
    for i in range(size):
        for p in range(size):
            found |= np.isnan(table[i, p])
    run.control[0]["met_nan"] |= found
    return bool(found)


@kernel
def outer_lap(costs: Costs, stack: Stack, run: Run, lap: Lap, level: int, constant: float) -> float:
    """Return the bound of the table in ``lap.costs``, and leave the implicit bounds."""
    size = stack.frames[level]["size"]
    if meets_nan(run, constant, lap.costs, size):
        return np.inf
    bound = constant + solve_lap(lap, size)
    if bound < np.inf:
        if bound < run.control[0]["incumbent"]:
            offer(costs, stack, run, level, lap.column_of)
        for i in range(size):
            for p in range(size):
                run.implicit[i, p] = bound + (lap.costs[i, p] - lap.u[i] - lap.v[p])
    return bound


@kernel
def rule_out(stack: Stack, run: Run, level: int) -> None:
    """Forbid, in this node and below, each placement whose implicit bound closes it."""
    size, linear, limit = stack.frames[level]["size"], stack.linear[level], cutoff(run)
    for i in range(size):
        for p in range(size):
            linear[i, p] = np.inf if run.implicit[i, p] >= limit else linear[i, p]

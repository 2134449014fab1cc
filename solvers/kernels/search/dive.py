"""Depth-first search below one node, until it is done or its budget is spent."""

from typing import NamedTuple

import numpy as np

from qapmodels.basics.arrays import Mask
from qapmodels.solvers.kernels.bounds.bounding import Scratch, bound_node
from qapmodels.solvers.kernels.common.nodes import rule_out
from qapmodels.solvers.kernels.common.state import (
    ABORT,
    FOR_SEARCH,
    UNBRANCHED,
    YIELD,
    Costs,
    Records,
    Run,
    Stack,
    cutoff,
)
from qapmodels.solvers.kernels.compiler.decorators import entry, inline, kernel
from qapmodels.solvers.kernels.compiler.structs import struct
from qapmodels.solvers.kernels.search.branching import (
    Branching,
    cell,
    choose_line,
    rank_children,
    twin,
)
from qapmodels.solvers.kernels.search.dominance import OFF, admit, cheapest, describe
from qapmodels.solvers.kernels.search.witness import (
    Tape,
    forget_duals,
    is_full,
    witness,
    write_branching,
)

ON_FACILITY, ON_LOCATION, EXACT, PRUNED, IMPLICIT, SYMMETRIC, DOMINATED = range(7)
"""The fates in a trace. The first two are branchings."""

EVENT = np.dtype(
    [
        ("level", np.int64),
        ("facility", np.int64),
        ("location", np.int64),
        ("fate", np.int64),
        ("other", np.int64),  # what is branched on, or what a twin has in place of this child's
        ("bound", np.float64),
        ("incumbent", np.float64),
    ]
)


@struct
class Trace(NamedTuple):
    """What happened at each node, and the mask of each bounded one. Empty arrays switch it off."""

    events: Records
    allowed: Mask


@entry
def dive(
    costs: Costs,
    stack: Stack,
    run: Run,
    scratch: Scratch,
    branching: Branching,
    trace: Trace,
    tape: Tape | None,
) -> int:
    """Search below level 0: a warm node with its children listed, or one to bound from scratch.

    Returns the deepest level that may still have open children, or -1 if level 0 is untouched.
    """
    control, level = run.control[0], 0
    row = column = -1
    fresh = not stack.frames[0]["warm"]
    while True:
        frame = stack.frames[level]
        if not fresh:
            if frame["next_child"] == frame["children"]:
                if level == 0:
                    return 0
                level -= 1
                continue
            child = stack.children[level, frame["next_child"]]
            row, column = child["row"], child["column"]
            if _must_return(stack, run, trace, level) or is_full(tape):
                return level
            beaten = child["free"] != 0 and cheapest(branching.dominance, child) < child["cost"]
            if beaten or child["bound"] >= cutoff(run):
                fate = DOMINATED if beaten else IMPLICIT
                _log_child(stack, run, trace, level, row, column, fate, -1, child["bound"])
                frame["next_child"] += 1
                continue
            run.assignment[stack.facilities[level, row]] = stack.locations[level, column]

        below = 0 if fresh else level + 1
        incumbent = control["incumbent"]
        forget_duals(tape)
        bound = bound_node(costs, stack, run, scratch, below, row, column, False)
        if run.request[0] == ABORT:
            return below - 1
        bound = witness(costs, stack, run, scratch, tape, below, bound)
        node = stack.frames[below]
        node["bound"], node["children"], node["next_child"] = bound, 0, 0
        node["root_bound"] = min(node["root_bound"], bound)
        event = _log_node(stack, run, trace, below, bound)
        if bound >= cutoff(run) or node["size"] == 1 or control["purpose"] != FOR_SEARCH:
            if event >= 0 and control["incumbent"] < incumbent:
                trace.events[event]["fate"] = EXACT
        else:
            rule_out(stack, run, below)
            if control["branching"] != UNBRANCHED:
                line = choose_line(costs, stack, run, scratch, branching, below)
                rank_children(stack, run, branching, below, line)
                write_branching(stack, branching, tape, below, line)
                _list_children(costs, stack, run, branching, trace, below, line, event)
        control["nodes"] += 1
        if not fresh:
            frame["next_child"] += 1
        level, fresh = below, False


@kernel
def _must_return(stack: Stack, run: Run, trace: Trace, level: int) -> bool:
    control = run.control[0]
    spent = control["nodes"] >= control["node_budget"] or control["work"] >= control["work_budget"]
    full = (
        level + 3 > len(stack.frames)
        or 0 < len(trace.events) < control["events"] + len(run.best) + 1
    )
    is_asked = run.request[0] == ABORT or (run.request[0] == YIELD and control["yields"])
    has_a_leaf = control["collects"] and control["has_found"]
    return control["nodes"] > 0 and (spent or full or is_asked or has_a_leaf)


@kernel
def _list_children(
    costs: Costs,
    stack: Stack,
    run: Run,
    branching: Branching,
    trace: Trace,
    level: int,
    line: int,
    event: int,
) -> None:
    """List a line's open cells by rising bound, and report the others."""
    frame, children, dominance = stack.frames[level], stack.children[level], branching.dominance
    size = frame["size"]
    free, others = (
        (stack.facilities, stack.locations) if line < size else (stack.locations, stack.facilities)
    )
    if event >= 0:
        trace.events[event]["fate"] = ON_FACILITY if line < size else ON_LOCATION
        trace.events[event]["other"] = free[level, line % size]
    for k in range(size):
        row, column = cell(line, k, size)
        child, stand_in = children[-1], twin(stack, level, line, k)  # the last slot is spare
        child["row"], child["column"], child["free"] = row, column, 0
        child["bound"] = bound = branching.bounds[row, column]
        fate = -1  # it stays open
        if stand_in >= 0:
            fate = SYMMETRIC
        elif bound >= cutoff(run):
            fate = IMPLICIT
        elif dominance.shape != OFF:
            describe(costs, stack, run, dominance.shape, level, row, child)
            if not admit(dominance, child):
                fate = DOMINATED
        if fate >= 0:
            _log_child(stack, run, trace, level, row, column, fate, others[level, stand_in], bound)
            continue
        slot = frame["children"]
        while slot > 0 and children[slot - 1]["bound"] > bound:
            children[slot] = children[slot - 1]
            slot -= 1
        children[slot] = child
        frame["children"] += 1


@kernel
def _log_node(stack: Stack, run: Run, trace: Trace, level: int, bound: float) -> int:
    """Report a bounded node as pruned, until more is known. Return its event, or -1."""
    if len(trace.events) == 0:
        return -1
    frame, index = stack.frames[level], run.control[0]["events"]
    _log(run, trace, level, frame["facility"], frame["location"], PRUNED, -1, bound)
    for i in range(frame["size"]):
        for p in range(frame["size"]):
            trace.allowed[index, i, p] = stack.linear[level, i, p] < np.inf
    return int(index)


@inline
def _log_child(
    stack: Stack,
    run: Run,
    trace: Trace,
    level: int,
    row: int,
    column: int,
    fate: int,
    other: int,
    bound: float,
) -> None:
    if len(trace.events):
        facility, location = stack.facilities[level, row], stack.locations[level, column]
        _log(run, trace, level + 1, facility, location, fate, other, bound)


@kernel
def _log(
    run: Run,
    trace: Trace,
    level: int,
    facility: int,
    location: int,
    fate: int,
    other: int,
    bound: float,
) -> None:
    control = run.control[0]
    event = trace.events[control["events"]]
    event["level"], event["facility"], event["location"] = level, facility, location
    event["fate"], event["other"] = fate, other
    event["bound"], event["incumbent"] = bound, control["incumbent"]
    control["events"] += 1

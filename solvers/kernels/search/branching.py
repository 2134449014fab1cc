"""Choose the row or column to branch on.

A *line* is a row, numbered from 0, or a column, numbered from the node's size on. Its cells are the
children of a branching.
"""

from typing import NamedTuple

import numpy as np

from qapmodels.basics.arrays import Floats, Mask
from qapmodels.solvers.kernels.bounds.bounding import Scratch, bound_node
from qapmodels.solvers.kernels.common.state import (
    ABORT,
    ADVISED,
    RANKS,
    Costs,
    Run,
    Stack,
    cutoff,
)
from qapmodels.solvers.kernels.compiler.decorators import inline, kernel
from qapmodels.solvers.kernels.compiler.structs import struct
from qapmodels.solvers.kernels.search.dominance import OFF, Dominance
from qapmodels.solvers.kernels.search.orbits import Group, find_orbits

# A subtree's size grows as this power of the gap that is left, and no child is quite free.
_GROWTH, _CHILD_COST = 8, 0.005

# Looking ahead: how many lines at the root, and at which sizes of node.
MOST_TRIES = 28
_LEAST_SIZE, _GREATEST_SIZE = 8, 40


@struct
class Branching(NamedTuple):
    """The problem's structure, and scratch space.

    Attributes
    ----------
    inert
        By side (facilities, locations) and index: whether it has no quadratic cost at all.
    trusts_glances
        Whether looking ahead may close children. In a proof it may not, since it leaves no witness.
    bounds
        The node's implicit bounds, which looking ahead improves.
    advice
        The work that is expected below each child, if a stronger bound has given any.
    """

    facilities: Group
    locations: Group
    dominance: Dominance
    trusts_glances: bool
    inert: Mask
    bounds: Floats
    advice: Floats
    scores: Floats


@inline
def cell(line: int, k: int, size: int) -> tuple[int, int]:
    """Return the row and column of a line's k-th cell."""
    return (line, k) if line < size else (k, line - size)


@inline
def twin(stack: Stack, level: int, line: int, k: int) -> int:
    """Return the earlier cell of a line that stands for its k-th, or -1."""
    first = stack.orbits[level, 1 if line < stack.frames[level]["size"] else 0, k]
    return int(first) if first < k else -1


@inline
def _is_open(stack: Stack, run: Run, branching: Branching, level: int, line: int, k: int) -> bool:
    is_closed = branching.bounds[cell(line, k, stack.frames[level]["size"])] >= cutoff(run)
    return not is_closed and twin(stack, level, line, k) < 0


@kernel
def _score_lines(costs: Costs, stack: Stack, run: Run, branching: Branching, level: int) -> None:
    """Score each line by how much of the gap its open children have left, added up."""
    size, bound = stack.frames[level]["size"], stack.frames[level]["bound"]
    rows, columns = stack.facilities[level], stack.locations[level]
    find_orbits(branching.facilities, rows, size, stack.orbits[level, 0])
    find_orbits(branching.locations, columns, size, stack.orbits[level, 1])
    for i in range(size):
        for p in range(size):
            branching.bounds[i, p] = max(run.implicit[i, p], bound)
    scale, is_advised = 1 / (cutoff(run) - bound), run.control[0]["tries"] == ADVISED
    for line in range(2 * size):
        score = 0.0
        for k in range(size):
            row, column = cell(line, k, size)
            work = 1 - (branching.bounds[row, column] - bound) * scale + _CHILD_COST
            work = branching.advice[row, column] if is_advised else work
            # Placing a facility without flows leaves the problem as hard as it was.
            work += size * (branching.inert[0, rows[row]] or branching.inert[1, columns[column]])
            score += work if _is_open(stack, run, branching, level, line, k) else 0.0
        # Without any assignment, the way to close a node is a clash of rules.
        if cutoff(run) == np.inf and score > 1 + _CHILD_COST and len(costs.rules.partners):
            row, starts = rows[line % size], costs.rules.starts
            score += size**2 * (line >= size or starts[row] == starts[row + 1])
        branching.scores[line] = score


@kernel
def choose_line(
    costs: Costs, stack: Stack, run: Run, scratch: Scratch, branching: Branching, level: int
) -> int:
    """Return the line with the least work below it.

    Where much of the root's gap is left, much work is at stake. The best few lines are then tried
    out, with a glance at each child's bound.
    """
    frame, scores = stack.frames[level], branching.scores
    size, gap = frame["size"], cutoff(run) - frame["bound"]
    _score_lines(costs, stack, run, branching, level)
    if branching.dominance.shape != OFF:
        return int(size)  # the test compares sequences, so the columns are filled in order
    share = gap / (cutoff(run) - frame["root_bound"])
    tries = (
        run.control[0]["tries"] * min(share, 1.0) ** 3.5
        if share > 0 and _LEAST_SIZE <= size <= _GREATEST_SIZE
        else 0.0
    )

    best, best_score = 0, np.inf
    for _ in range(min(max(int(tries), 1), 2 * size)):
        line = 0
        for other in range(2 * size):
            line = other if scores[other] < scores[line] else line
        if tries < 2:
            return line
        scores[line], score = np.inf, 0.0
        for k in range(size):
            if score < best_score and _is_open(stack, run, branching, level, line, k):
                row, column = cell(line, k, size)
                run.assignment[stack.facilities[level, row]] = stack.locations[level, column]
                bound = bound_node(costs, stack, run, scratch, level + 1, row, column, True)
                if run.request[0] == ABORT:
                    return line
                if branching.trusts_glances:
                    branching.bounds[row, column] = max(branching.bounds[row, column], bound)
                    if bound >= cutoff(run):
                        stack.linear[level, row, column] = np.inf
                if bound < cutoff(run):
                    score += min((cutoff(run) - bound) / gap, 1.2) ** _GROWTH + _CHILD_COST
        if score < best_score:
            best, best_score = line, score
    return best


@kernel
def rank_children(stack: Stack, run: Run, branching: Branching, level: int, line: int) -> None:
    """If a symmetry moves the line, order its cells: each excludes the images of those before it.

    The easiest come first, so that the hardest lose most.
    """
    frame, orbits = stack.frames[level], stack.orbits[level]
    size, work, images = frame["size"], branching.scores, 0
    across, along = orbits[0 if line < size else 1], orbits[1 if line < size else 0]
    for k in range(size):
        images += across[k] == across[line % size]
        at = cell(line, along[k], size)
        is_advised = run.control[0]["tries"] == ADVISED
        work[k] = branching.advice[at] if is_advised else -branching.bounds[at]
    # A dominated sequence relies on all of the subtree that dominates it.
    frame["line"] = line if images > 1 and branching.dominance.shape == OFF else -1
    for k in range(size if frame["line"] >= 0 else 0):
        orbits[RANKS, k] = 0
        for q in range(size):
            orbits[RANKS, k] += along[q] < along[k] if work[q] == work[k] else work[q] < work[k]

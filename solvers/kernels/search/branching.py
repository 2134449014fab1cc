"""Choose the row or column to branch on, by strong branching and orbital branching.

A *line* is a row, numbered from 0, or a column, numbered from the node's size on. Its cells are the
children of a branching. Every line gets a score, from the implicit bounds of its cells. *Strong
branching* then takes the best few lines as candidates, and computes a quick bound for each of their
children. *Orbital branching* keeps one child of each orbit of the node's symmetries.
"""

from typing import NamedTuple

import numpy as np

from qapmodels.basics.arrays import Floats, Mask
from qapmodels.solvers.kernels.bounds.bounding import Scratch, bound_node
from qapmodels.solvers.kernels.common.state import (
    ABORT,
    BY_SCORES,
    RANKS,
    STRONG,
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

# Strong branching: its candidates at the root, and the sizes of node at which it is used.
MOST_CANDIDATES = 28
_LEAST_SIZE, _GREATEST_SIZE = 8, 40


@struct
class Branching(NamedTuple):
    """The problem's structure, and scratch space.

    Attributes
    ----------
    inert
        By side (facilities, locations) and index: whether it has no quadratic cost at all.
    prunes_candidates
        Whether strong branching may close children. In a proof it may not: it leaves no witness.
    bounds
        The node's implicit bounds, which strong branching improves.
    child_scores
        The work that is expected below each child, if a stronger bound has given any.
    line_scores
        The same for each line: the sum over its open children.
    """

    facilities: Group
    locations: Group
    dominance: Dominance
    prunes_candidates: bool
    inert: Mask
    bounds: Floats
    child_scores: Floats
    line_scores: Floats


@inline
def cell(line: int, k: int, size: int) -> tuple[int, int]:
    """Return the row and column of a line's k-th cell."""
    return (line, k) if line < size else (k, line - size)


@inline
def twin(stack: Stack, level: int, line: int, k: int) -> int:
    """Return the earlier cell of a line that is in the orbit of its k-th, or -1."""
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
    scale, by_scores = 1 / (cutoff(run) - bound), run.control[0]["branching"] == BY_SCORES
    for line in range(2 * size):
        score = 0.0
        for k in range(size):
            row, column = cell(line, k, size)
            work = 1 - (branching.bounds[row, column] - bound) * scale + _CHILD_COST
            work = branching.child_scores[row, column] if by_scores else work
            # Placing a facility without flows leaves the problem as hard as it was.
            work += size * (branching.inert[0, rows[row]] or branching.inert[1, columns[column]])
            score += work if _is_open(stack, run, branching, level, line, k) else 0.0
        # Until there is an incumbent, only a broken rule closes a node. So prefer the facilities
        # that have a pair rule.
        if cutoff(run) == np.inf and score > 1 + _CHILD_COST and len(costs.rules.partners):
            row, starts = rows[line % size], costs.rules.starts
            if line >= size or starts[row] == starts[row + 1]:
                score += size**2
        branching.line_scores[line] = score


@kernel
def choose_line(
    costs: Costs, stack: Stack, run: Run, scratch: Scratch, branching: Branching, level: int
) -> int:
    """Return the line with the least work below it.

    Where much of the root's gap is left, much work is at stake, and strong branching gets more
    candidates.
    """
    frame, control = stack.frames[level], run.control[0]
    size = frame["size"]
    _score_lines(costs, stack, run, branching, level)
    if branching.dominance.shape != OFF:
        return int(size)  # the test compares sequences, so the columns are filled in order
    share = (cutoff(run) - frame["bound"]) / (cutoff(run) - frame["root_bound"])
    if control["branching"] == STRONG and share > 0 and _LEAST_SIZE <= size <= _GREATEST_SIZE:
        candidates = min(int(control["candidates"] * min(share, 1.0) ** 3.5), 2 * size)
        if candidates >= 2:
            return _strong_branching(costs, stack, run, scratch, branching, level, candidates)
    return _best_line(branching, size)


@inline
def _best_line(branching: Branching, size: int) -> int:
    scores, best = branching.line_scores, 0
    for line in range(2 * size):
        if scores[line] < scores[best]:
            best = line
    return best


@inline
def _strong_branching(
    costs: Costs,
    stack: Stack,
    run: Run,
    scratch: Scratch,
    branching: Branching,
    level: int,
    candidates: int,
) -> int:
    """Bound the children of the best few lines. Return the line whose children leave least gap."""
    size, gap = stack.frames[level]["size"], cutoff(run) - stack.frames[level]["bound"]
    best, best_score = 0, np.inf
    for _ in range(candidates):
        line, score = _best_line(branching, size), 0.0
        branching.line_scores[line] = np.inf  # so that the next candidate is another line
        for k in range(size):
            if score < best_score and _is_open(stack, run, branching, level, line, k):
                row, column = cell(line, k, size)
                run.assignment[stack.facilities[level, row]] = stack.locations[level, column]
                bound = bound_node(costs, stack, run, scratch, level + 1, row, column, True)
                if run.request[0] == ABORT:
                    return line
                if branching.prunes_candidates:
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
    """Order a line's cells for orbital branching, if a symmetry moves the line itself.

    Each child then excludes the images of those before it. The easiest children come first, so that
    the hardest lose the most placements.
    """
    frame, orbits = stack.frames[level], stack.orbits[level]
    size, work, images = frame["size"], branching.line_scores, 0
    across, along = orbits[0 if line < size else 1], orbits[1 if line < size else 0]
    for k in range(size):
        images += across[k] == across[line % size]
        at = cell(line, along[k], size)
        by_scores = run.control[0]["branching"] == BY_SCORES
        work[k] = branching.child_scores[at] if by_scores else -branching.bounds[at]
    # The dominance test needs the whole subtree of a dominating sequence, so it excludes nothing.
    if images <= 1 or branching.dominance.shape != OFF:
        frame["line"] = -1
        return
    frame["line"] = line
    for k in range(size):
        orbits[RANKS, k] = 0
        for q in range(size):
            orbits[RANKS, k] += along[q] < along[k] if work[q] == work[k] else work[q] < work[k]

"""Tabu search: make the best swap, and ban its reversal for a while.

A swap changes most other swaps by one product, so a single vectorized pass updates them all and
finds the least. A banned swap is `DEAD` in that pass, and is costed apart.
"""

import numpy as np

from qapmodels.basics.arrays import Indices
from qapmodels.solvers.kernels.bounds.sweeps import DEAD
from qapmodels.solvers.kernels.common.state import ABORT
from qapmodels.solvers.kernels.compiler.decorators import entry, inline, kernel
from qapmodels.solvers.kernels.compiler.simd import LANES, if_less, load, minimum, splat, store
from qapmodels.solvers.kernels.heuristics.swaps import (
    Label,
    Terms,
    Walk,
    below,
    change_by_table,
    draw,
    fill_table,
    keep,
    swap,
)

_DRIFT = 1e-5  # of the largest term: a smaller gain may be rounding, and overrides no ban


@entry
def tabu_search(terms: Terms, walk: Walk, iterations: int, tenure: int, request: Indices) -> None:
    """Walk on from ``walk.who``, with bans of up to ``tenure`` iterations."""
    size, bans = len(walk.who), walk.bans
    fill_table(terms, walk)
    keep(walk)
    for layer in range(len(walk.flow_shift)):
        for p in range(size):
            walk.flow_shift[layer, p] = 0
    p = q = -1
    banned, above_best = 0, 0.0
    for iteration in range(iterations):
        if request[0] == ABORT:
            return
        for line in range(size if p < 0 or len(terms.joint) else 2):
            _write_line(terms, walk, line if p < 0 or len(terms.joint) else (p, q)[line])
        for k in range(banned):
            walk.changes[bans[k, 0], bans[k, 1]] = DEAD
        p, q = _update_changes(walk)
        least = walk.changes[p, q]

        for k in range(banned - 1, -1, -1):
            x, y, is_over = bans[k, 0], bans[k, 1], bans[k, 2] <= iteration
            change = change_by_table(terms, walk, np.uint32(x), np.uint32(y))
            if change < least and (is_over or above_best + change < -_DRIFT):
                p, q, least = x, y, change
            if is_over:
                walk.changes[x, y], banned = change, banned - 1
                for column in range(3):
                    bans[k, column] = bans[banned, column]
        if least > DEAD / 2:  # every allowed swap is banned
            return
        swap(terms, walk, p, q)
        bits = draw(walk)
        length = below(bits >> 32, below(bits >> 16, tenure))
        bans[banned, 0], bans[banned, 1], bans[banned, 2] = p, q, iteration + 2 + length
        banned, above_best = banned + 1, above_best + least
        if above_best < 0:
            above_best = 0.0
            keep(walk)


@kernel
def _write_line(terms: Terms, walk: Walk, line: int) -> None:
    """Cost one location's swaps afresh, less what the next pass will add to them."""
    p: Label = np.uint32(line)
    for q in range(len(walk.who)):
        change = change_by_table(terms, walk, p, q)
        for layer in range(len(terms.flows)):
            flows, distances = walk.flow_shift[layer], walk.distance_shift[layer]
            change -= (flows[p] - flows[q]) * (distances[q] - distances[p])
        walk.changes[min(p, q), max(p, q)] = change


@inline
def _update_changes(walk: Walk) -> tuple[int, int]:
    """Add the last swap's effect to every swap. Return the cheapest."""
    size, width = walk.changes.shape
    least = rows = splat(0.0)
    for layer in range(len(walk.flow_shift)):
        least = splat(DEAD)
        for p in range(size):
            flow, distance = splat(walk.flow_shift[layer, p]), splat(walk.distance_shift[layer, p])
            in_row = least
            for k in range((p + 1) & -LANES, width, LANES):
                flows = flow - load(walk.flow_shift, (layer, k))
                distances = load(walk.distance_shift, (layer, k)) - distance
                changes = load(walk.changes, (p, k)) + flows * distances
                store(walk.changes, (p, k), changes)
                in_row = minimum(in_row, changes)
            rows, least = if_less(in_row, least, p, rows), in_row
    store(walk.lanes, (0, 0), least)
    store(walk.lanes, (1, 0), rows)
    lane = 0
    for other in range(LANES):
        lane = other if walk.lanes[0, other] < walk.lanes[0, lane] else lane
    p, q = int(walk.lanes[1, lane]), lane
    for k in range(lane, width, LANES):
        q = k if walk.changes[p, k] < walk.changes[p, q] else q
    return p, q

"""Simulated annealing, whose temperature follows a rate of accepted uphill swaps.

So it needs no scale of the costs, and its work is known ahead. Each broken rule costs a penalty,
which rises while the walk breaks a rule, and falls while it keeps to all.
"""

import math

import numpy as np

from qapmodels.basics.arrays import Indices, Singles
from qapmodels.solvers.kernels.common.rules import breaches_by_swap, count_breaches
from qapmodels.solvers.kernels.common.state import ABORT
from qapmodels.solvers.kernels.compiler.decorators import entry, inline
from qapmodels.solvers.kernels.heuristics.swaps import (
    Label,
    Terms,
    Walk,
    below,
    change_by_flows,
    change_by_table,
    draw,
    fill_table,
    keep,
    swap,
)

# The temperature is corrected after as many trials as should give this many uphill swaps.
_BLOCK, _GAIN = 16, 0.1
_STERNER, _MILDER = 1.15, 0.9
_HOTTEST = 1e6  # far below what a forbidden swap costs


@entry
def anneal(
    terms: Terms,
    walk: Walk,
    exponentials: Singles,
    temperature: float,
    rates: tuple[float, float],
    work: tuple[int, int, int],
    request: Indices,
) -> float:
    """Cool from one rate to another, and return the last temperature.

    ``work`` is what may be spent, what a trial takes, and what a swap takes.
    """
    (first, last), (allowed, per_trial, per_swap) = rates, work
    fill_table(terms, walk)
    keep(walk)
    size, p, spent, has_rules = len(walk.who), 0, 0, len(terms.rules.kinds) > 0
    clashes, moves = count_breaches(terms.rules, walk.at)
    above_best = 0.0 if clashes == 0 and moves <= 0 else -np.inf
    while spent < allowed and request[0] != ABORT:
        trials, uphill = int(_BLOCK / (first * (last / first) ** (spent / allowed))), 0
        for _ in range(trials):
            p = p + 1 if p + 1 < size else 0
            q = _propose(terms, walk, p)
            if len(walk.placing):
                change = change_by_table(terms, walk, p, q)
            else:
                change = change_by_flows(terms, walk, p, q)
            priced, more_clashes, more_moves = change, 0, 0
            if has_rules:
                more_clashes, more_moves = breaches_by_swap(
                    terms.rules, walk.at, walk.who[p], walk.who[q]
                )
                more = more_clashes + max(moves + more_moves, 0) - max(moves, 0)
                priced += walk.penalty[0] * np.float32(more)
            if priced < temperature * exponentials[below(draw(walk) >> 32, len(exponentials))]:
                swap(terms, walk, p, q)
                spent, uphill = spent + per_swap, uphill + (priced > 0)
                above_best += change
                clashes, moves = clashes + more_clashes, moves + more_moves
                if has_rules and above_best < 0 and clashes == 0 and moves <= 0:
                    above_best = 0.0
                    keep(walk)
        is_inside = clashes == 0 and moves <= 0
        if above_best < 0 and is_inside:
            above_best = 0.0
            keep(walk)
        walk.penalty[0] = min(
            max(walk.penalty[0] * (_MILDER if is_inside else _STERNER), 1e-6), _HOTTEST
        )
        spent += trials * per_trial
        temperature = min(temperature * math.pow(1.25 / (uphill / _BLOCK + 0.25), _GAIN), _HOTTEST)
    return temperature


@inline
def _propose(terms: Terms, walk: Walk, p: Label) -> Label:
    """Return any location, or one that is near this one, or near a partner of its facility."""
    bits, i = draw(walk), walk.who[p]
    choice, partners = bits >> 46, int(terms.starts[i + 1] - terms.starts[i])
    if choice == 0 or partners == 0:
        return below(bits >> 16, len(walk.who))
    partner = terms.partners[terms.starts[i] + below(bits >> 30, partners)]
    anchor = walk.at[partner] if choice == 1 else p
    return terms.near[anchor, below(bits >> 14, terms.near.shape[1])]

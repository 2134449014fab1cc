"""One thread's walks from a layout to a better one."""

import numpy as np

from qapmodels.basics.arrays import Indices
from qapmodels.solvers.heuristics.budget import Budget
from qapmodels.solvers.heuristics.landscape import Landscape
from qapmodels.solvers.kernels.allocation import indices, padded, singles
from qapmodels.solvers.kernels.bounds.sweeps import DEAD
from qapmodels.solvers.kernels.common.state import ABORT
from qapmodels.solvers.kernels.compiler.simd import LANES
from qapmodels.solvers.kernels.heuristics.annealing import anneal
from qapmodels.solvers.kernels.heuristics.swaps import Terms, Walk
from qapmodels.solvers.kernels.heuristics.tabu import tabu_search
from qapmodels.solvers.parameters import parameters

# Quantiles of the exponential distribution, which spare annealing a logarithm for each trial.
_EXPONENTIALS = -np.log((np.arange(1024, dtype=np.float32) + 0.5) / 1024)


class Walker:
    def __init__(self, landscape: Landscape, random: np.random.Generator, request: Indices) -> None:
        self.random, self._terms, self._request = random, landscape.terms, request
        size, terms = landscape.size, landscape.terms
        self._tuning = parameters().walks
        self._tenure = int(self._tuning.tenure * size) + 4
        self._walk = new_walk(terms, self._tenure + 2, has_table=landscape.has_table)
        self._walk.random[0] = random.integers(2**63)

        self._prices = landscape.prices

    def tabu(self, layout: Indices, work: int, budget: Budget) -> Indices:
        self._start_from(layout)
        iterations = max(work // self._prices.iteration, len(layout))
        tabu_search(self._terms, self._walk, iterations, self._tenure, self._request)
        budget.spend(iterations * self._prices.iteration)
        return self._walk.best.astype(np.int64)

    def anneal(self, layout: Indices, work: int, first_rate: float, budget: Budget) -> Indices:
        """Cool for the given work, or faster if the budget would end before."""
        self._start_from(layout)
        done, temperature = 0, self._tuning.first_temperature
        while done < (work := min(work, done + budget.left())) and self._request[0] != ABORT:
            stretch = min(work - done, self._tuning.stretch)
            first, last = (
                first_rate * (self._tuning.last_rate / first_rate) ** (spent / work)
                for spent in (done, done + stretch)
            )
            costs = stretch, self._prices.trial, self._prices.swap
            temperature = anneal(
                self._terms,
                self._walk,
                _EXPONENTIALS,
                temperature,
                (first, last),
                costs,
                self._request,
            )
            done += stretch
            budget.spend(stretch)
        return self._walk.best.astype(np.int64)

    def _start_from(self, layout: Indices) -> None:
        self._walk.who[:] = self._walk.best[:] = layout
        self._walk.at[layout] = np.arange(len(layout))


def new_walk(terms: Terms, bans: int, *, has_table: bool) -> Walk:
    size = terms.kinds.shape[1]
    at, who, best = np.zeros((3, size), dtype=np.uint32)
    rows, layers, width = size if has_table else 0, len(terms.flows) or 1, padded(size)
    changes = singles(rows, width)
    changes.fill(DEAD)
    return Walk(
        at,
        who,
        best,
        placing=singles(rows, width),
        flow_shift=singles(layers, width),
        distance_shift=singles(layers, width),
        changes=changes,
        bans=indices(bans, 3),
        lanes=singles(2, LANES),
        random=np.zeros(1, dtype=np.uint64),
        penalty=np.ones(1, dtype=np.float32),
    )

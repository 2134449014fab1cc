"""The heuristic: a population of layouts, whose offspring are improved by walks."""

import math
import threading
from collections.abc import Callable
from functools import cached_property
from itertools import count

import numpy as np

from qapmodels.basics.arrays import Indices
from qapmodels.problem.square.subproblem import Subproblem
from qapmodels.solvers.heuristics.budget import Budget
from qapmodels.solvers.heuristics.embedding import Embedding
from qapmodels.solvers.heuristics.landscape import Landscape
from qapmodels.solvers.heuristics.population import Member, Population
from qapmodels.solvers.heuristics.variation import Variation
from qapmodels.solvers.heuristics.walker import Walker

# How a child is made, and whether it is then annealed. Otherwise tabu search improves it.
_RECIPES = (("mixed", False), ("shaken", False), ("traded", False), ("mixed", True), ("same", True))
_MEMORY, _CURIOSITY = 0.95, 0.02

_MOST_WALKS, _WALKS_PER_MEMBER, _MOST_MEMBERS = 5000, 60, 40
_OVERHEAD = 200_000  # the work of a generation's Python
_HOT, _WARM = 0.15, (0.02, 0.1)  # rates of uphill swaps
_FIRST_SHARE, _DRAWINGS = 0.02, 8
_LEAST_SIZE_FOR_CLUSTERS = 24
_LONGER_WITH_RULES = 10


def usual_walk(landscape: Landscape) -> float:
    """Return the work of a walk. A problem too large for a table gets one long annealing."""
    size = landscape.size
    work = size**4 // 300 + 60 * size**2 + _OVERHEAD if landscape.has_table else math.inf
    return work * (_LONGER_WITH_RULES if landscape.root.rules else 1)


class Memetic:
    """Any number of threads may `step` at once. ``best`` is a complete assignment."""

    def __init__(
        self, root: Subproblem, start: Indices | None, seed: int, request: Indices
    ) -> None:
        self.landscape, self._seed, self._request = Landscape(root), seed, request
        self._variation, self._population = Variation(self.landscape), Population(self.landscape)
        self._own, self._threads, self._turn = threading.local(), count(), threading.Lock()
        self._born, self._steps = 0, count()
        self._successes = np.full(len(_RECIPES), 0.5)
        self._start: Indices | None = None
        if start is not None and (permutation := root.permutation_in(start)) is not None:
            self._start = self.landscape.permutation(permutation)
        self._least_cost = math.inf
        self.best: Indices | None = None

    def restart(self) -> None:
        self._population, self._born = Population(self.landscape), 0

    def step(self, budget: Budget) -> None:
        """Make one layout, improve it by a walk, and offer it to the population."""
        if not hasattr(self._own, "walker"):
            random = np.random.default_rng([self._seed, next(self._threads)])
            self._own.walker = Walker(self.landscape, random, self._request)
        walker, population = self._own.walker, self._population
        walks = min(max(budget.total() / usual_walk(self.landscape), 1), _MOST_WALKS)
        work = int(budget.total() / walks)
        capacity = min(math.ceil(walks / _WALKS_PER_MEMBER), _MOST_MEMBERS)
        parents, recipe = population.members, None
        with self._turn:
            born, self._born = self._born, self._born + 1
        if born < capacity or not parents:
            layout = self._founder(walker, work, budget)
        else:
            recipe = self._choose_recipe(walker.random, len(parents))
            parents = [parents[k] for k in walker.random.permutation(len(parents))[:2]]
            layout = self._child(walker, recipe, parents, work, budget)
        new = Member(self.landscape.cost(layout), layout)
        budget.spend(_OVERHEAD)
        root, permutation = self.landscape.root, self.landscape.permutation(layout)
        if root.rules and not root.admits(permutation):
            return
        with self._turn:
            is_taken = population.offer(new, capacity, budget.share_spent)
            if new.cost < self._least_cost:
                self._least_cost, self.best = new.cost, root.complete(root.placements(permutation))
            if recipe is not None:
                is_success = is_taken and new.cost < parents[0].cost
                self._successes[recipe] += (1 - _MEMORY) * (is_success - self._successes[recipe])

    def _founder(self, walker: Walker, work: int, budget: Budget) -> Indices:
        """Improve the user's start, a drawing, or a random layout."""
        landscape, random, turn = self.landscape, walker.random, next(self._steps)
        if self.best is None:  # a first answer should come early
            work = int(min(work, _FIRST_SHARE * budget.total()))
        layout, self._start = self._start, None
        if layout is None and self._embedding and (turn % 2 or not landscape.has_table):
            drawings = [self._embedding.layout(random) for _ in range(_DRAWINGS)]
            layout = landscape.repaired(min(drawings, key=landscape.cost))
        if layout is not None:
            return self._walk(walker, layout, work, None, budget)
        layout = landscape.repaired(random.permutation(landscape.size))
        rate = _HOT if turn % 3 == 2 or not landscape.has_table else None
        return self._walk(walker, layout, work, rate, budget)

    def _choose_recipe(self, random: np.random.Generator, members: int) -> int:
        landscape = self.landscape
        has_clusters = landscape.has_table and bool(landscape.matrices)
        usable = {
            "mixed": members > 1,
            "traded": has_clusters and landscape.size >= _LEAST_SIZE_FOR_CLUSTERS,
            "shaken": landscape.has_table,
        }
        chances = (self._successes + _CURIOSITY) * [usable.get(how, True) for how, _ in _RECIPES]
        return int(random.choice(len(chances), p=chances / chances.sum()))

    def _child(
        self, walker: Walker, recipe: int, parents: list[Member], work: int, budget: Budget
    ) -> Indices:
        (how, is_annealed), layout, random = _RECIPES[recipe], parents[0].layout, walker.random
        if how == "mixed":
            layout = self._variation.mixed(layout, parents[1].layout, random)
        elif how != "same":
            vary: Callable[..., Indices] = getattr(self._variation, how)
            layout = vary(layout, random)
        rate = random.uniform(*_WARM) if is_annealed else None
        return self._walk(walker, self.landscape.repaired(layout), work, rate, budget)

    def _walk(
        self, walker: Walker, layout: Indices, work: int, rate: float | None, budget: Budget
    ) -> Indices:
        if self.landscape.root.rules or not self.landscape.has_table:  # tabu search knows no rules
            return walker.anneal(layout, work, rate or _WARM[0], budget)
        if rate is not None:
            layout, work = walker.anneal(layout, work, rate, budget), work // 10
        return walker.tabu(layout, work, budget)

    @cached_property
    def _embedding(self) -> Embedding | None:
        return Embedding.of(self.landscape)

"""The heuristic: a population of layouts, whose offspring are improved by walks."""

import math
import threading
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
from qapmodels.solvers.parameters import parameters

# How a child is made, and whether it is then annealed. Otherwise tabu search improves it.
_RECIPES = (("mixed", False), ("shaken", False), ("traded", False), ("mixed", True), ("same", True))


def usual_walk(landscape: Landscape) -> float:
    """Return the work of a walk. A problem too large for a table gets one long annealing."""
    if not landscape.has_table:
        return math.inf
    size, tuning = landscape.size, parameters().walks
    work = size**4 // 300 + 60 * size**2 + tuning.overhead
    if landscape.root.rules:
        work *= tuning.longer_with_rules
    return work


class Memetic:
    """Any number of threads may `step` at once. ``best`` is a complete assignment."""

    def __init__(
        self, root: Subproblem, start: Indices | None, seed: int, request: Indices
    ) -> None:
        self.landscape, self._seed, self._request = Landscape(root), seed, request
        self._variation, self._population = Variation(self.landscape), Population(self.landscape)
        self._own, self._threads, self._lock = threading.local(), count(), threading.Lock()
        self._born, self._founders = 0, count()
        self._tuning, self._walk_tuning = parameters().heuristic, parameters().walks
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
        walker, population, tuning = self._own.walker, self._population, self._tuning
        walks = min(max(budget.total() / usual_walk(self.landscape), 1), tuning.most_walks)
        work = int(budget.total() / walks)
        capacity = min(math.ceil(walks / tuning.walks_per_member), tuning.most_members)
        parents, recipe = population.members, None
        with self._lock:
            born, self._born = self._born, self._born + 1
        if born < capacity or not parents:
            layout = self._founder(walker, work, budget)
        else:
            recipe = self._choose_recipe(walker.random, len(parents))
            parents = [parents[k] for k in walker.random.permutation(len(parents))[:2]]
            layout = self._child(walker, recipe, parents, work, budget)
        budget.spend(self._walk_tuning.overhead)
        root, permutation = self.landscape.root, self.landscape.permutation(layout)
        if root.rules and not root.admits(permutation):
            return
        new = Member(root.cost(permutation), layout)
        with self._lock:
            is_taken = population.offer(new, capacity, budget.share_spent)
            if new.cost < self._least_cost:
                self._least_cost, self.best = new.cost, root.complete(root.placements(permutation))
            if recipe is not None:
                is_success = is_taken and new.cost < parents[0].cost
                surprise = is_success - self._successes[recipe]
                self._successes[recipe] += (1 - tuning.success_memory) * surprise

    def _founder(self, walker: Walker, work: int, budget: Budget) -> Indices:
        """Improve the user's start, a drawing, or a random layout."""
        landscape, random, number = self.landscape, walker.random, next(self._founders)
        if self.best is None:
            work = int(min(work, self._tuning.first_walk_share * budget.total()))
        layout, self._start = self._start, None
        if layout is None and self._embedding and (number % 2 or not landscape.has_table):
            drawings = [self._embedding.layout(random) for _ in range(self._tuning.drawings)]
            layout = landscape.repaired(min(drawings, key=landscape.cost))
        if layout is not None:
            return self._walk(walker, layout, work, None, budget)
        layout = landscape.repaired(random.permutation(landscape.size))
        rate = self._walk_tuning.hot_rate if number % 3 == 2 or not landscape.has_table else None
        return self._walk(walker, layout, work, rate, budget)

    def _choose_recipe(self, random: np.random.Generator, members: int) -> int:
        landscape = self.landscape
        has_clusters = landscape.has_table and bool(landscape.matrices)
        usable = {
            "mixed": members > 1,
            "traded": has_clusters and landscape.size >= self._tuning.least_size_for_clusters,
            "shaken": landscape.has_table,
        }
        is_usable = [usable.get(how, True) for how, _ in _RECIPES]
        chances = np.where(is_usable, self._successes + self._tuning.exploration, 0.0)
        return int(random.choice(len(chances), p=chances / chances.sum()))

    def _child(
        self, walker: Walker, recipe: int, parents: list[Member], work: int, budget: Budget
    ) -> Indices:
        (how, is_annealed), layout, random = _RECIPES[recipe], parents[0].layout, walker.random
        if how == "mixed":
            layout = self._variation.mixed(layout, parents[1].layout, random)
        elif how == "shaken":
            layout = self._variation.shaken(layout, random)
        elif how == "traded":
            layout = self._variation.traded(layout, random)
        rate = random.uniform(*self._walk_tuning.warm_rates) if is_annealed else None
        return self._walk(walker, self.landscape.repaired(layout), work, rate, budget)

    def _walk(
        self, walker: Walker, layout: Indices, work: int, rate: float | None, budget: Budget
    ) -> Indices:
        if self.landscape.root.rules or not self.landscape.has_table:  # tabu search knows no rules
            return walker.anneal(layout, work, rate or self._walk_tuning.warm_rates[0], budget)
        if rate is not None:
            layout, work = walker.anneal(layout, work, rate, budget), work // 10
        return walker.tabu(layout, work, budget)

    @cached_property
    def _embedding(self) -> Embedding | None:
        return Embedding.of(self.landscape)

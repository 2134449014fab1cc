"""The best assignment so far, or the best few."""

import math
from bisect import insort

import numpy as np

from qapmodels.basics.arrays import Indices, swaps_of
from qapmodels.basics.errors import SolverError
from qapmodels.basics.notices import notices
from qapmodels.problem import Problem
from qapmodels.problem.assessment.evaluation import broken_rules, evaluate
from qapmodels.problem.inputs.assignments import Assignment
from qapmodels.problem.square.precision import Precision
from qapmodels.problem.structure.symmetric_solutions import Pattern
from qapmodels.solvers.parameters import parameters


class Incumbent:
    """Keeps the cheapest assignment offered. It trusts no cost but its own."""

    def __init__(self, problem: Problem, precision: Precision | None = None) -> None:
        self._problem, self._square = problem, problem.square
        self._precision = precision or problem.precision
        self.assignment: Indices | None = None
        self.cost = math.inf

    @property
    def pool(self) -> list[tuple[float, Indices]]:
        """The assignments that are kept, each after its cost, from the cheapest on."""
        return [] if self.assignment is None else [(self.cost, self.assignment)]

    def begin(self, start: Assignment | None) -> None:
        """Take a user's start, the current layout, and any assignment that keeps to the rules."""
        problem, root = self._problem, self._problem.root
        if problem.current is not None and not broken_rules(problem, problem.current):
            self.offer(problem.to_square(problem.locations_in(problem.current)))
        if start is not None:
            evaluate(problem, start)  # it refuses a start that breaks a fixed or forbidden pair
            if breaches := broken_rules(problem, start):
                notices.warning("the start is not used, since it breaks a rule: %s", breaches[0])
            else:
                self.offer(problem.to_square(problem.locations_in(start)))
        if root.rules and root.any_permutation is not None:
            self.offer(root.complete(root.placements(root.any_permutation)))

    def offer(self, assignment: Indices | None) -> None:
        if assignment is None:
            return
        # Whoever offers it may have pruned by its cost, so a wrong one cannot just be ignored.
        is_permutation = np.array_equal(np.sort(assignment), np.arange(self._square.size))
        if not (is_permutation and self._square.admits(assignment)):
            raise SolverError("the search met an assignment that is not allowed")
        if (cost := self._square.cost(assignment)) < self.cost:
            self._take(assignment, cost)

    def _take(self, assignment: Indices, cost: float) -> None:
        self.assignment, self.cost = assignment, cost

    def closes(self, bound: float) -> bool:
        """Tell whether a node with this bound can hold nothing better."""
        return bound >= self._precision.cutoff(self.cost)

    def proven(self, bound: float) -> float:
        """Return the bound on the whole problem, given that of the unexplored part."""
        return min(self._precision.round_up(bound), self.cost)


class SolutionPool(Incumbent):
    """Keeps the cheapest few, of which no two are symmetric. ``cost`` is the cost to beat."""

    def __init__(self, problem: Problem, count: int) -> None:
        super().__init__(problem)
        self._count = count
        self._entries: list[tuple[float, Indices, Pattern]] = []
        self.cost = 2 * (self._square.magnitude() + self._precision.step)  # bounds aim at a number

    @property
    def pool(self) -> list[tuple[float, Indices]]:
        return [(cost, assignment) for cost, assignment, _ in self._entries]

    def _take(self, assignment: Indices, cost: float) -> None:
        """A good assignment's neighbours are good too, and soon lower the cost to beat."""
        root = self._problem.root
        if (at := root.permutation_in(assignment)) is None or not self._admit(at, cost):
            return
        if root.size > parameters().search.largest_with_neighbours:
            return
        for swapped in swaps_of(at):
            if (cost := root.cost(swapped)) < self.cost and root.admits(swapped):
                self._admit(swapped, cost)

    def _admit(self, permutation: Indices, cost: float) -> bool:
        root, noise = self._problem.root, self._precision.noise
        pattern = Pattern(root, permutation)
        tied = (other for known, _, other in self._entries if abs(known - cost) <= noise)
        if any(map(pattern.is_image_of, tied)):
            return False
        entry = cost, root.complete(root.placements(permutation)), pattern
        insort(self._entries, entry, key=lambda entry: entry[0])
        del self._entries[self._count :]
        self.assignment = self._entries[0][1]
        if len(self._entries) == self._count:
            self.cost = self._entries[-1][0]
        return True

    def proven(self, bound: float) -> float:
        return min(
            self._precision.round_up(bound), self._entries[0][0] if self._entries else math.inf
        )


def new_incumbent(
    problem: Problem, best: int | None, precision: Precision | None = None
) -> Incumbent:
    return Incumbent(problem, precision) if best is None else SolutionPool(problem, best)

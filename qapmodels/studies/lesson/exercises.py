"""Exercises on a small problem. A seed chooses them, and the Pyomo models give their answers.

All indices are rows and columns of ``problem.root``, and all values are those of that minimization.
"""

from dataclasses import dataclass
from itertools import pairwise
from typing import ClassVar, TypeAlias

import numpy as np

from qapmodels.basics.arrays import Floats, Indices, Mask, off_diagonal
from qapmodels.problem import Problem
from qapmodels.problem.square.subproblem import Subproblem
from qapmodels.solvers.bounds.picard_queyranne.assignment_solver import solve_lap
from qapmodels.solvers.bounds.picard_queyranne.charging import Charging, InnerProblem
from qapmodels.solvers.bounds.picard_queyranne.cost_tables import ModelCostTables
from qapmodels.solvers.runtime.deadline import Deadline

_FREE_AT_A_NODE = 3  # six assignments are quick to try by hand
_INCUMBENTS_DRAWN = 30


@dataclass(frozen=True, eq=False)
class Cost:
    """An assignment's cost. ``terms`` has each pair's, and the linear ones on its diagonal."""

    kind: ClassVar[str] = "cost"
    at: list[int]
    terms: Floats
    answer: float


@dataclass(frozen=True, eq=False)
class Entry:
    """An entry of a cost table, or with a ``successor`` the length of an arc."""

    kind: ClassVar[str] = "entry"
    is_triangular: bool
    facility: int
    location: int
    successor: int | None
    inner: InnerProblem
    chosen: Mask
    answer: float


@dataclass(frozen=True, eq=False)
class PenalizedPath:
    """What a path through the phase network comes to under penalties."""

    kind: ClassVar[str] = "path"
    path: list[int]
    length: float
    penalties: Floats
    visits: Indices
    answer: float


@dataclass(frozen=True, eq=False)
class Pruning:
    """Whether a node's Gilmore-Lawler bound reaches the incumbent's cost."""

    kind: ClassVar[str] = "pruning"
    node: Subproblem
    table: Floats
    chosen: Mask
    bound: float
    incumbent: float
    answer: bool


Exercise: TypeAlias = Cost | Entry | PenalizedPath | Pruning


def make_exercises(problem: Problem, seed: int) -> list[Exercise]:
    """Return the exercises on a feasible problem, from the easiest on."""
    root, random = problem.root, np.random.default_rng(seed)
    if root.size == 1:
        return [_cost(root, random)]
    return [
        _cost(root, random),
        _entry(root, random, Charging.FULL),
        _entry(root, random, Charging.TRIANGULAR),
        _entry(root, random, Charging.FULL, is_arc=True),
        _penalized_path(root, random),
        _pruning(root, random, problem.precision.noise),
    ]


def random_instance(seed: int) -> Problem:
    """Return a problem of the size of the report's example, in numbers of one digit."""
    random, apart = np.random.default_rng(seed), off_diagonal(4)
    flow, distance = random.integers(0, 7, (4, 4)), np.triu(random.integers(1, 6, (4, 4)))
    return Problem.from_matrices(flow * apart, (distance + distance.T) * apart)


def _cost(root: Subproblem, random: np.random.Generator) -> Cost:
    at, rows = root.random_permutation(random), np.arange(root.size)
    terms = root.quadratic[rows[:, None], rows, at[:, None], at] + np.diag(root.linear[rows, at])
    return Cost(at.tolist(), terms, root.cost(at))


def _entry(
    root: Subproblem, random: np.random.Generator, charging: Charging, *, is_arc: bool = False
) -> Entry:
    """The placements are of one allowed assignment, and never at the last location."""
    facility_at = np.argsort(root.random_permutation(random)).tolist()
    location = int(random.integers(root.size - 1))
    facility, successor = facility_at[location], facility_at[location + 1] if is_arc else None
    inner = charging.inner_problem(root, facility, location, successor)
    chosen = np.ones(inner.costs.shape, dtype=np.bool_)
    if chosen.size:
        chosen = solve_lap(inner.costs, chosen, Deadline()).chosen
    answer = inner.constant + float(inner.costs[chosen].sum())
    is_triangular = charging is Charging.TRIANGULAR
    return Entry(is_triangular, facility, location, successor, inner, chosen, answer)


def _penalized_path(root: Subproblem, random: np.random.Generator) -> PenalizedPath:
    """One facility of an assignment gives way to a second visit of another, where it can."""
    path = np.argsort(root.random_permutation(random)).tolist()
    changes = [
        (t, i)
        for t in range(root.size)
        for i in np.flatnonzero(root.allowed[:, t]).tolist()
        if i not in path[max(t - 1, 0) : t + 2]
    ]
    if changes:
        phase, facility = changes[random.integers(len(changes))]
        path[phase] = facility
    arcs, last = ModelCostTables(Charging.FULL).arcs(root, Deadline())
    lengths = [arcs[t, i, j] for t, (i, j) in enumerate(pairwise(path))]
    length = root.constant + float(sum(lengths) + last[path[-1]])
    # Penalties of about a tenth of an arc's length are of the size that a search meets.
    unit = 10.0 ** np.round(np.log10(np.abs(lengths).mean() or 10) - 1)
    penalties = unit * random.permutation([-4, -3, -2, -1, 1, 2, 3, 4])[: root.size]
    visits = np.bincount(path, minlength=root.size)
    return PenalizedPath(path, length, penalties, visits, length + float(penalties @ (visits - 1)))


def _pruning(root: Subproblem, random: np.random.Generator, noise: float) -> Pruning:
    """The incumbent is a real assignment, on whichever side of the bound the seed wants."""
    placements = root.placements(root.random_permutation(random))
    by_location = sorted(placements, key=lambda placement: placement[1])
    node = root.place(by_location[min(_FREE_AT_A_NODE, root.size - 1) :])
    table = ModelCostTables(Charging.FULL).placements(node, Deadline())
    outer = solve_lap(table, node.allowed, Deadline())
    bound = node.constant + outer.value

    costs = [root.cost(root.random_permutation(random)) for _ in range(_INCUMBENTS_DRAWN)]
    shall_prune = random.random() < 0.5
    wanted = [cost for cost in costs if (cost <= bound + noise) == shall_prune] or costs
    incumbent = min(wanted, key=lambda cost: abs(cost - bound))
    shown = np.where(node.allowed, table, np.nan)
    return Pruning(node, shown, outer.chosen, bound, incumbent, bool(incumbent <= bound + noise))

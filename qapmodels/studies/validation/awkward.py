"""Small seeded problems that combine all that a `Problem` allows.

Faults lie where two features meet, so each feature is drawn on its own, whatever the others are.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from qapmodels.basics.arrays import Floats, Indices, off_diagonal
from qapmodels.problem import Problem
from qapmodels.problem.definition import Capacity
from qapmodels.problem.special_cases import tsp
from qapmodels.studies.validation.extremes import with_extreme_costs

SMALL_SIZES = (3, 4, 4, 3, 5, 4, 2)
"""At these sizes, every model is solved in a moment."""
LARGER_SIZES = (6, 5, 7, 6, 8, 7, 6)
"""At these, a search has real work, and enumeration can still follow."""

_STYLES = ("asymmetric", "negative", "tied", "fractional", "sparse", "symmetric")


def awkward_problem(index: int, seed: int, sizes: Sequence[int] = SMALL_SIZES) -> Problem:
    """Sizes and styles of cost take turns, so that a few dozen problems meet most pairs."""
    size, style = sizes[index % len(sizes)], _STYLES[index % len(_STYLES)]
    draw = _Draw(np.random.default_rng([seed, index, size]), style)
    problem = tsp(draw.matrix(size)) if draw.chance(0.04) else _layout(draw, size)
    problem = _with_rules(draw, problem)
    return with_extreme_costs(problem, draw.random) if draw.chance(0.25) else problem


@dataclass(frozen=True)
class _Draw:
    random: np.random.Generator
    style: str

    def chance(self, share: float) -> bool:
        return bool(self.random.random() < share)

    def below(self, limit: int) -> int:
        return int(self.random.integers(limit))

    def costs(self, *shape: int) -> Floats:
        if self.style == "fractional":
            return self.random.uniform(-1, 3, shape).round(2)
        least, greatest = {"negative": (-9, 9), "tied": (0, 1)}.get(self.style, (0, 9))
        values = self.random.integers(least, greatest + 1, shape).astype(np.float64)
        return values * (self.random.random(shape) < 0.35) if self.style == "sparse" else values

    def matrix(self, size: int) -> Floats:
        values = self.costs(size, size)
        return values + values.T if self.style == "symmetric" else values


def _layout(draw: _Draw, size: int) -> Problem:
    """Return a problem with ``size`` places in all, of which some may be spare."""
    spare = draw.random.choice([0, 1, size // 2], p=[0.55, 0.25, 0.2])
    count, locations = size - int(spare), size
    capacity: Capacity | None = None
    if size > 2 and draw.chance(0.25):
        locations = 2 + draw.below(size - 1)
        places = draw.random.multinomial(size, np.full(locations, 1 / locations))
        capacity = dict(enumerate(places.tolist()))

    # Facilities of one kind are identical.
    kinds = np.arange(count)
    if draw.chance(0.45):
        kinds = draw.random.integers(max(count - 1, 1), size=count)
    linear = draw.costs(count, locations)[kinds] if draw.chance(0.35) else None
    has_diagonals = draw.chance(0.4)
    if draw.chance(0.2):
        shared = capacity is not None
        tensor = draw.costs(count, count, locations, locations)[np.ix_(kinds, kinds)]
        return Problem.from_tensor(
            _usable(tensor, has_diagonals, shared), linear, capacity=capacity
        )
    flow, distance = draw.matrix(count)[np.ix_(kinds, kinds)], _distances(draw, locations)
    if draw.chance(0.2):  # a tree, whose flows fall into parts
        parents = [draw.below(i) for i in range(1, count)]
        links = np.zeros((count, count), dtype=np.bool_)
        links[range(1, count), parents] = True
        flow = flow * (links | links.T)
    if not has_diagonals:
        flow, distance = flow * off_diagonal(count), distance * off_diagonal(locations)
    return Problem.from_matrices(flow, distance, linear, capacity=capacity)


def _usable(tensor: Floats, has_diagonals: bool, may_share: bool) -> Floats:
    """Clear the entries that no assignment could pay."""
    count, _, locations, _ = tensor.shape
    usable = np.multiply.outer(off_diagonal(count), off_diagonal(locations) | may_share)
    if has_diagonals:
        usable |= np.multiply.outer(~off_diagonal(count), ~off_diagonal(locations))
    masked: Floats = tensor * usable
    return masked


def _distances(draw: _Draw, size: int) -> Floats:
    """Return random distances, or a floor with symmetries: a grid, a line, a ring or a star."""
    if draw.chance(0.45):
        return draw.matrix(size)
    k = np.arange(size)
    apart = abs(k[:, None] - k)
    floors = (
        abs(k[:, None] // 2 - k // 2) + abs(k[:, None] % 2 - k % 2),
        apart,
        np.minimum(apart, size - apart),
        (apart > 0) * (1 + (np.outer(k, k) > 0)),
    )
    distance: Floats = floors[draw.below(len(floors))].astype(np.float64)
    return distance


def _with_rules(draw: _Draw, problem: Problem) -> Problem:
    """Add rules that mostly spare one layout, since a problem without any tests little."""
    count, size = problem.costs.shape
    spared = _any_layout(draw, problem)
    rules: dict[str, Any] = {"maximize": draw.chance(0.15)}
    if draw.chance(0.15):
        rules["fixed"] = [(i := draw.below(count), int(spared[i]))]
    if draw.chance(0.25):
        others = [(i, p) for i in range(count) for p in range(size) if p != spared[i]]
        rules["forbidden"] = [others[k] for k in draw.random.permutation(len(others))[: size - 1]]
    if draw.chance(0.1):
        i = draw.below(count)
        rules["only"] = {i: [int(spared[i]), draw.below(size)]}
    if draw.chance(0.45):
        current = _any_layout(draw, problem)
        rules["current"] = current
        if draw.chance(0.5):
            needed = int((current != spared).sum())
            rules["max_moves"] = needed if draw.chance(0.3) else draw.below(count // 2 + 2)
    distance = getattr(problem.costs, "distance", None)
    if distance is not None and problem.kind == "qap" and count > 1 and draw.chance(0.4):
        rules |= _pair_rules(draw, problem, distance[np.ix_(spared, spared)])
    return problem.constrained(**rules)


def _any_layout(draw: _Draw, problem: Problem) -> Indices:
    return draw.random.permutation(problem.slots.location)[: len(problem.facilities)]


def _pair_rules(draw: _Draw, problem: Problem, ways: Floats) -> dict[str, list[Any]]:
    """Return rules that the spared layout just keeps, often between identical facilities."""
    count = len(ways)
    rules: dict[str, list[Any]] = {"within": [], "apart": []}
    flows = np.sort(problem.square.flow)
    twins = [(i, j) for j in range(count) for i in range(j) if (flows[i] == flows[j]).all()]
    for _ in range(1 + draw.below(3)):
        i, j = draw.random.permutation(count)[:2].tolist()
        if twins and draw.chance(0.6):
            i, j = twins[draw.below(len(twins))]
        tighter = 1.0 if draw.chance(0.15) else 0.0
        if draw.chance(0.4):
            rules["within"].append((i, j, max(ways[i, j], ways[j, i]) - tighter))
        else:
            rules["apart"].append((i, j, min(ways[i, j], ways[j, i]) + tighter))
    return rules

"""Layouts that lay a drawing of sparse flows over a drawing of the locations.

Each drawing fits the numbers of hops between neighbours, and not the distances themselves. So it
also finds a grid that noisy distances hide.
"""

from typing import Self

import numpy as np

from qapmodels.basics.arrays import Floats, Indices, Mask, Singles
from qapmodels.solvers.heuristics.landscape import Landscape
from qapmodels.solvers.parameters import parameters

_AXES = 3  # a drawing's dimensions


class Embedding:
    """The facilities that have flows, and as many central locations, as points."""

    def __init__(self, links: Mask, distance: Singles) -> None:
        self._size, self._real = len(links), np.flatnonzero(links.any(axis=1))
        self._sites = np.argsort(distance.sum(axis=1), kind="stable")[: len(self._real)]
        shuffled = np.random.default_rng(0).permutation(len(self._real))
        pivots = shuffled[: parameters().heuristic.pivots]
        hops = _hops(links[np.ix_(self._real, self._real)], pivots)
        self._facilities = _points(np.minimum(hops, hops.max(where=hops < np.inf, initial=0) + 1))

        far = distance[np.ix_(self._sites, self._sites)]
        count = int(links.sum()) + len(far) - 1  # as many neighbours as flows, and the diagonal
        hops = _hops(far <= np.partition(far, count, axis=None)[count], pivots)
        self._locations = _points(hops if hops.max() < np.inf else far[pivots])
        self._places, self._axes = _cut_up(self._locations)

    @classmethod
    def of(cls, landscape: Landscape) -> Self | None:
        """Return None unless the flows are sparse."""
        terms, size = landscape.terms, landscape.size
        real = np.count_nonzero(np.diff(terms.starts))
        tuning = parameters().heuristic
        most_flows = min(tuning.most_partners_for_embedding, real / 4) * real
        if real < tuning.least_size_for_embedding or len(terms.partners) > most_flows:
            return None
        return cls(terms.flows[0, :, :size] != 0, terms.distances[0, :, :size])

    def layout(self, random: np.random.Generator) -> Indices:
        """Rotate the flows' drawing at random. Then match points and fit the rotation, in turn."""
        axes = np.diag(random.choice([-1.0, 1.0], _AXES))
        rotation = _nearest_rotation(axes + random.normal(size=axes.shape) * random.choice([0, 1]))
        for _ in range(parameters().heuristic.alignments):
            order, _ = _cut_up(self._facilities @ rotation, self._axes)
            rotation = _nearest_rotation(self._facilities[order].T @ self._locations[self._places])
        layout = np.full(self._size, -1)
        layout[self._sites[self._places]] = self._real[order]
        layout[layout < 0] = np.delete(np.arange(self._size), self._real)
        return layout


def _hops(links: Mask, pivots: Indices) -> Floats:
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import shortest_path

    hops: Floats = shortest_path(csr_array(links), unweighted=True, indices=pivots)
    return hops


def _points(from_pivots: Floats | Singles) -> Floats:
    """Return coordinates that fit the distances from a few points (Brandes and Pich, 2006)."""
    squares = np.square(from_pivots, dtype=np.float64)
    squares -= squares.mean(axis=0)
    squares -= squares.mean(axis=1, keepdims=True)
    _, weights, axes = np.linalg.svd(squares, full_matrices=False)
    points: Floats = axes[:_AXES].T * np.sqrt(weights[:_AXES] / (weights[0] or 1.0))
    return points


def _nearest_rotation(matrix: Floats) -> Floats:
    left, _, right = np.linalg.svd(matrix)
    rotation: Floats = left @ right
    return rotation


def _cut_up(points: Floats, axes: list[Indices] | None = None) -> tuple[Indices, list[Indices]]:
    """Order points by halving them again and again: along the given axes, or their widest."""
    size = len(points)
    order, used = np.arange(size), []
    for level in range(size.bit_length()):
        part = (np.arange(size) << level) // size
        if axes is None:
            starts = np.searchsorted(part, np.arange(2**level))
            highs, lows = (
                ends.reduceat(points[order], starts) for ends in (np.maximum, np.minimum)
            )
            used.append((highs - lows).argmax(axis=1))
        else:
            used.append(axes[level])
        order = order[np.lexsort((points[order, used[-1][part]], part))]
    return order, used

"""New layouts from good ones: mixed, shaken, or with two clusters traded."""

from functools import cached_property

import numpy as np

from qapmodels.basics.arrays import Floats, Indices
from qapmodels.problem.structure.clusters import nested_clusters
from qapmodels.solvers.heuristics.landscape import Landscape
from qapmodels.solvers.parameters import parameters

Random = np.random.Generator


class Variation:
    """Crossover and mutation. The new layouts may have forbidden placements."""

    def __init__(self, landscape: Landscape) -> None:
        self._landscape, self._kinds = landscape, landscape.kinds[0]
        self._by_kind = np.argsort(self._kinds, kind="stable")
        self._counts = np.bincount(self._kinds)

    def mixed(self, first: Indices, second: Indices, random: Random) -> Indices:
        """Fill half of the locations as one layout does, and the rest as the other, if possible."""
        order, size = self._some_order(random), len(first)
        wanted = self._kinds[np.where(np.arange(size) < size // 2, first[order], second[order])]
        # Interchangeable facilities are handed out by kind, while they last.
        by_kind = np.argsort(wanted, kind="stable")
        kinds = wanted[by_kind]
        rank = np.arange(size) - np.searchsorted(kinds, kinds)
        lasts = rank < self._counts[kinds]
        slots = (self._counts.cumsum() - self._counts)[kinds[lasts]] + rank[lasts]
        layout = np.empty_like(first)
        layout[order[by_kind[lasts]]] = self._by_kind[slots]
        layout[order[by_kind[~lasts]]] = random.permutation(np.delete(self._by_kind, slots))
        return layout

    def shaken(self, layout: Indices, random: Random) -> Indices:
        """Shuffle the facilities of some locations."""
        order = self._some_order(random)
        share = random.uniform(*parameters().heuristic.shaken_shares)
        chosen = order[: 2 + int(share * len(layout))]
        shaken = layout.copy()
        shaken[chosen] = random.permutation(layout[chosen])
        return shaken

    def traded(self, layout: Indices, random: Random) -> Indices:
        """Let two clusters of about one size change places, which no few swaps can do."""
        side = random.integers(2)
        clusters, sizes = self._clusters[side]
        one = clusters[random.choice(len(sizes), p=sizes / sizes.sum())]
        mismatch = np.abs(np.log(sizes / len(one))) + 0.3 * random.random(len(sizes))
        candidates = (clusters[k] for k in np.argsort(mismatch))
        other = next((c for c in candidates if set(c).isdisjoint(one)), one)
        count = min(len(one), len(other))
        pairs = np.array([one[:count], other[:count]])
        if side == 0:  # these are facilities, so look up their locations
            pairs = np.argsort(layout)[pairs]
        traded = layout.copy()
        traded[pairs] = layout[pairs[::-1]]
        return traded

    def _some_order(self, random: Random) -> Indices:
        """Return the locations outwards from one of them, or in a random order."""
        size, distances = self._landscape.size, self._landscape.terms.distances
        order = random.permutation(size)
        if len(distances) and random.random() < 0.5:
            return order[np.argsort(distances[0, order[0], order], kind="stable")]
        return order

    @cached_property
    def _clusters(self) -> list[tuple[list[list[int]], Floats]]:
        """By side: the sets that are alike in their flows or distances, and their sizes."""
        from scipy.spatial.distance import pdist

        terms, size, sides = self._landscape.terms, self._landscape.size, []
        for profiles in (terms.flows[0], terms.distances[0]):
            members = nested_clusters(pdist(profiles), "ward")
            clusters = [cluster for cluster in members if 1 < len(cluster) <= size // 2]
            sides.append((clusters, np.array([len(cluster) for cluster in clusters], dtype=float)))
        return sides

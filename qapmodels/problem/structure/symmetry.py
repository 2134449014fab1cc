"""Symmetries of a subproblem, found from its data.

A permutation of the facilities is a symmetry if it keeps their linear costs, their allowed
locations, their rules, and the costs of every pair. So these become the colours of a complete
graph's vertices and edges, and the symmetries are its automorphisms. Likewise for the locations.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np

from qapmodels.basics.arrays import Floats, Indices, Mask, both_ways, off_diagonal
from qapmodels.problem.square.costs import KoopmansBeckmann
from qapmodels.problem.square.subproblem import Subproblem

GENERATORS = 16
"""So many random elements generate nearly any group. Fewer symmetries than exist are safe too."""

_MOST_MAPS, _MOST_STEPS = 4096, 2**24


@dataclass(frozen=True, eq=False)
class ColouredGraph:
    """The facilities, or the locations."""

    vertices: Indices
    edges: Floats

    @cached_property
    def classes(self) -> Indices:
        """For each vertex, the first one that it can swap with while all others stay."""
        size, edges = len(self.vertices), self.edges
        classes = np.arange(size)
        alike = _may_swap(edges) & (self.vertices[:, None] == self.vertices)
        for i in np.flatnonzero(alike.sum(axis=1) > 1):
            if classes[i] != i:
                continue
            others = np.flatnonzero(alike[i] & (classes > i))
            same = (edges[others] == edges[i]) & (edges[:, i] == edges[:, others].T)
            same[:, i] = same[range(len(others)), others] = True
            classes[others[same.all(axis=1) & (edges[i, others] == edges[others, i])]] = i
        return classes

    def has_image(self, vertex: int) -> bool:
        """Tell whether any symmetry moves a vertex."""
        is_swapped = (self.classes == self.classes[vertex]).sum() > 1
        return bool(is_swapped or (self.generators[:, vertex] != vertex).any())

    @cached_property
    def generators(self) -> Indices:
        """Permutations that generate the other symmetries. Each keeps a class in order."""
        size, edges = len(self.vertices), self.edges
        firsts, class_of, counts = np.unique(self.classes, return_inverse=True, return_counts=True)
        order, starts = np.argsort(class_of, kind="stable"), counts.cumsum() - counts
        within = np.where(counts > 1, edges[firsts, order[starts + counts - 1]], 0.0)
        kinds = _colours(np.column_stack([self.vertices[firsts], counts, within]))
        images = _automorphisms(kinds, edges[np.ix_(firsts, firsts)] * off_diagonal(len(firsts)))
        rank_in_class = np.argsort(order) - starts[class_of]
        maps: Indices = order[starts[images[:, class_of]] + rank_in_class]
        return np.ascontiguousarray(maps.reshape(-1, size))


_known: WeakKeyDictionary[Subproblem, tuple[ColouredGraph, ColouredGraph]] = WeakKeyDictionary()


def coloured_graphs(subproblem: Subproblem) -> tuple[ColouredGraph, ColouredGraph]:
    """Return the graph of the facilities, and that of the locations."""
    if subproblem not in _known:
        _known[subproblem] = _colour(subproblem)
    return _known[subproblem]


def _colour(subproblem: Subproblem) -> tuple[ColouredGraph, ColouredGraph]:
    linear, size = np.where(subproblem.allowed, subproblem.linear, np.inf), subproblem.size
    if isinstance(subproblem.costs, KoopmansBeckmann):
        flow, distance = subproblem.flow, subproblem.distance
    else:
        joint = both_ways(subproblem.quadratic)
        flow, distance = (
            _colours(blocks.reshape(size * size, -1)).reshape(size, size).astype(np.float64)
            for blocks in (joint, joint.transpose(2, 3, 0, 1))
        )
    if (rules := subproblem.rules) is None:
        return _graph(linear, flow), _graph(linear.T, distance)
    return (
        _graph(np.hstack([linear, rules.moves]), _refined(flow, [rules.kinds])),
        _graph(np.hstack([linear.T, rules.moves.T]), _refined(distance, rules.clashes[1:])),
    )


def _refined(edges: Floats, traits: Iterable[Indices | Mask]) -> Floats:
    """Return colours that also tell edges apart by each further trait."""
    for trait in traits:
        numbers = np.unique(edges, return_inverse=True)[1].reshape(edges.shape)
        edges = numbers * (trait.max() + 1.0) + trait
    return edges * off_diagonal(len(edges))


def _graph(linear: Floats, edges: Floats) -> ColouredGraph:
    size, others = len(edges), off_diagonal(len(edges))
    outgoing, incoming = (np.sort(e[others].reshape(size, size - 1)) for e in (edges, edges.T))
    return ColouredGraph(_colours(np.column_stack([linear, outgoing, incoming])), edges)


def _colours(rows: Floats) -> Indices:
    """Give equal rows equal numbers."""
    numbers: dict[bytes, int] = {}
    return np.array([numbers.setdefault((row + 0.0).tobytes(), len(numbers)) for row in rows])


def _hashed(edges: Floats) -> Indices:
    bits = (edges * off_diagonal(len(edges)) + 0.0).view(np.int64)
    return bits ^ (bits >> 32)


def _may_swap(edges: Floats) -> Mask:
    """Compare a hash of each two vertices' edges to all others, in n^2 steps and not n^3."""
    bits = _hashed(edges)
    outward, inward = np.random.default_rng(0).integers(2**63, size=(2, len(edges)))
    terms = bits * outward + bits.T * inward
    without = terms.sum(axis=1)[:, None] - terms
    equal: Mask = without == without.T
    return equal


def _automorphisms(vertices: Indices, edges: Floats) -> Indices:
    """Extend a random sample of the partial maps by one vertex at a time.

    A vertex can go where the hash of the edges to those already mapped is the same as its own.
    The first map stays the identity, and so holds those hashes.
    """
    size, random, bits = len(vertices), np.random.default_rng(0), _hashed(edges)
    maps, hashes = np.zeros((1, 0), dtype=np.int64), vertices[None]
    if len(set(vertices.tolist())) == size:
        return np.zeros((0, size), dtype=np.int64)
    most = min(max(_MOST_STEPS // size**2, 2 * GENERATORS), _MOST_MAPS)
    for vertex in range(size):
        which, image = np.nonzero(hashes == hashes[0, vertex])
        kept = np.concatenate([[0], 1 + random.permutation(len(which) - 1)[: most - 1]])
        which, image = which[kept], image[kept]
        outward, inward, used = random.integers(2**63, size=3)
        maps = np.column_stack([maps[which], image])
        hashes = hashes[which] + bits[image] * outward + bits.T[image] * inward
        hashes[range(len(image)), image] += used

    def is_exact(image: Indices) -> bool:
        keeps_edges = np.array_equal(edges[np.ix_(image, image)], edges)
        return len(set(image)) == size and keeps_edges and (vertices[image] == vertices).all()

    sample = maps[1 : 1 + GENERATORS]
    return sample[np.array([is_exact(image) for image in sample], dtype=np.bool_)]

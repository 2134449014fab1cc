"""Symmetric solutions: assignments that the symmetries of a subproblem turn into each other."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from qapmodels.basics.arrays import Indices, Mask
from qapmodels.problem.square.subproblem import Subproblem
from qapmodels.problem.structure.symmetry import coloured_graphs


class Pattern:
    """An assignment as a coloured graph: that of the facilities, laid over that of their locations.

    Two assignments are symmetric solutions if these graphs are isomorphic.
    """

    def __init__(self, root: Subproblem, permutation: Indices) -> None:
        self._root, self._permutation = root, permutation

    @cached_property
    def _graph(self) -> tuple[list[bytes], np.ndarray]:
        (rows, columns), at = coloured_graphs(self._root), self._permutation
        edges = rows.edges + 1j * columns.edges[np.ix_(at, at)]
        traits = np.column_stack([rows.vertices, columns.vertices[at], np.sort(edges)])
        return [(row + 0.0).tobytes() for row in traits], edges

    def is_image_of(self, other: "Pattern") -> bool:
        (vertices, edges), (their_vertices, their_edges) = self._graph, other._graph
        if sorted(vertices) != sorted(their_vertices):
            return False

        def matching(fits: Mask, i: int) -> Iterator[Mask]:
            for k in np.flatnonzero(fits[i]):
                narrowed = fits & (edges[i, :, None] == their_edges[k])
                narrowed &= edges[:, i, None] == their_edges[:, k]
                narrowed[i] = narrowed[:, k] = False
                narrowed[i, k] = True
                if narrowed.any(axis=1).all():
                    yield narrowed

        number = {vertex: k for k, vertex in enumerate(vertices)}
        ours, theirs = ([number[v] for v in side] for side in (vertices, their_vertices))
        order = np.argsort(np.bincount(ours)[ours], kind="stable")  # the rarest first
        stack = [matching(np.equal.outer(ours, theirs), order[0])]
        while stack:
            if (fits := next(stack[-1], None)) is None:
                stack.pop()
            elif len(stack) == len(order):
                return True
            else:
                stack.append(matching(fits, order[len(stack)]))
        return False


def nearest_symmetric_solution(root: Subproblem, permutation: Indices, moves: Mask) -> Indices:
    """Return a symmetric solution with few of the placements in ``moves``, by local search."""
    from scipy.optimize import linear_sum_assignment

    (rows, columns), every = coloured_graphs(root), np.arange(root.size)

    def reassigned(at: Indices, classes: Indices) -> Indices:
        """Let rows of one class trade their columns, for the fewest moves."""
        costs = np.where(classes[:, None] == classes, moves[:, at], np.inf)
        traded: Indices = at[linear_sum_assignment(costs)[1]]
        return traded

    def with_best_twins(at: Indices) -> Indices:
        at = reassigned(at, rows.classes)
        return reassigned(at, columns.classes[at])

    best, fewest = permutation, np.inf
    images = [with_best_twins(permutation)]
    while (counts := moves[every, images].sum(axis=1)).min() < fewest:
        best, fewest = images[counts.argmin()], counts.min()
        neighbours = [best, *best[rows.generators], *columns.generators[:, best]]
        images = list(map(with_best_twins, neighbours))
    return best

"""Regions: sets of locations whose borders add up to the distances.

On a grid, a distance is the number of grid lines that lie between two locations. Other distances
are fitted in the same way, by the borders of clusters and of half-spaces.
"""

import numpy as np

from qapmodels.basics.arrays import Floats, Mask, off_diagonal
from qapmodels.problem.square.costs import KoopmansBeckmann
from qapmodels.problem.square.subproblem import Subproblem
from qapmodels.problem.structure.clusters import nested_clusters

MOST_REGIONS = 32

_LEAST_SHARE = 0.002  # of the distances, that a region must explain
_LEAST_LIKENESS, _LARGEST = 0.7, 128


def likeness_to_distances(matrix: Floats) -> float:
    """Return 1 if all eigenvalues of the centred matrix have one sign, and about 0 for noise."""
    size = len(matrix)
    centring = np.eye(size) - 1 / size
    values = np.linalg.eigvalsh(centring @ _contrasts(matrix) @ centring)
    values -= np.median(values)  # the diagonal is arbitrary
    return abs(float(values @ np.abs(values))) / (float(values @ values) or 1.0)


def regions_of(subproblem: Subproblem) -> tuple[bool, Mask]:
    """Return whether the flows are the matrix that is more like distances, and its regions."""
    if not isinstance(subproblem.costs, KoopmansBeckmann):
        return False, np.zeros((0, subproblem.size), dtype=np.bool_)
    flow, distance = subproblem.flow, subproblem.distance
    transposed = likeness_to_distances(flow) > likeness_to_distances(distance)
    return transposed, find_regions(flow if transposed else distance)


def find_regions(matrix: Floats) -> Mask:
    """Return the regions as rows, the weightiest first. Only what is like distances has any."""
    size = len(matrix)
    if not 4 <= size <= _LARGEST or likeness_to_distances(matrix) < _LEAST_LIKENESS:
        return np.zeros((0, size), dtype=np.bool_)
    from scipy.optimize import nnls

    distance, (p, q) = _contrasts(matrix), np.triu_indices(size, 1)
    candidates = np.vstack([_half_spaces(distance), _clusters(distance)])
    candidates = np.unique(candidates ^ candidates[:, :1], axis=0)  # a border has two sides
    candidates = candidates[(candidates.sum(axis=1) > 1) & ((~candidates).sum(axis=1) > 1)]
    if not len(candidates):
        return np.zeros((0, size), dtype=np.bool_)
    separates = (candidates[:, p] != candidates[:, q]).astype(np.float64)
    separates -= separates.mean(axis=1, keepdims=True)
    weights = nnls(separates.T, distance[p, q] - distance[p, q].mean(), maxiter=10**5)[0]
    shares = weights * np.linalg.norm(separates, axis=1)
    best = np.argsort(-shares.round(9), kind="stable")[:MOST_REGIONS]
    regions: Mask = candidates[best[shares[best] > _LEAST_SHARE * shares.sum()]]
    return regions


def _contrasts(matrix: Floats) -> Floats:
    """Return a symmetric matrix from 0 to 1. A maximization's distances come negated."""
    both = matrix + matrix.T
    if (matrix <= 0).all():
        both = -both
    others = off_diagonal(len(matrix))
    both = (both - both.min(where=others, initial=np.inf if len(matrix) > 1 else 0)) * others
    contrasts: Floats = both / (both.max() or 1.0)
    return contrasts


def _half_spaces(distance: Floats) -> Mask:
    """Return, for each location and each of its nearest, all that are nearer to the first."""
    size = len(distance)
    far = distance - np.eye(size)
    nearest = np.argsort(far, axis=1, kind="stable")[:, 1 : 1 + 1000 // size]
    return (far[:, None] < far[nearest]).reshape(-1, size)


def _clusters(distance: Floats) -> Mask:
    size = len(distance)
    clusters = nested_clusters(distance[np.triu_indices(size, 1)], "average")
    return np.array([np.isin(np.arange(size), members) for members in clusters])

"""Hierarchical clustering."""

from qapmodels.basics.arrays import Floats


def nested_clusters(distances: Floats, method: str) -> list[list[int]]:
    """Return the members of every cluster, from the single points to the whole.

    ``distances`` are those above the diagonal, row by row. ``method`` is one of SciPy's `linkage`.
    """
    from scipy.cluster.hierarchy import linkage

    merges = linkage(distances, method)
    clusters = [[point] for point in range(len(merges) + 1)]
    for left, right, *_ in merges:
        clusters.append(clusters[int(left)] + clusters[int(right)])
    return clusters

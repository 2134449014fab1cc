"""Whether allowed pairs admit an assignment."""

import numpy as np

from qapmodels.basics.arrays import Indices, Mask


def match(allowed: Mask) -> Indices:
    """Return a column for as many rows as possible, and -1 for the others."""
    size = len(allowed)
    if allowed.diagonal().all():
        return np.arange(size)

    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import maximum_bipartite_matching

    return np.asarray(maximum_bipartite_matching(csr_array(allowed), "column"), dtype=np.int64)


def crowded_rows(allowed: Mask) -> Mask:
    """Return rows that have fewer columns than they need (Hall's condition), if there are any."""
    column_of = match(allowed)
    group: Mask = np.arange(len(allowed)) == column_of.argmin()
    if (column_of >= 0).all():
        return np.zeros_like(group)
    # From a row left over, follow its columns to their holders, and so on.
    while True:
        grown = group | np.isin(column_of, np.flatnonzero(allowed[group].any(axis=0)))
        if (grown == group).all():
            return group
        group = grown

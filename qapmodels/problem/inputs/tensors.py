"""Users' four-index costs, whose indices are easily given in another order."""

from itertools import permutations

import numpy as np
from numpy.typing import ArrayLike

from qapmodels.basics.arrays import Floats, Indices, as_costs, off_diagonal
from qapmodels.basics.caps import MAX_FOUR_INDEX_SIZE, check_size
from qapmodels.basics.errors import InputError
from qapmodels.basics.notices import warn

_REORDER = "if its indices are in the order [i,p,j,q], use quadratic.transpose(0, 2, 1, 3)"


def as_tensor(quadratic: ArrayLike, *, may_share: bool = False) -> Floats:
    """Return costs ``C[i,j,p,q]``, and warn of those that no assignment can pay."""
    costs = as_costs("quadratic", quadratic, 4)
    m, _, n, _ = costs.shape
    check_size("quadratic", n, MAX_FOUR_INDEX_SIZE)
    if costs.shape != (m, m, n, n):
        hint = f"; {_REORDER}" if costs.shape[:2] == costs.shape[2:] else ""
        raise InputError(
            "quadratic must be indexed by facility, facility, location, location, "
            f"but its shape is {costs.shape}{hint}"
        )
    cells = _unusable_cells(costs)
    cells = cells[cells[:, 0] == cells[:, 1]] if may_share else cells
    if len(cells) and not _is_product(costs):
        hint = f"; {_REORDER}" if m == n else ""
        warn(
            "quadratic[i,j,p,q] has costs that no assignment can use, since they put one facility "
            f"in two locations or two in one: ignored {len(cells):,}, such as "
            f"quadratic{cells[0].tolist()}{hint}"
        )
    return costs


def _unusable_cells(costs: Floats) -> Indices:
    """Return the indices of each cost with ``i == j`` or ``p == q``, but not both."""
    m, _, n, _ = costs.shape
    two_locations = np.argwhere(np.einsum("iipq->ipq", costs) * off_diagonal(n))
    two_facilities = np.argwhere(np.einsum("ijpp->ijp", costs) * off_diagonal(m)[:, :, None])
    return np.vstack([two_locations[:, [0, 0, 1, 2]], two_facilities[:, [0, 1, 2, 2]]])


def _is_product(costs: Floats) -> bool:
    """Tell whether the costs are ``flow[i,j] * distance[p,q]``, plus any linear ``C[i,i,p,p]``.

    Diagonals in either matrix fill the unusable cells of such a product, and nothing is amiss.
    """
    m, _, n, _ = costs.shape
    apart = off_diagonal(n)
    distance = next((costs[ij] for ij in permutations(range(m), 2) if costs[ij][apart].any()), None)
    if distance is None:
        return False
    p, q = np.unravel_index(abs(distance * apart).argmax(), (n, n))
    with np.errstate(all="ignore"):
        flow = costs[:, :, p, q] / distance[p, q]
        for i in range(m):  # a facility at a time, since a second tensor might not fit in memory
            agrees = np.isclose(costs[i], np.multiply.outer(flow[i], distance), rtol=1e-5, atol=0)
            agrees[i] |= ~apart
            if not agrees.all():
                return False
    return True

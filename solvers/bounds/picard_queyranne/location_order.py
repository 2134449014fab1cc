"""The numbering of the locations, which decides where the search branches first."""

import numpy as np

from qapmodels.problem.square.subproblem import Subproblem
from qapmodels.solvers.bounds.picard_queyranne.charging import Charging


def order_locations(root: Subproblem, order: str, charging: Charging) -> Subproblem:
    """Move the locations that matter most to the end where the charging branches."""
    size = root.size
    if order == "given" or size == 1:
        return root
    count = 2 * size * (size - 1) ** 2
    mean = root.costs.location_moment(1) / count
    significance = mean if order == "weight" else root.costs.location_moment(2) / count - mean**2
    if charging.branching_column(size) == 0:
        significance = -significance
    return root.select(np.arange(size), np.argsort(significance, kind="stable"))

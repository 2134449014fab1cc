"""When a solver's bound is worth nothing, because it may have failed on the numbers."""

import numpy as np

from qapmodels.basics.arrays import Floats
from qapmodels.problem.square.costs import KoopmansBeckmann
from qapmodels.problem.square.subproblem import Subproblem

# Evenly spread values have a spacing of about 1. Solvers failed on rows with 1e-7 and less.
_FINEST_SPACING = 1e-6
# Values that are closer than this share of the largest differ only by rounding.
_ROUNDING = 1e-14


def has_fine_costs(subproblem: Subproblem) -> bool:
    """Tell whether many quadratic costs differ by next to nothing, beside the largest.

    In an objective, that costs a solver some digits. In rows, it leads to nearly parallel rows and
    tiny pivots, and a solver may then cut off the optimum by any margin.
    """
    costs = subproblem.costs
    is_factored = isinstance(costs, KoopmansBeckmann)
    arrays = (subproblem.flow, subproblem.distance) if is_factored else (subproblem.quadratic,)
    return min(map(_spacing, arrays)) < _FINEST_SPACING


def _spacing(values: Floats) -> float:
    """Return a small gap between the absolute values, as a share of their mean gap."""
    distinct = np.unique(np.abs(values))
    gaps = np.diff(distinct)
    gaps = gaps[gaps > _ROUNDING * distinct[-1]]
    return float(np.quantile(gaps, 0.25) / gaps.mean()) if gaps.size else 1.0

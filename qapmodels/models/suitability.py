"""Which formulation suits a problem. docs/formulations.md has the study behind these figures."""

from qapmodels.basics.arrays import is_metric
from qapmodels.problem.square.costs import KoopmansBeckmann
from qapmodels.problem.square.subproblem import Subproblem

# The share of pairs that have a cost, on the side that has fewer.
_SPARSE, _DENSE = 0.6, 0.8
# At these sizes, an LP with a variable per product is too slow to branch on.
_SIZES_FOR_DISTANCES = range(12, 31)


def suited_formulation(problem: Subproblem) -> str:
    """Return the name of the MILP that is likeliest to end in a proof, or else in a small gap."""
    costs, size = problem.costs, problem.size
    density = min(int(side.sum()) for side in costs.linked()) / max(size * (size - 1), 1)
    may_use_distances = isinstance(costs, KoopmansBeckmann) and size in _SIZES_FOR_DISTANCES
    if (
        density > _SPARSE
        and may_use_distances
        and any(map(is_metric, (problem.flow, problem.distance)))
    ):
        return "distance-variables"
    if density > _DENSE and costs.is_symmetric():
        return "padberg-rijal"
    return "adams-johnson-reduced"

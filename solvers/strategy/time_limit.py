"""What `auto` plans for a search that may not end within its time limit."""

from qapmodels.solvers.bounds.dnn.lifting import count_cells
from qapmodels.solvers.parameters import parameters
from qapmodels.solvers.runtime.deadline import Deadline
from qapmodels.solvers.search.plan import SearchPlan
from qapmodels.solvers.strategy import auto
from qapmodels.solvers.strategy.plans import GlobalBound, Takeover
from qapmodels.solvers.strategy.proof_rules import can_prove_dnn


def choose_takeover(plan: SearchPlan, deadline: Deadline) -> Takeover:
    """Decide whether the heuristic may replace the search, at sizes where few searches end."""
    limits, root, seconds = parameters().time_limit, plan.problem.root, deadline.remaining
    has_structure = plan.bound.has_network or plan.dominance or plan.enumerates_moves
    has_heuristic = plan.options.heuristic and root.feasible and not plan.collects
    if root.size <= limits.largest_always_searched or has_structure or not has_heuristic:
        return Takeover.NEVER
    if plan.adds_dnn:
        cells = count_cells(root) * root.allowed.mean()
        if limits.dnn_search_seconds * cells**3 <= seconds:
            return Takeover.NEVER

    if plan.bound.is_dual_ascent and root.allowed.all() and not root.linear.any():
        is_worth_a_start = auto.is_narrow(root)  # nothing else lets it end at this size
    else:
        is_worth_a_start = limits.root_seconds * root.size**3 <= limits.shortest_probing * seconds
    return Takeover.IF_HOPELESS if is_worth_a_start else Takeover.AT_ONCE


def choose_global_bound(plan: SearchPlan) -> GlobalBound:
    """Decide which bounds may make the gap at the limit mean something."""
    if plan.proof:
        return GlobalBound(dnn=can_prove_dnn(plan.proof) and plan.problem.root.feasible)
    if plan.enumerates_moves or plan.bound.has_network:
        return GlobalBound()
    return GlobalBound(spectral=True, dnn=auto.fits_dnn(plan.root, plan.bound))

"""A dive's trace, as reports for the callback."""

from typing import Literal

from qapmodels.problem.square.subproblem import Placement, Subproblem
from qapmodels.solvers.kernels.search import dive
from qapmodels.solvers.search.nodes import Fate, NodeReport

_FATES = {
    dive.ON_FACILITY: Fate.BRANCHED,
    dive.ON_LOCATION: Fate.BRANCHED,
    dive.EXACT: Fate.EXACT,
    dive.PRUNED: Fate.PRUNED,
    dive.IMPLICIT: Fate.IMPLICIT,
    dive.SYMMETRIC: Fate.SYMMETRIC,
    dive.DOMINATED: Fate.DOMINATED,
}


def read_trace(
    trace: dive.Trace, count: int, root: Subproblem, base: tuple[Placement, ...]
) -> list[NodeReport]:
    """Return the reports of a dive whose level 0 has the given placements."""
    if not count:
        return []
    facilities, locations = root.facilities.tolist(), root.locations.tolist()
    reports, placed_on, on_facility = [], {0: base}, False
    for index, event in enumerate(trace.events[:count].tolist()):
        level, row, column, code, other, bound, incumbent = event
        if level and not root.allowed[row, column]:
            continue  # the user's own exclusion, which is no child
        if level:
            placed_on[level] = (*placed_on[level - 1], (facilities[row], locations[column]))
        placed, fate = placed_on[level], _FATES[code]
        branching: tuple[Literal["facility", "location"], int] | None = None
        twin = allowed = None
        if fate is Fate.BRANCHED:
            on_facility = code == dive.ON_FACILITY
            branching = (
                ("facility", facilities[other]) if on_facility else ("location", locations[other])
            )
        if fate is Fate.SYMMETRIC:  # it follows its parent's event
            twin = root.placement(row, other) if on_facility else root.placement(other, column)
        if fate in (Fate.IMPLICIT, Fate.SYMMETRIC, Fate.DOMINATED):
            bound = min(bound, incumbent)  # it counts only assignments that beat the incumbent
        else:
            size = root.size - len(placed)
            allowed = trace.allowed[index, :size, :size].copy()
        reports.append(NodeReport(placed, fate, bound, incumbent, branching, twin, allowed=allowed))
    return reports

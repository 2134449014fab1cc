"""A node of a search, as a problem of its own."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any

from qapmodels.basics.errors import InputError
from qapmodels.io import ProblemLike, as_problem
from qapmodels.problem import Problem
from qapmodels.problem.names import index_of
from qapmodels.studies.building.penalties import facility_index


def node_problem(problem: ProblemLike, node: Any) -> Problem:
    """Return what is left of a problem at a node of its search.

    Parameters
    ----------
    problem
        The problem that was searched, or the path of its instance.
    node
        A `NodeReport` from the ``callback`` of `solve`, a row of ``Validation.nodes``, or the
        placements themselves: a mapping from facilities to locations, by name or by index.

    Returns
    -------
    Problem
        The node's facilities are fixed in it, and a location that the node leaves empty holds
        none. So its optimum, its bounds, its models and its network are those of the node.
        Placements that the compiled engine ruled out on its way down are not carried over.

    Examples
    --------
    >>> import qapmodels as qm
    >>> problem, reports = qm.read("data/clinic.json"), []
    >>> _ = qm.solve(problem, bound="lap", engine="pyomo", callback=reports.append)
    >>> node = next(report for report in reports if report.placed and report.bounded)
    >>> below = qm.node_problem(problem, node)
    >>> round(qm.bounds(below, "lap", engine="pyomo")["lap"].value - node.bound)
    0
    """
    problem = as_problem(problem)
    placed, count = list(_placements(problem, node)), len(problem.facilities)
    fixed = [(i, p) for i, p in placed if i < count]
    if not problem.fixed:  # the search of a tour starts with its first city placed
        fixed += problem.root.placed
    # Names, since an index could be mistaken for a name that is a number.
    below = problem.constrained(
        fixed=[(problem.facilities[i], problem.locations[p]) for i, p in fixed]
    )
    if left_empty := Counter(p for i, p in placed if i >= count):
        places = Counter(problem.slots.location.tolist())
        capacity = {problem.locations[p]: places[p] - empty for p, empty in left_empty.items()}
        return below.constrained(capacity=dict(capacity.items()))
    return below


def _placements(problem: Problem, node: Any) -> Iterable[tuple[int, int]]:
    """Yield each facility or dummy, with its location."""
    if isinstance(node, Mapping):
        for facility, location in node.items():
            yield (
                facility_index(problem, facility),
                index_of("location", location, problem.locations),
            )
        return
    placements = getattr(node, "placements", getattr(node, "placed", None))
    if placements is None:
        raise InputError(
            "`node` needs a NodeReport, a row of Validation.nodes, or a mapping from facilities to "
            f"locations, but its type is {type(node).__name__}"
        )
    slots = problem.slots.location
    for facility, slot in placements:
        if max(facility, slot) >= len(slots):
            raise InputError("this node is from the search of a larger problem")
        yield facility, int(slots[slot])

"""One row of the table of nodes: a bound beside the exact optimum."""

from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from qapmodels.problem.square.subproblem import Placement
from qapmodels.solvers.search.nodes import Fate

Outcome: TypeAlias = Literal["passed", "failed", "inconclusive"]

NODE_COLUMNS = (
    "engine",
    "method",
    "placed",
    "bound",
    "optimum",
    "slack",
    "fate",
    "source",
    "outcome",
    "placements",
    "ruled_out",
)
"""The keys of a row in JSON, in CSV and in a DataFrame."""


@dataclass(frozen=True)
class CheckedNode:
    """A bounded node of a search, with its bound and its exact optimum in the problem's own sense.

    Attributes
    ----------
    engine, method
        The search that it belongs to: its engine, and the name of its bound.
    placed
        The location of each facility that the search has placed, by name, from the root down.
        A dummy facility, such as "(empty 1)", leaves its location empty.
    bound
        The node's bound, unrounded.
    optimum
        The best cost of an assignment with these placements. It is infinite if there is no such
        assignment, and None if it was not proved within the limits.
    fate
        "branched", "pruned" by its bound, or "exact" if an assignment attains its bound.
    source
        What proved the optimum: a MILP's name, "enumeration" or "proof". None if nothing did.
    outcome
        "failed" if the bound is past the cost of an assignment, "inconclusive" if the optimum is
        not known, and else "passed".
    placements
        The same placements as ``placed``, as the indices of `NodeReport.placed`.
    ruled_out
        The placements that ``optimum`` leaves out, as indices. The compiled engine bounds only the
        assignments that it has not ruled out by reduced costs or by symmetry. Where that lifts a
        bound past the optimum of the whole node, the optimum is taken over the same assignments.
    maximize
        Whether the problem is a maximization, so that the bound is an upper one.

    Examples
    --------
    >>> import qapmodels as qm
    >>> validation = qm.validate("data/clinic.json", bounds="lap", engine="pyomo", nodes=True)
    >>> root = validation.nodes[0]
    >>> root.placed, root.optimum, root.source
    ({}, 3381.0, 'adams-johnson-reduced')
    >>> all(node.slack >= 0 for node in validation.nodes)
    True
    """

    engine: str
    method: str
    placed: dict[str, str] = field(hash=False)
    bound: float
    optimum: float | None
    fate: Fate
    source: str | None
    outcome: Outcome
    placements: tuple[Placement, ...] = field(repr=False)
    ruled_out: tuple[Placement, ...] = field(default=(), repr=False)
    maximize: bool = field(default=False, repr=False)

    @property
    def slack(self) -> float | None:
        """How far the bound stays short of the optimum. It is negative only if the node failed."""
        if self.optimum is None:
            return None
        if self.bound == self.optimum:  # both may be infinite
            return 0.0
        slack = self.bound - self.optimum if self.maximize else self.optimum - self.bound
        if self.outcome == "failed":
            return slack
        return max(slack, 0.0)  # a valid bound may be a rounding error past the optimum

    def to_dict(self) -> dict[str, object]:
        """Return the row that ``validate --nodes --json`` prints, without its instance."""
        return {name: getattr(self, name) for name in NODE_COLUMNS} | {"fate": self.fate.value}

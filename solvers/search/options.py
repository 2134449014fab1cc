"""The choices that section 4 of the report leaves open."""

import math
from dataclasses import dataclass

from qapmodels.basics.errors import InputError, require_choice

STRATEGIES = ("depth-first", "best-first")
ORDERS = ("given", "weight", "variance")
PENALTIES = ("duals", "subgradient")


@dataclass(frozen=True)
class SearchOptions:
    """The finer choices of the branch and bound. None of them changes the optimum.

    Attributes
    ----------
    strategy
        Which open node is next: "depth-first", or "best-first" for the one with the best bound.
    order
        Which locations are filled first: as "given", or those whose costs have the greatest
        total ("weight") or the greatest "variance".
    penalties
        How the TDTSP bounds get their penalties, which are Lagrange multipliers: from an LP's
        "duals", or by "subgradient" steps. The pyomo engine uses "duals" by default. The compiled
        engine has only "subgradient".
    heuristic
        Whether the compiled engine also runs its heuristic, to find good incumbents early.
    dominance
        Whether to prune a partial sequence if another sequence of the same facilities is cheaper.
        By default this is on wherever it is valid: for a TSP, a TDTSP and a linear ordering.
    dominance_megabytes
        The most memory that the tables of the dominance test may take.

    Examples
    --------
    >>> import qapmodels as qm
    >>> options = qm.SearchOptions(strategy="best-first")
    >>> qm.solve("data/clinic.json", options=options).objective
    3381.0
    """

    strategy: str = "depth-first"
    order: str = "given"
    penalties: str | None = None
    heuristic: bool = True
    dominance: bool | None = None
    dominance_megabytes: float = 128

    def __post_init__(self) -> None:
        require_choice("strategy", self.strategy, STRATEGIES)
        require_choice("order", self.order, ORDERS)
        require_choice("kind of penalties", self.penalties or "duals", PENALTIES)
        if not 0 < self.dominance_megabytes < math.inf:
            raise InputError(
                f"the dominance test needs some memory, not {self.dominance_megabytes}"
            )

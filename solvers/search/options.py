"""The choices that section 4 of the report leaves open."""

import math
from dataclasses import dataclass

from qapmodels.basics.errors import InputError, require_choice

STRATEGIES = ("depth-first", "best-first")
ORDERS = ("given", "weight", "variance")
PENALTIES = ("duals", "subgradient")


@dataclass(frozen=True)
class SearchOptions:
    """How to search. No choice changes the optimum.

    Attributes
    ----------
    strategy
        Which open node is next: "depth-first", or "best-first" by bound.
    order
        Which locations are filled first: as "given", or those whose costs have the greatest
        total "weight" or "variance".
    penalties
        Where the TDTSP bounds get their penalties: an LP's "duals", or "subgradient" steps. The
        default is the first on the pyomo engine. The compiled engine has only the second.
    heuristic
        Whether the compiled engine also looks for assignments by its heuristic.
    dominance
        Whether to drop a partial sequence when another over the same set is cheaper. By default
        it is on wherever it is valid: for a TSP, a TDTSP and a linear ordering.
    dominance_megabytes
        The most memory for that test's tables.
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

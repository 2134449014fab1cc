"""When to stop short of a proof."""

import math
from dataclasses import astuple, dataclass, field

from qapmodels.basics.errors import InputError


@dataclass(frozen=True)
class Limits:
    """Seconds, bounded nodes, relative gap, and the heuristic's iterations. None is no limit."""

    time: float | None = None
    nodes: int | None = None
    gap: float | None = None
    iterations: int | None = field(default=None, repr=False)  # a study's runs are known by the repr

    def __post_init__(self) -> None:
        names = "time", "node", "gap", "iteration"
        for name, limit in zip(names, astuple(self), strict=True):
            if limit is not None and (math.isnan(limit) or limit < 0):
                raise InputError(f"the {name} limit must be 0 or more, not {limit}")

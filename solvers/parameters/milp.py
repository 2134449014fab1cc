"""The numbers of a proof by a MILP. The allowances for a solver's errors are not among them."""

from dataclasses import dataclass


@dataclass(frozen=True)
class MilpParameters:
    """When the costs are centred, and how often the solver is asked."""

    finest_step: float = 1e-8
    """Whole costs are centred if their step is below this share of their magnitude."""
    nearly_tied: float = 1e-3
    """Fractional costs are centred if that leaves less than this share of their magnitude."""
    most_solves: int = 50
    """An optimum that is not proved is cut off and the rest solved again, at most this often."""
    first_gap_share: float = 0.99
    """The solver gets this share of a gap limit, since each defines the gap in its own way."""
    later_gap_share: float = 0.5
    """If that is not enough, each further solve gets this share of the last one's."""

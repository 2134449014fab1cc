"""The numbers of the pyomo engine."""

from dataclasses import dataclass


@dataclass(frozen=True)
class PyomoParameters:
    """How its LPs are batched and kept, and how its processes share a search."""

    batch_variables: int = 6_000
    """A call of HiGHS costs as much as 300 variables, but a larger LP makes each pivot slower."""
    kept_variables: int = 400_000
    """The LPs that are kept for their shapes have at most so many. Each takes under 1 kB."""
    least_nodes_for_ipm: int = 200
    """In a phase network this large, the interior-point method beats the simplex method."""
    seconds_before_processes: float = 0.7
    """Processes take about this long to start, so a shorter search does without them."""
    task_seconds: float = 0.25
    """After this long a process returns its open nodes, and learns of a new incumbent."""

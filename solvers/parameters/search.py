"""The numbers of the branch and bound itself, and of the estimate of its size."""

from dataclasses import dataclass


@dataclass(frozen=True)
class SearchParameters:
    """How work is cut up, and how much is kept in memory."""

    dive_work: int = 250_000_000
    """Longer dives share a new incumbent later, and shorter ones cost more time in Python."""
    dive_work_per_second: int = 5_000_000
    """The longest dive per second of a time limit, so that a search shows early how it fares."""
    best_first_dive_work: int = 5_000_000
    """A best-first search returns early and often, or it would be a depth-first one."""
    share_exponent: int = 6
    """A child's share of the search is taken to grow as this power of its gap."""
    most_warm_nodes: int = 500
    """A warm start can take megabytes, so a best-first frontier keeps at most so many."""
    checkpoint_warm_bytes: int = 40_000_000
    """The most that a checkpoint holds of warm starts."""
    task_seconds: float = 2.0
    """After this long a cluster's task returns its open nodes, so that others can share them."""
    tasks_per_thread: int = 2
    """With a second task in hand, another process does not wait for the orchestrator."""
    largest_with_neighbours: int = 40
    """Up to this size, the solution pool also tries every swap of a new assignment."""


@dataclass(frozen=True)
class EstimateParameters:
    """How `estimate` spends its time."""

    searching: float = 0.1
    """The share for the search itself, which may end, and which finds a good assignment."""
    searching_by_parts: float = 0.8
    """The same if the flows fall into parts, since random dives know nothing of that bound."""
    most_dives: int = 2000
    even_choices: float = 0.2
    """This share of the choices of a child is uniform, since the children's shares are guesses."""
    most_remembered: float = 100
    """A node that stands for more nodes than this is seldom met again, and is not kept."""

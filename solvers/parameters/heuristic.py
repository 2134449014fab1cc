"""The numbers of the heuristic: a memetic algorithm, whose walks are tabu search and annealing."""

from dataclasses import dataclass


@dataclass(frozen=True)
class HeuristicParameters:
    """The population, and how its layouts are made."""

    most_walks: int = 5000
    """A budget that would allow more walks than this makes them longer instead."""
    walks_per_member: int = 60
    """The population has one member for so many walks."""
    most_members: int = 40
    """The largest population."""
    first_spacing: float = 0.4
    """The least distance between members at first, as a share of that between random layouts."""
    spacing_ends_at: float = 0.95
    """That distance falls to 0 at this share of the budget, when the population may converge."""
    first_walk_share: float = 0.02
    """The first walk gets at most this share of the budget, so that an answer comes early."""
    success_memory: float = 0.95
    """A recipe is chosen by its rate of success. Each use keeps this share of the earlier rate."""
    exploration: float = 0.02
    """This is added to each rate, so that no recipe dies out."""
    shaken_shares: tuple[float, float] = (0.1, 0.4)
    """The least and the greatest share of the locations that a mutation shuffles."""
    least_size_for_clusters: int = 24
    """From this size on, a mutation may let two clusters change places."""
    least_size_for_embedding: int = 26
    """If so many facilities have flows, some first layouts come from a drawing of the flows."""
    most_partners_for_embedding: int = 16
    """That is tried only up to so many flows per facility."""
    pivots: int = 150
    """A drawing fits the distances from at most so many points."""
    drawings: int = 8
    """Such a layout is the best of so many ways to lay the drawing over the locations."""
    alignments: int = 6
    """Each of those matches the points and rotates the drawing so many times."""
    quick_seconds: float = 0.1
    """The time for improving swaps, in a run that was stopped before it had any assignment."""


@dataclass(frozen=True)
class WalkParameters:
    """Tabu search and simulated annealing. A *rate* is the share of trials that go uphill."""

    largest_with_table: int = 300
    """Up to this size, each facility's cost at each location is kept, as tabu search needs."""
    overhead: int = 200_000
    """The work of the Python code around one walk."""
    longer_with_rules: int = 10
    """With pair rules or a limit on moves, a walk gets this multiple of the usual work."""
    tenure: float = 1.0
    """The longest ban of tabu search, in iterations per facility."""
    hot_rate: float = 0.15
    """The rate at which the annealing of a random layout starts."""
    warm_rates: tuple[float, float] = (0.02, 0.1)
    """The annealing of a good layout starts at a rate between these."""
    last_rate: float = 0.002
    """The rate at which all annealing ends."""
    first_temperature: float = 1e-7
    """It is low, so that a good layout is not lost while the temperature adapts to the rate."""
    stretch: int = 50_000_000
    """After so much work, a long annealing looks at its budget again."""
    neighbours: int = 12
    """Most of the swaps that annealing tries go to one of so many nearest locations."""
    widest_ratio: float = 1000.0
    """A larger jump between the sizes of the costs is cut to this, for single precision's sake."""
    first_speed: float = 5e8
    """The work per second that a thread is taken to do, before any is measured."""
    first_speed_seconds: float = 0.05
    """That guess counts as much as a measurement of so many seconds."""

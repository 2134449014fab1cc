"""The numbers of the arrays that the dive kernel works on."""

from dataclasses import dataclass


@dataclass(frozen=True)
class DiveParameters:
    """A dive returns to Python when one of its arrays is full."""

    most_entries: int = 2**22
    """The linear costs of a stack, and the masks of a trace, have about so many entries at most."""
    most_events: int = 4096
    """A trace holds so many reports for the callback, unless one node needs more."""

"""The tuned numbers. None can change an optimum: they decide only how soon it is found."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, replace


@dataclass(frozen=True)
class AutoParameters:
    """Which methods `auto` chooses."""

    most_partners_for_lap: float = 2.5
    """With flows about as few as a tree's, the Gilmore-Lawler bound is nearly as strong."""
    least_size_for_dnn: int = 19
    """Below this size the kernels alone are as quick."""
    largest_unsplit: int = 40
    """Up to this size, a search of the whole is about as quick as one of its largest part."""
    most_layouts_at_once: float = 5e6
    """A node with no more layouts within a limit on moves is enumerated, in under a second."""
    largest_always_searched: int = 32
    """Up to this size, the heuristic never replaces the search."""
    root_seconds: float = 1e-9
    """The least time for a root's bound, per n^3."""
    earliest_loss_of_hope: float = 0.4
    """The share of a time limit that a search has before its progress is judged."""
    dive_work: int = 250_000_000
    """The work of one call of the kernel."""
    least_dnn_node: int = 12
    """The fewest free facilities at a node that gets the DNN bound."""
    dnn_advantage: float = 2.0
    """The DNN bound pays where the kernel's subtree would take this many typical DNN nodes."""
    dnn_advantage_in_a_proof: float = 0.7
    """The same, where the kernel must also write witnesses."""


@dataclass(frozen=True)
class Parameters:
    auto: AutoParameters = AutoParameters()


_DEFAULTS = Parameters()
_current = ContextVar("parameters", default=_DEFAULTS)


def parameters() -> Parameters:
    """Return the parameters that are in force."""
    return _current.get()


def adopt(given: Parameters) -> None:
    """Put parameters in force in a new thread."""
    _current.set(given)


@contextmanager
def tuned(**changes: Mapping[str, float]) -> Iterator[None]:
    """Change some parameters within a block: ``tuned(auto={"least_size_for_dnn": 0})``."""
    now = parameters()
    groups = {name: replace(getattr(now, name), **values) for name, values in changes.items()}
    token = _current.set(replace(now, **groups))
    try:
        yield
    finally:
        _current.reset(token)

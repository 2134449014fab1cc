"""The tuned numbers. None can change an optimum: they decide only how soon it is found.

Code reads them through `parameters`, and a test or an experiment changes some with `tuned`. A
change holds for the calling thread and for the workers that it starts, and for no other thread.

The kernels' numbers are compiled into their machine code, and so stand beside them.

*Work* is counted, not timed, so that runs repeat. One unit takes about a nanosecond.
"""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field, replace

from qapmodels.solvers.parameters.bounds import AdmmParameters, DnnParameters, SpectralParameters
from qapmodels.solvers.parameters.dives import DiveParameters
from qapmodels.solvers.parameters.heuristic import HeuristicParameters, WalkParameters
from qapmodels.solvers.parameters.milp import MilpParameters
from qapmodels.solvers.parameters.search import EstimateParameters, SearchParameters
from qapmodels.solvers.parameters.strategy import (
    AutoParameters,
    DnnNodeParameters,
    PacingParameters,
    TimeLimitParameters,
)


@dataclass(frozen=True)
class Parameters:
    """All of them, by topic."""

    auto: AutoParameters = field(default_factory=AutoParameters)
    dnn_nodes: DnnNodeParameters = field(default_factory=DnnNodeParameters)
    pacing: PacingParameters = field(default_factory=PacingParameters)
    time_limit: TimeLimitParameters = field(default_factory=TimeLimitParameters)
    search: SearchParameters = field(default_factory=SearchParameters)
    estimate: EstimateParameters = field(default_factory=EstimateParameters)
    dives: DiveParameters = field(default_factory=DiveParameters)
    dnn: DnnParameters = field(default_factory=DnnParameters)
    admm: AdmmParameters = field(default_factory=AdmmParameters)
    spectral: SpectralParameters = field(default_factory=SpectralParameters)
    heuristic: HeuristicParameters = field(default_factory=HeuristicParameters)
    walks: WalkParameters = field(default_factory=WalkParameters)
    milp: MilpParameters = field(default_factory=MilpParameters)


_DEFAULTS = Parameters()
_current = ContextVar("parameters", default=_DEFAULTS)


def parameters() -> Parameters:
    """Return the parameters that are in force."""
    return _current.get()


def adopt(given: Parameters) -> None:
    """Put parameters in force in a worker's thread."""
    _current.set(given)


@contextmanager
def tuned(**changes: Mapping[str, float]) -> Iterator[None]:
    """Change some parameters within a block: ``tuned(auto={"least_size_for_dnn": 0})``."""
    now = parameters()
    topics = {name: replace(getattr(now, name), **values) for name, values in changes.items()}
    token = _current.set(replace(now, **topics))
    try:
        yield
    finally:
        _current.reset(token)

"""Run a spectral bound until it has converged."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from qapmodels.models.expressions import Model
from qapmodels.problem.square.subproblem import Subproblem
from qapmodels.solvers.bounds.protocol import Relaxation, Request
from qapmodels.solvers.bounds.spectral.linearization import Linearization
from qapmodels.solvers.bounds.spectral.projection import Projection, eigenvalue_bound
from qapmodels.solvers.bounds.spectral.qpb import qp_bound
from qapmodels.solvers.bounds.spectral.splitting import splitting_bound
from qapmodels.solvers.runtime.deadline import Deadline, TimeUpError, interrupted

_METHODS: dict[str, Callable[[Projection], Iterator[Linearization | None]]] = {
    "eigenvalue": eigenvalue_bound,
    "qpb": qp_bound,
    "splitting": splitting_bound,
}

# A method ends once so many readings have gained less than this share of the bound's distance
# from the mean cost.
_READINGS, _TOLERANCE, _MOST_READINGS = 5, 1e-3, 300


def rising_bounds(subproblem: Subproblem, name: str, deadline: Deadline) -> Iterator[Linearization]:
    """Yield ever better bounds, by each method in turn up to the named one."""
    projection, best = Projection(subproblem), -np.inf
    mean = projection.constant + projection.linear.sum() / projection.size
    # With two facilities, the first is exact.
    for method in list(_METHODS)[: list(_METHODS).index(name) + 1 if subproblem.size > 2 else 1]:
        values: list[float] = []
        for reading in _METHODS[method](projection):
            if reading is not None:
                values.append(reading.value)
                if reading.value > best:
                    best = reading.value
                    yield reading
            if not deadline.remaining:
                return
            last = values[-_READINGS - 1 :]
            is_calm = len(last) > _READINGS and np.ptp(last) <= _TOLERANCE * abs(mean - last[-1])
            if is_calm or len(values) >= _MOST_READINGS:
                break


@dataclass(frozen=True)
class SpectralBound:
    name: str

    def model(self, subproblem: Subproblem, deadline: Deadline) -> Model:
        """Return the last LAP."""
        from qapmodels.solvers.bounds.picard_queyranne.assignment_model import build_lap, set_costs

        best = self._best(subproblem, Request(deadline))
        model = build_lap(subproblem.facilities.tolist(), subproblem.locations.tolist())
        set_costs(model, best.table, subproblem.allowed)
        model.constant = best.constant
        return model

    def relax(self, subproblem: Subproblem, request: Request) -> Relaxation:
        best, last = self._best(subproblem, request), subproblem.size - 1
        rows = np.flatnonzero(subproblem.allowed[:, last]).tolist()
        implicit = {subproblem.placement(i, last): best.value for i in rows}
        met = [] if best.permutation is None else [subproblem.placements(best.permutation)]
        return Relaxation(best.value, implicit, met)

    def _best(self, subproblem: Subproblem, request: Request) -> Linearization:
        request.deadline.check()
        for best in rising_bounds(subproblem, self.name, request.deadline):
            if request.cutoff is not None and best.value >= request.cutoff:
                break
        if interrupted():
            raise TimeUpError
        return best

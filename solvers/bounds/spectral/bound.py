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
from qapmodels.solvers.parameters import parameters
from qapmodels.solvers.runtime.deadline import Deadline, TimeUpError, interrupted

_METHODS: dict[str, Callable[[Projection], Iterator[Linearization | None]]] = {
    "eigenvalue": eigenvalue_bound,
    "qpb": qp_bound,
    "splitting": splitting_bound,
}


def rising_bounds(subproblem: Subproblem, name: str, deadline: Deadline) -> Iterator[Linearization]:
    """Yield ever better bounds, by each method in turn up to the named one."""
    projection, best = Projection(subproblem), -np.inf
    mean = projection.constant + projection.linear.sum() / projection.size
    methods = list(_METHODS)
    if subproblem.size <= 2:  # the first method is then exact
        name = methods[0]
    for method in methods[: methods.index(name) + 1]:
        values: list[float] = []
        for bound in _METHODS[method](projection):
            if bound is not None and bound.value > best:
                best = bound.value
                yield bound
            if not deadline.remaining:
                return
            if bound is not None:
                values.append(bound.value)
                if _has_converged(values, mean):
                    break


def _has_converged(values: list[float], mean_cost: float) -> bool:
    tuning = parameters().spectral
    if len(values) >= tuning.most_evaluations:
        return True
    if len(values) <= tuning.window:
        return False
    last = values[-tuning.window - 1 :]
    return max(last) - min(last) <= tuning.tolerance * abs(mean_cost - last[-1])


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

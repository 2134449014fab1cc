"""The best bound on a whole problem that a few seconds allow."""

from collections.abc import Iterator

from qapmodels.problem.costs import KoopmansBeckmann
from qapmodels.problem.subproblem import Subproblem
from qapmodels.solvers.bounds import BOUNDS
from qapmodels.solvers.bounds.dnn.lifting import Lifting, Roles
from qapmodels.solvers.bounds.dnn.rounds import ROUND, DnnRounds
from qapmodels.solvers.bounds.spectral.bound import rising_bounds
from qapmodels.solvers.bounds.spectral.linearization import by_ranking
from qapmodels.solvers.compiled.reading import read_bound
from qapmodels.solvers.runtime.deadline import Deadline

# The seconds per n^3 of a step, which cannot be cut short. The strongest bound is first.
_STEP_SECONDS = {"splitting": 3e-7, "qpb": 1e-8, "eigenvalue": 8e-10}
_SHARE_BEFORE_DNN = 0.03
_DNN_STEP_SECONDS, _LEAST_DNN_STEPS = 1e-10, 10  # per cell^3


def rising_floors(root: Subproblem, deadline: Deadline, *, with_dnn: bool) -> Iterator[float]:
    """Yield bounds, from the quickest to the strongest, until they converge or time is up."""
    if isinstance(root.costs, KoopmansBeckmann):
        yield by_ranking(root).value
    lifting = Lifting(root, Roles.of(root, cutting=True)) if with_dnn else None
    if lifting and _LEAST_DNN_STEPS * _DNN_STEP_SECONDS * lifting.order**3 <= deadline.remaining:
        yield from _by_spectra(root, Deadline(_SHARE_BEFORE_DNN * deadline.remaining))
        yield from _by_dnn(lifting, deadline)
    else:
        yield from _by_spectra(root, deadline)


def _by_spectra(root: Subproblem, deadline: Deadline) -> Iterator[float]:
    for name, seconds in _STEP_SECONDS.items():
        fits = root.size <= BOUNDS[name].largest and seconds * root.size**3 <= deadline.remaining
        if fits and not BOUNDS[name].obstacle(root):
            yield from (bound.value for bound in rising_bounds(root, name, deadline))
            return


def _by_dnn(lifting: Lifting, deadline: Deadline) -> Iterator[float]:
    """The last round is cut to size, since one that is not read gives nothing."""
    rounds, most = DnnRounds(lifting, read_bound), ROUND // 2
    while most > 0 and not rounds.has_converged:
        clock = Deadline()
        if not rounds.advance(lambda: not deadline.remaining, most=most):
            return
        yield rounds.value
        most = int(min(deadline.remaining / clock.elapsed * most - 1, ROUND))

"""The best bound on the whole problem that the time allows."""

import math
from collections.abc import Iterator

import numpy as np

from qapmodels.problem.square.costs import KoopmansBeckmann
from qapmodels.problem.square.subproblem import Subproblem
from qapmodels.solvers.bounds.dnn.compiled_bound import compiled_lap_bound
from qapmodels.solvers.bounds.dnn.lifting import Aggregation, Lifting
from qapmodels.solvers.bounds.dnn.rounds import DnnRounds
from qapmodels.solvers.bounds.dnn.warm_start import WarmStart
from qapmodels.solvers.bounds.registry import BOUNDS
from qapmodels.solvers.bounds.spectral.bound import rising_bounds
from qapmodels.solvers.bounds.spectral.linearization import by_ranking
from qapmodels.solvers.engines.compiled.dnn_witness import witnessed
from qapmodels.solvers.parameters import parameters
from qapmodels.solvers.runtime.deadline import Deadline
from qapmodels.solvers.search.engine import Exploration
from qapmodels.solvers.strategy.plans import TreePlan


def rising_global_bounds(
    plan: TreePlan, warm: WarmStart | None, deadline: Deadline
) -> Iterator[Exploration]:
    """Yield bounds, from the quickest to the strongest, until they converge or time is up.

    ``warm`` is the search's own DNN iterate of the root, if it has one.
    """
    root, limits = plan.search.root, parameters().time_limit
    lifting = Lifting(root, Aggregation.of(root, cutting=True)) if plan.global_bound.dnn else None
    if lifting and not warm:
        least_seconds = (
            limits.least_dnn_iterations * limits.dnn_iteration_seconds * lifting.order**3
        )
        if least_seconds > deadline.remaining:
            lifting = None

    if plan.global_bound.spectral and not warm:  # a DNN iterate is already past these
        share = limits.share_before_dnn if lifting else 1.0
        for value in _cheap_bounds(root, deadline.share(share)):
            yield Exploration(global_bound=value)
    if lifting:
        yield from _by_dnn(plan, lifting, warm, deadline)


def _cheap_bounds(root: Subproblem, deadline: Deadline) -> Iterator[float]:
    """Yield the Gilmore-Lawler bound, then the strongest spectral one of which a step fits."""
    if isinstance(root.costs, KoopmansBeckmann):
        yield by_ranking(root).value
    for kind in reversed(BOUNDS.values()):
        step_seconds = (kind.spectral_step_seconds or math.inf) * root.size**3
        if step_seconds <= deadline.remaining and kind.applies_to(root):
            yield from (bound.value for bound in rising_bounds(root, kind.name, deadline))
            return


def _by_dnn(
    plan: TreePlan, lifting: Lifting, warm: WarmStart | None, deadline: Deadline
) -> Iterator[Exploration]:
    start = warm.iterate() if warm else None
    if start is not None and not np.array_equal(start.keys, lifting.keys):
        start = None  # the search had ruled placements out
    rounds, proof, reported = (
        DnnRounds(lifting, compiled_lap_bound, start),
        plan.search.proof,
        -math.inf,
    )
    least_gain = parameters().time_limit.worth_a_witness if proof else 0.0
    for value in rounds.run(lambda: not deadline.remaining, finish_by=deadline):
        if rounds.has_converged or value - least_gain * abs(value) > reported:
            bound, step = witnessed(rounds, proof, plan.incumbent.cost)
            reported = bound.value
            yield Exploration(global_bound=bound.value, proof=step)
        else:
            yield Exploration()

"""A model on its assignments: each is admitted at its cost, and nothing else is admitted."""

from collections.abc import Iterator

import numpy as np

from qapmodels.basics.arguments import spelled
from qapmodels.basics.arrays import Indices
from qapmodels.solvers.milp.run import MilpRun, restated
from qapmodels.solvers.runtime.deadline import Deadline, TimeUpError, abandonable
from qapmodels.studies.validation.checks import Check
from qapmodels.studies.validation.enumeration import enumerated, is_enumerable
from qapmodels.studies.validation.exact_answers import Oracle
from qapmodels.studies.validation.forced_model import ForcedModel

_SAMPLED_AT_RANDOM, _SAMPLED_OPTIMA = 5, 4
# A random batch is priced first, and then one in order, whose time shows whether all can follow.
_BATCH, _TIME_MARGIN = 120, 1.3


def check_admission(oracle: Oracle, seed: int) -> Iterator[Check]:
    """A model can be right at its optimum and wrong elsewhere, so force other assignments."""
    problem, milp, deadline = oracle.problem, oracle.milp, Deadline(oracle.time_limit)
    oracle.announce(f"pricing assignments by {milp.name}")
    try:
        run = MilpRun(problem, restated(problem, problem.square, milp), milp, deadline)
        if run.obstacle:
            oracle.log.left_out.append(f"No assignment was priced by {milp.name}: {run.obstacle}.")
            return
        model = ForcedModel(oracle, run, deadline)
        if not milp.is_ours:
            claim, fault = f"{milp.name} admits only assignments", model.other_point()
            yield oracle.failure(claim, fault) if fault else Check(claim, "passed", "no other x")
        yield _check_prices(oracle, model, seed, deadline)
    except TimeUpError:
        yield Check(_claim(milp.name, is_all=False), "inconclusive", "the time ran out")


def _claim(name: str, *, is_all: bool) -> str:
    if is_all:
        return f"{name} gives every assignment its cost"
    return f"{name} gives sampled assignments their cost"


def _check_prices(oracle: Oracle, model: ForcedModel, seed: int, deadline: Deadline) -> Check:
    name = oracle.milp.name
    with abandonable(deadline):  # under many rules, a random assignment can be hard to find
        planned, is_all = _assignments(oracle, seed)
    assignments: list[Indices] = []
    values: list[float] = []

    def price(batch: Indices) -> None:
        squared = [oracle.problem.to_square(at) for at in batch]
        values.extend(model.values(squared))
        assignments.extend(squared)

    price(planned[:_BATCH])
    # In lexicographic order neighbours differ little, so each LP starts from the last one.
    in_order = np.unique(planned[_BATCH:], axis=0)
    before = deadline.elapsed
    price(in_order[:_BATCH])
    rest, seconds_each = in_order[_BATCH:], (deadline.elapsed - before) / _BATCH
    if not len(rest) or _TIME_MARGIN * seconds_each * len(rest) < deadline.remaining:
        price(rest)
    else:
        is_all = False
        oracle.log.left_out.append(
            f"{name} was priced on {len(assignments)} of {len(planned):,} assignments. All would "
            f"take about {seconds_each * len(planned):.0f} s: raise {spelled('time_limit')}."
        )

    every = "every assignment" if is_all else "every sampled assignment"
    claim = _claim(name, is_all=is_all)
    if fault := model.fault(assignments, np.array(values), every):
        return oracle.failure(claim, fault)
    return Check(claim, "passed", f"{len(assignments):,} assignments")


def _assignments(oracle: Oracle, seed: int) -> tuple[Indices, bool]:
    """Return the assignments to price, and whether they are all.

    The optima come first, since a cut may remove some of them and leave the value as it was.
    """
    problem, random = oracle.problem, np.random.default_rng(seed)
    if not is_enumerable(problem):
        drawn = [problem.square.random_permutation(random) for _ in range(_SAMPLED_AT_RANDOM)]
        return np.unique([problem.from_square(at) for at in drawn], axis=0), False
    every, totals = enumerated(problem)
    order = random.permutation(len(every))
    costs = problem.sign * totals[order]
    optima = np.flatnonzero(costs == costs.min())[:_SAMPLED_OPTIMA]
    every = every[order[np.append(optima, np.delete(np.arange(len(order)), optima))]]
    if oracle.is_milp_named:
        return every, True
    return every[: len(optima) + _SAMPLED_AT_RANDOM], False

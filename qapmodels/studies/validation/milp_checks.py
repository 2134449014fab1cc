"""A MILP against enumeration: at its optimum, at every other optimum, and elsewhere."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from qapmodels.basics.arrays import Indices, Mask
from qapmodels.basics.errors import SolverError
from qapmodels.models.assignment import forbid_pairs
from qapmodels.models.catalogue import Milp
from qapmodels.models.expressions import Model
from qapmodels.problem.square.subproblem import Subproblem
from qapmodels.solvers.runtime.deadline import Deadline, TimeUpError, abandonable
from qapmodels.studies.validation.checked_node import Outcome
from qapmodels.studies.validation.checks import Check
from qapmodels.studies.validation.enumeration import enumerated, enumerated_optimum, is_enumerable
from qapmodels.studies.validation.exact_answers import LARGEST_MILP, Optimum, Oracle

_PRICED_AT_RANDOM, _PRICED_OPTIMA = 5, 4


def check_milp(oracle: Oracle, seed: int) -> Iterator[Check]:
    problem, milp, optimum = oracle.problem, oracle.milp.name, oracle.optimum()
    outcome: Outcome = "passed" if optimum.proved else "inconclusive"
    too_large = problem.root.size > LARGEST_MILP and not optimum.proved
    detail = f"not tried past size {LARGEST_MILP}" if too_large else oracle.describe(optimum)
    if optimum.at_precision:
        detail += ", as far as the solver's tolerances allow"
    yield Check(f"{milp} proves an optimum", outcome, detail)
    if is_enumerable(problem):
        oracle.log.doing("enumerating every assignment")
        best = enumerated_optimum(problem)
        cost = math.inf if best is None else problem.sign * best
        yield oracle.check_optimum(f"enumeration = {milp}", Optimum(cost, cost, proved=True))
    if problem.root.feasible and not too_large:
        yield _check_pricing(oracle, f"{milp} gives sampled assignments their cost", seed)


def _check_pricing(oracle: Oracle, claim: str, seed: int) -> Check:
    """A model can be right at its optimum and wrong elsewhere, so force other assignments."""
    problem, deadline = oracle.problem, Deadline(oracle.time_limit)
    oracle.announce(f"pricing sampled assignments by {oracle.milp.name}")
    try:
        with abandonable(deadline):  # under many rules, a random assignment can be hard to find
            forced = {tuple(at.tolist()): at for at in _assignments(oracle, seed)}
    except TimeUpError:
        return Check(claim, "inconclusive", "no assignments were found in time")
    milp = oracle.milp
    if not milp.is_ours:
        milp = _unaware_of_forcing(milp, problem.square.allowed)
    for at in forced.values():
        only = np.eye(len(at), dtype=np.bool_)[at]
        try:
            found = oracle.solve_milp(milp, replace(problem.square, allowed=only), deadline)
        except SolverError as error:
            named = problem.name_node(enumerate(at.tolist())).removeprefix("node ")
            cost = oracle.say(problem.square.cost(at))
            return oracle.failure(claim, f"forced to {named}, which costs {cost}, {error}")
        if not (found.proved or found.at_precision):
            return Check(claim, "inconclusive", "the MILP timed out")
    return Check(claim, "passed", f"{len(forced)} assignments")


def _unaware_of_forcing(milp: Milp, allowed: Mask) -> Milp:
    """A builder that saw the forced pairs might leave out the very cut that excludes them."""

    def build(forced: Subproblem) -> Model:
        model = milp.builder(replace(forced, allowed=allowed))
        forbid_pairs(model, forced)
        return model

    return replace(milp, builder=build)


def _assignments(oracle: Oracle, seed: int) -> Iterator[Indices]:
    problem, random = oracle.problem, np.random.default_rng(seed)
    if is_enumerable(problem):  # a cut may remove some optima, and leave the value as it was
        every, totals = enumerated(problem)
        optima = every[problem.sign * totals == (problem.sign * totals).min()]
        for at in random.permutation(optima)[:_PRICED_OPTIMA]:
            yield problem.to_square(at)
    for _ in range(_PRICED_AT_RANDOM):
        yield problem.square.random_permutation(random)

"""A MILP against enumeration: at its optimum, at every other optimum, and elsewhere."""

import math
from collections.abc import Iterator

from qapmodels.studies.validation.admission import check_admission
from qapmodels.studies.validation.checked_node import Outcome
from qapmodels.studies.validation.checks import Check
from qapmodels.studies.validation.enumeration import enumerated_optimum, is_enumerable
from qapmodels.studies.validation.exact_answers import LARGEST_MILP, Optimum, Oracle


def check_milp(oracle: Oracle, seed: int) -> Iterator[Check]:
    """A user's model is priced first: that names its fault, where a solve would only stumble."""
    root, is_ours = oracle.problem.root, oracle.milp.is_ours
    if root.feasible and not is_ours:
        yield from check_admission(oracle, seed)
    yield from _check_optimum(oracle)
    if root.feasible and is_ours and root.size <= LARGEST_MILP:
        yield from check_admission(oracle, seed)


def _check_optimum(oracle: Oracle) -> Iterator[Check]:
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

"""The gate that every answer passes on its way out, after its last change.

It trusts nothing that a method says. It costs each assignment again from the user's own data,
checks every rule, and holds the bound and the status to that cost. If they disagree, it raises
`SolverError`, so that a fault in any method shows as an error and never as a wrong answer.
"""

import math
from collections.abc import Iterable

from qapmodels.basics.arrays import Indices
from qapmodels.basics.digits import shown
from qapmodels.basics.errors import InputError, SolverError
from qapmodels.problem import Problem
from qapmodels.problem.assessment.evaluation import broken_rules, total_cost

# With fractional costs, the widest relative gap that any method calls none: that of a MILP.
_FRACTIONAL_GAP = 2e-7


def checked_cost(problem: Problem, layout: Indices, claimed: float | None = None) -> float:
    """Return the cost of a layout that keeps every rule, for the minimization.

    If the method has ``claimed`` a cost for it, that must be the same.
    """
    try:
        breaches = broken_rules(problem, layout)
    except InputError as error:
        raise _withheld(f"it is no assignment ({error})") from None
    if breaches:
        raise _withheld(f"its assignment breaks a rule: {breaches[0]}")
    cost = problem.sign * total_cost(problem, layout)
    if claimed is not None and not abs(cost - claimed) <= problem.precision.tolerance:
        said, true = _say(problem, claimed), _say(problem, cost)
        raise _withheld(f"an assignment that was found at {said} costs {true}")
    return cost


def check_bound(problem: Problem, bound: float, costs: Iterable[float]) -> None:
    """Hold a bound on the minimization to the costs of assignments that are known."""
    if math.isnan(bound):
        raise _withheld("its bound is not a number")
    for cost in costs:
        if bound > cost + problem.precision.tolerance:
            claim = (
                "is infeasible" if bound == math.inf else f"has the bound {_say(problem, bound)}"
            )
            raise _withheld(f"the problem {claim}, but an assignment costs {_say(problem, cost)}")


def check_closed_gap(problem: Problem, bound: float, cost: float) -> None:
    """Hold a claim of optimality to its bound. Without an assignment, the cost is infinite."""
    if cost == math.inf:
        if bound < math.inf:
            raise _withheld(f"it is called infeasible, with a bound of {_say(problem, bound)}")
        return
    slack = problem.precision.tolerance
    if not problem.precision.step:
        slack += _FRACTIONAL_GAP * abs(cost)
    if bound < cost - slack:
        said, proved = _say(problem, cost), _say(problem, bound)
        raise _withheld(f"a cost of {said} is called optimal, but the bound is {proved}")


def _say(problem: Problem, cost: float) -> str:
    return shown(problem.sign * cost)


def _withheld(cause: str) -> SolverError:
    return SolverError(f"the answer failed its final check, and is withheld: {cause}")

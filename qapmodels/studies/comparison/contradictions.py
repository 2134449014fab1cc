"""Rows of a comparison that cannot both be right, or that contradict QAPLIB's known values."""

from collections.abc import Iterator, Mapping, Sequence

from qapmodels.basics.digits import shown, shown_bound
from qapmodels.problem import Problem
from qapmodels.studies.comparison.row import Row
from qapmodels.studies.qaplib import QaplibEntry

# A MILP's optimum is good to a relative 1e-7 on fractional costs, and an LP's value to about 1e-6.
_FRACTIONAL, _ROOT_LP = 2e-7, 1e-5


def find_contradictions(
    rows: Sequence[Row], problems: Mapping[str, Problem], known: Mapping[str, QaplibEntry | None]
) -> Iterator[str]:
    """Yield a sentence wherever a bound is past the cost of an assignment, found or published."""
    for instance, problem in problems.items():
        runs, entry = [row for row in rows if row.instance == instance], known[instance]
        if best := _best_assignment(runs, problem, entry):
            cost, evidence = best
            if claims := [claim for row in runs if (claim := _claim_against(row, problem, cost))]:
                yield f"{instance}: {', '.join(claims)}, but {evidence}"
        if entry and (claims := _costs_below(runs, entry.lower_bound)):
            bound = "optimum" if entry.is_proved else "lower bound"
            yield f"{instance}: {', '.join(claims)}, but the known {bound} is {entry.lower_bound}"


def _best_assignment(
    runs: Sequence[Row], problem: Problem, entry: QaplibEntry | None
) -> tuple[float, str] | None:
    """Return the least cost of any assignment, as a minimization, and who says so."""
    found = [(problem.sign * r.objective, r.method) for r in runs if r.objective is not None]
    if entry and all(entry.best_known <= cost for cost, _ in found):
        value = "known optimum" if entry.is_proved else "best known value"
        return entry.best_known, f"the {value} is {entry.best_known}"
    if not found:
        return None
    cost, finder = min(found)
    return cost, f"{finder} has an assignment of {shown(problem.sign * cost)}"


def _costs_below(runs: Sequence[Row], lower_bound: int) -> list[str]:
    return [
        f"{row.method} has an assignment of {shown(row.objective)}"
        for row in runs
        if row.objective is not None and row.objective < lower_bound
    ]


def _claim_against(row: Row, problem: Problem, cost: float) -> str | None:
    precision = problem.precision
    slack = 0.0 if precision.step else 2 * precision.noise + _FRACTIONAL * abs(cost)
    if row.status == "infeasible":
        return f"{row.method} finds no assignment"
    if row.bound is not None and problem.sign * row.bound > cost + slack:
        if row.status == "optimal":
            return f"{row.method} calls {shown(row.bound)} optimal"
        return f"{row.method} has the bound {shown_bound(row.bound, maximize=problem.maximize)}"
    slack = _ROOT_LP * problem.square.magnitude()
    if row.root_bound is not None and problem.sign * row.root_bound > cost + slack:
        bound = shown_bound(row.root_bound, maximize=problem.maximize)
        return f"{row.method} has the root bound {bound}"
    return None

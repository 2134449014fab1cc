"""Rows of a comparison that cannot both be right."""

from collections.abc import Iterator, Mapping, Sequence

from qapmodels.basics.digits import shown, shown_bound
from qapmodels.problem import Problem
from qapmodels.studies.comparison.row import Row

# A MILP's optimum is good to a relative 1e-7 on fractional costs, and an LP's value to about 1e-6.
_FRACTIONAL, _ROOT_LP = 2e-7, 1e-5


def find_contradictions(rows: Sequence[Row], problems: Mapping[str, Problem]) -> Iterator[str]:
    """Yield a sentence for each instance on which a bound is past another row's assignment."""
    for instance, problem in problems.items():
        runs = [row for row in rows if row.instance == instance]
        found = [(problem.sign * r.objective, r.method) for r in runs if r.objective is not None]
        if not found:
            continue
        cost, finder = min(found)
        if claims := [claim for row in runs if (claim := _claim_against(row, problem, cost))]:
            best = shown(problem.sign * cost)
            yield f"{instance}: {', '.join(claims)}, but {finder} has an assignment of {best}"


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

"""Root bounds, as headers and rows of text."""

import math

from qapmodels.basics.digits import rounded_outward, shown, shown_gap
from qapmodels.problem import Problem
from qapmodels.studies.bounds import Bounds
from qapmodels.views.assignments import Cells

_DIGITS = 6


def bounds_table(bounds: Bounds) -> Cells:
    """Return a row per bound. It has a column of gaps if the optimum is known."""
    gaps, rows = bounds.gaps, []
    for name, bound in bounds.items():
        gap = gaps[name]
        rows.append(
            [
                name,
                _value(bounds.problem, bound.value),
                *([] if gap is None else [shown_gap(gap, 2)]),
                f"{bound.seconds:.3f}",
                "yours, not verified" if bound.unverified_bound else bound.engine,
            ]
        )
    gap_header = [] if bounds.optimum is None else ["Gap"]
    return ["Bound", "Value", *gap_header, "Seconds", "Engine"], rows


def describe_optimum(bounds: Bounds) -> str:
    if bounds.optimum is not None:
        return f"Each gap is from the optimum, which is {shown(bounds.optimum)}."
    if not bounds.problem.root.feasible:
        return "The rules admit no assignment."
    return "No gaps are shown, since the optimum is not quick to find."


def _value(problem: Problem, bound: float) -> str:
    """Round outward, to six digits or to the unit."""
    if math.isinf(bound):
        return "infeasible"
    digits = max(_DIGITS, len(f"{abs(bound):.0f}"))
    noise = problem.precision.tolerance
    return shown(rounded_outward(bound, digits, maximize=problem.maximize, noise=noise))

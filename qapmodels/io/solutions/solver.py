"""What a MILP solver wrote for a model: one that we have exported, or a user's own."""

import math
import re
from collections import defaultdict
from decimal import Decimal
from pathlib import Path

from qapmodels.basics.arguments import spelled
from qapmodels.basics.arrays import Indices
from qapmodels.basics.digits import shown
from qapmodels.basics.errors import InputError
from qapmodels.basics.files import read_text
from qapmodels.basics.notices import warn
from qapmodels.io.solutions.solver_dialects import Written, dialect_of
from qapmodels.io.solutions.variables import AssignmentVariables, Candidate, candidates_in
from qapmodels.problem import Problem
from qapmodels.problem.assessment.evaluation import total_cost
from qapmodels.problem.square.subproblem import Placement

_NEARLY_WHOLE = 1e-4


def read_solver_solution(
    path: Path, problem: Problem, notes: list[str], x: AssignmentVariables | None = None
) -> Indices:
    """Read the assignment, and warn of a stated objective that is not its cost."""
    text = read_text(path, notes)
    if (dialect := dialect_of(text)) is None:
        raise InputError("this is no solution of CBC, GLPK, HiGHS, SCIP, Gurobi or CPLEX")
    if re.search(dialect.no_solution, text):
        raise InputError(f"{dialect.solver} says here that it found no solution")
    written = dialect.parse(text)
    candidate, assignment = _best_reading(problem, written, x)
    if candidate.note:
        notes.append(candidate.note)
    cost = total_cost(problem, assignment)
    if written.objective and not _states(written.objective, cost):
        warn(
            f"{path}: {dialect.solver} states the objective {written.objective}, "
            f"but the assignment costs {shown(cost)}"
        )
    return assignment


def _best_reading(
    problem: Problem, written: Written, x: AssignmentVariables | None
) -> tuple[Candidate, Indices]:
    """Return the first reading whose assignment has the stated cost, or else the first with any."""
    readable: list[tuple[Candidate, Indices]] = []
    errors: list[InputError] = []
    for candidate in candidates_in([symbol for symbol, _ in written.values], problem, x):
        try:
            assignment = _assignment(problem, _shares(problem, written, candidate))
        except InputError as error:
            if not candidate.is_a_guess:
                errors.append(error)
            continue
        if written.objective and _states(written.objective, total_cost(problem, assignment)):
            return candidate, assignment
        if not candidate.is_a_guess:
            readable.append((candidate, assignment))
    if readable:
        return readable[0]
    if errors:
        raise errors[0]
    raise InputError(
        "it has no variable such as x(0_0) for each facility of this problem. If it is of your "
        f"own model, name its assignment variables by {spelled('x')}, or give the model"
    )


def _shares(problem: Problem, written: Written, candidate: Candidate) -> dict[Placement, float]:
    shares: dict[Placement, float] = defaultdict(float)
    for position, placement in candidate.placements.items():
        symbol, text = written.values[position]
        if max(placement) >= (size := len(problem.padded_locations)):
            raise InputError(f"{symbol} is from a larger problem than this one, of size {size}")
        shares[placement] += _number(text, symbol)
    return shares


def _assignment(problem: Problem, shares: dict[Placement, float]) -> Indices:
    location_of: dict[int, int] = {}
    for (i, p), share in shares.items():
        facility = problem.padded_facilities[i]
        if min(abs(share), abs(share - 1)) > _NEARLY_WHOLE:
            what = "fractional, as a relaxation's is" if 0 < share < 1 else "no assignment"
            where = f"{facility!r} has {shown(share)} of {problem.padded_locations[p]!r}"
            raise InputError(f"the solution is {what}: {where}")
        if share > 0.5 and location_of.setdefault(i, p) != p:
            raise InputError(f"the solution gives {facility!r} two locations")
    # The model of a bound leaves out the fixed facilities.
    location_of = dict(problem.root.placed) | location_of
    for i, facility in enumerate(problem.facilities):
        if i not in location_of:
            raise InputError(
                f"{facility!r} has no location: is the file whole, and of this problem?"
            )
    return problem.locations_in(
        problem.slots.location[[location_of[i] for i in range(len(problem.facilities))]]
    )


def _number(text: str, what: str) -> float:
    try:
        if math.isfinite(value := float(text)):
            return value
    except ValueError:
        pass
    raise InputError(f"{what} has the value {text!r:.40}, which is no number")


def _states(text: str, cost: float) -> bool:
    """Allow for a solver's tolerances, and for a last digit that stands for a power of ten."""
    stated = _number(text, "the objective")
    digit = 10.0 ** min(int(Decimal(text).as_tuple().exponent), 300) if "e+" in text else 0.0
    tolerance = min(1e-6 * max(abs(cost), 1), 0.25)
    return math.isclose(stated, cost, rel_tol=1e-9, abs_tol=max(tolerance, digit / 2))

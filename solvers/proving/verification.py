"""Check a proof file, and that it is about a given problem."""

from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import asdict, dataclass
from fractions import Fraction
from pathlib import Path

import numpy as np

from qapmodels.basics.errors import InputError, naming
from qapmodels.basics.files import PathLike
from qapmodels.problem import Problem
from qapmodels.problem.assessment.evaluation import evaluate
from qapmodels.proof import checker
from qapmodels.proof.checker import DamagedError, Proof, WrongError
from qapmodels.solvers.proving.checker_pool import CheckerPool
from qapmodels.solvers.proving.integers import IntegerProblem
from qapmodels.solvers.runtime.deadline import Deadline
from qapmodels.solvers.runtime.processors import count_workers, one_blas_thread


@dataclass(frozen=True)
class Verification:
    """What a proof establishes, in the problem's own sense.

    Attributes
    ----------
    objective
        The cost of the proof's assignment, if it has one.
    bound
        No assignment is better. None if there is no assignment at all, or nothing is verified.
    margin
        For fractional costs, what the proof's integers and the search's rounding have cost the
        bound at most. Within it, the bound of an optimum equals the objective.
    reason
        Why the proof is not verified.
    """

    verified: bool
    objective: float | None = None
    bound: float | None = None
    margin: float = 0.0
    steps: int = 0
    seconds: float = 0.0
    reason: str | None = None

    @property
    def status(self) -> str:
        """As in a `Result`: "optimal", "feasible", "infeasible" or "unknown"."""
        if self.verified and self.bound is None:
            return "infeasible"
        if self.objective is None or self.bound is None:
            return "unknown"
        return "optimal" if abs(self.objective - self.bound) <= self.margin else "feasible"

    def to_dict(self) -> dict[str, object]:
        """Return the document that ``verify --json`` prints."""
        return {**asdict(self), "status": self.status}


def verify(
    problem: Problem,
    path: PathLike,
    *,
    workers: int | None = None,
    progress: Callable[[float], None] | None = None,
) -> Verification:
    """Check a proof in exact arithmetic. A damaged file raises `InputError`.

    Parameters
    ----------
    workers
        How many processes check steps: by default, one per processor.
    progress
        Called with the share of the file that has been checked.
    """
    count = count_workers(workers)
    clock, integers = Deadline(), IntegerProblem.of(problem)
    with naming(path), Path(path).open("rb") as file, ExitStack() as stack:
        if file.read(4) in (b"VER ", b"% VI"):
            raise InputError("this is a VIPR certificate, which is for the program viprchk")
        try:
            proof = Proof(file)
            _require_same_problem(proof, integers)
            stack.enter_context(one_blas_thread())
            pool = CheckerPool(proof, count, progress or (lambda _: None))
            stack.callback(pool.close)
            steps = proof.check(pool.checked)
        except DamagedError as error:
            raise InputError(f"damaged proof: {error}") from None
        except WrongError as error:
            return Verification(False, seconds=clock.elapsed, reason=_in_names(error, problem))
    at = proof.assignment
    objective = evaluate(problem, problem.from_square(at)) if len(at) else None
    bound = None if proof.bound is None else _outward(proof.bound, problem.sign)
    return Verification(True, objective, bound, integers.whole_margin, steps, clock.elapsed)


def _require_same_problem(proof: Proof, integers: IntegerProblem) -> None:
    theirs, ours = checker.unpack(proof.problem_frame), integers.arrays()
    pairs = zip(theirs, ours, strict=False)
    if len(theirs) != len(ours) or not all(np.array_equal(a, b.ravel()) for a, b in pairs):
        raise WrongError("it is about another problem")


def _in_names(error: WrongError, problem: Problem) -> str:
    cause, *nodes = error.args
    if not nodes:
        return str(cause)
    placed = ((i, p) for i, p in enumerate(nodes[0]) if p >= 0)
    return f"at {problem.name_node(placed)}, {cause}"


def _outward(bound: Fraction, sign: int) -> float:
    """Round to a double that claims no more."""
    nearest = float(bound)
    return (
        float(np.nextafter(nearest, -sign * np.inf)) if sign * nearest > sign * bound else nearest
    )

"""Check a proof file, and that it is about a given problem."""

from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import asdict, dataclass
from fractions import Fraction
from pathlib import Path

import numpy as np

from qapmodels.basics.errors import InputError, naming
from qapmodels.basics.files import PathLike
from qapmodels.io import ProblemLike, as_problem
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
    verified
        Whether the proof is about this problem, and every step of it holds.
    objective
        The cost of the proof's assignment, if it has one.
    bound
        No assignment is better than this. None if the problem is infeasible, or if the proof is
        not verified.
    margin
        For fractional costs, the most that rounding has weakened the bound. An assignment is
        optimal if its cost is within this margin of the bound.
    steps, seconds
        How many steps were checked, and how long that took.
    reason
        Why the proof is not verified, if it is not.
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
    problem: ProblemLike,
    path: PathLike,
    *,
    workers: int | None = None,
    progress: Callable[[float], None] | None = None,
) -> Verification:
    """Check a proof file in exact arithmetic, and check that it is about this problem.

    Parameters
    ----------
    problem
        A `Problem`, or the path of an instance.
    path
        The file that ``solve(problem, proof=path)`` wrote.
    workers
        How many processes check the steps. The default is one per processor.
    progress
        Called with the share of the file that has been checked, from 0 to 1.

    Returns
    -------
    Verification
        What the proof establishes. For a wrong proof, ``verified`` is False and ``reason`` says
        why.

    Raises
    ------
    InputError
        If the file is damaged, or is not a proof.

    Examples
    --------
    >>> import qapmodels as qm
    >>> result = qm.solve("data/clinic.json", proof="clinic.proof")
    >>> verification = qm.verify("data/clinic.json", "clinic.proof", workers=1)
    >>> verification.verified, verification.status, verification.bound
    (True, 'optimal', 3381.0)
    """
    problem = as_problem(problem)
    count = count_workers(workers)
    clock, integers = Deadline(), IntegerProblem.of(problem)
    with naming(path), Path(path).open("rb") as file, ExitStack() as stack:
        if file.read(4) in (b"VER ", b"% VI"):
            raise InputError("this is a VIPR certificate, which is for the program viprchk")
        try:
            proof = Proof(file)
            _require_same_problem(proof, integers)
            stack.enter_context(one_blas_thread())
            pool = CheckerPool(proof, count, stack, progress or (lambda _: None))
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

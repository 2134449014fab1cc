"""The two ways to solve without our search: by the heuristic alone, or by a MILP."""

import math
from collections.abc import Callable

from qapmodels.basics.errors import InputError
from qapmodels.models.catalogue import MilpChoice, find_milp
from qapmodels.problem import Problem
from qapmodels.problem.inputs.assignments import Assignment
from qapmodels.solvers.backends import find_backend
from qapmodels.solvers.finishing import with_an_assignment, with_few_moves
from qapmodels.solvers.incumbent import Incumbent
from qapmodels.solvers.result import Result, Standing, result_of
from qapmodels.solvers.runtime.deadline import Deadline, interruptible
from qapmodels.solvers.runtime.limits import Limits


def solve_by_heuristic(
    problem: Problem,
    limits: Limits,
    deadline: Deadline,
    threads: int,
    seed: int,
    start: Assignment | None,
    progress: Callable[[Result], None] | None,
) -> Result:
    with deadline.paused():
        from qapmodels.solvers.compiled.loading import load_kernel

        load_kernel("heuristic")
        from qapmodels.solvers.approximation import Approximation

    if limits.iterations is None and limits.time == math.inf:
        raise InputError("the heuristic plans for its end, so it needs a finite limit")
    root, incumbent = problem.root, Incumbent(problem)
    incumbent.begin(start)

    def result(standing: Standing) -> Result:
        return result_of(problem, standing, deadline, "heuristic", "compiled")

    report = (lambda standing: progress(result(standing))) if progress else None
    floor = root.floor() if root.feasible else math.inf
    with interruptible():
        run = Approximation(root, incumbent, limits, deadline, floor, report)
        standing = with_an_assignment(problem, run.run(threads, seed), limits)
        return result(with_few_moves(problem, standing))


def solve_by_milp(
    problem: Problem,
    choice: MilpChoice,
    solver: str,
    limits: Limits,
    deadline: Deadline,
    threads: int,
    seed: int,
    progress: Callable[[Result], None] | None,
) -> Result:
    milp = find_milp(choice).chosen_for(problem.root)
    with interruptible():
        with deadline.paused():
            from qapmodels.solvers.milp.run import solve_milp

            backend = find_backend(solver)
        # The root of a tour has its first city fixed, which a user's rows may not allow.
        whole = problem.root if milp.is_ours else problem.square

        def result(standing: Standing) -> Result:
            unverified = None if milp.is_ours else milp.name
            return result_of(problem, standing, deadline, milp.name, solver, unverified=unverified)

        report = (lambda standing: progress(result(standing))) if progress else None
        standing = solve_milp(
            problem, whole, milp, backend, limits, deadline, seed, report, threads
        )
        if milp.is_ours:  # only the solver knows what a user's rows allow
            standing = with_few_moves(problem, with_an_assignment(problem, standing, limits))
    return result(standing)

"""Find the best assignment, and prove it: plan, run, result."""

from collections.abc import Callable

from qapmodels.basics.files import PathLike
from qapmodels.models.catalogue import MilpChoice
from qapmodels.problem import Problem
from qapmodels.problem.inputs.assignments import Assignment
from qapmodels.solvers.bounds.registry import BoundChoice
from qapmodels.solvers.results.result import Result, result_of
from qapmodels.solvers.results.status import SearchStatus
from qapmodels.solvers.running import run
from qapmodels.solvers.runtime.cluster import Scheduler
from qapmodels.solvers.runtime.deadline import Deadline
from qapmodels.solvers.search.nodes import NodeReport
from qapmodels.solvers.search.options import SearchOptions
from qapmodels.solvers.strategy.planning import make_plan
from qapmodels.solvers.strategy.request import CHECKPOINT_SECONDS, Request


def solve(
    problem: Problem,
    *,
    bound: BoundChoice | None = None,
    engine: str | None = None,
    milp: MilpChoice | None = None,
    solver: str | None = None,
    time_limit: float | None = None,
    node_limit: int | None = None,
    gap_limit: float | None = None,
    workers: int | None = None,
    scheduler: Scheduler | None = None,
    seed: int = 0,
    start: Assignment | None = None,
    checkpoint: PathLike | None = None,
    checkpoint_every: float = CHECKPOINT_SECONDS,
    proof: PathLike | None = None,
    options: SearchOptions | None = None,
    callback: Callable[[NodeReport], None] | None = None,
    progress: Callable[[Result], None] | None = None,
    heuristic_only: bool = False,
    iteration_limit: int | None = None,
    best: int | None = None,
) -> Result:
    """Find the best assignment, and prove it.

    At a limit, Ctrl-C or SIGTERM, the result has the best assignment so far and a valid bound.

    Parameters
    ----------
    bound
        The search's bound: "lap", "ilap", "tdtsp", "tdtsp-triangular", "rlt1", "dnn",
        "dnn-cuts", "eigenvalue", "qpb", "splitting", or "auto" (the default), which chooses from
        the data. Or a MILP's name, for its relaxation; or a function of your own from a
        `Subproblem` to a number or to a Pyomo LP.
    engine
        What computes the bound: "compiled" or "pyomo". The default is the first; but a problem
        of up to 7 free facilities does not wait for it to compile.
    milp, solver
        Solve this MILP in place of the search: a name, a builder of your own, or a model that you
        extended from `build_model`. The solver is "highs" (the default), "gurobi", "cplex",
        "xpress", "scip", "cbc", "glpk", or any other that Pyomo finds.
    time_limit, node_limit, gap_limit
        Stop after so many seconds or bounded nodes, or at this relative gap.
    workers, seed
        The compiled engine's threads, by default one per processor. The pyomo engine's processes,
        or a MILP solver's threads, by default one. One worker with one seed repeats exactly.
    scheduler
        A Dask ``Client``, or a scheduler's address, whose workers take the place of the threads.
    start
        An assignment to begin with.
    checkpoint, checkpoint_every
        A file to resume from, if it exists, and to save to: at this interval, and at any stop.
    proof
        A file for a proof of the result's bound, which `verify` checks. If its name ends in
        ``.vipr``, it is a certificate for SCIP's checker.
    callback
        Called for each node of the search, with values in the problem's own sense.
    progress
        Called a few times a second with the result so far.
    heuristic_only, iteration_limit
        Give the heuristic all of the time, by default 10 s, and compute only a trivial bound. Or
        give it the work of so many iterations of tabu search, which one worker repeats exactly.
    best
        List so many of the best assignments as ``alternatives``, without mirror images.
    """
    request = Request(
        problem,
        bound=bound,
        engine=engine,
        milp=milp,
        solver=solver,
        time_limit=time_limit,
        node_limit=node_limit,
        gap_limit=gap_limit,
        iteration_limit=iteration_limit,
        workers=workers,
        scheduler=scheduler,
        seed=seed,
        start=start,
        checkpoint=checkpoint,
        checkpoint_every=checkpoint_every,
        proof=proof,
        options=options or SearchOptions(),
        callback=callback,
        heuristic_only=heuristic_only,
        best=best,
    )
    deadline = Deadline(request.limits.time)
    plan = make_plan(request, deadline)

    def report(status: SearchStatus) -> None:
        if progress:
            progress(result_of(problem, status, plan.method, deadline))

    return result_of(problem, run(plan, deadline, report), plan.method, deadline)

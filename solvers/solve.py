"""Find the best assignment, and prove it: plan, run, result."""

from collections.abc import Callable

from qapmodels.basics.files import PathLike
from qapmodels.io import ProblemLike, as_problem
from qapmodels.problem.inputs.assignments import Assignment
from qapmodels.solvers.bounds.registry import BoundChoice
from qapmodels.solvers.intake.own_milp import MilpChoice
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
    problem: ProblemLike,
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
    """Find the best assignment, and prove that it is optimal.

    The default method is branch and bound. If a limit, Ctrl-C or SIGTERM stops it, the result
    has the best assignment so far and a valid bound.

    Parameters
    ----------
    problem
        A `Problem`, or the path of an instance.
    bound
        The bound at each node: "lap" (Gilmore-Lawler), "ilap", "tdtsp", "tdtsp-triangular",
        "rlt1", "dnn", "dnn-cuts", "eigenvalue", "qpb" or "splitting". The default, "auto",
        chooses from the data. The name of a MILP means its LP relaxation. You may also give a
        function of your own, which takes a `Subproblem` and returns a number or a Pyomo LP.
    engine
        What computes the bound: "compiled" (Numba kernels) or "pyomo" (Pyomo models, solved by
        HiGHS). The default is "compiled". But if the kernels are not compiled yet, a problem of
        up to 7 free facilities uses "pyomo" and does not wait for them.
    milp
        Solve this MILP instead of searching: the name of a formulation, or your own builder,
        model or model file. See `OwnMilp`.
    solver
        The solver for ``milp``: "highs" (the default), "gurobi", "cplex", "xpress", "scip", "cbc",
        "glpk", or any other that Pyomo finds.
    time_limit
        Stop after this many seconds.
    node_limit
        Stop after this many nodes have been bounded.
    gap_limit
        Stop when the relative gap is at most this: 0.01 means 1%.
    workers
        The number of threads. The default is one per processor for the compiled engine, and one
        for a MILP solver. The pyomo engine stays in this process by default. With more than one
        worker, it starts that many processes once the search has run for a moment.
    scheduler
        A Dask ``Client``, or the address of a scheduler. Its workers then do the search.
    seed
        The seed of all random choices. A run with one worker and the same seed repeats exactly.
    start
        An assignment to use as the first incumbent: indices, or a dict of names.
    checkpoint
        A file in which the search is saved, regularly and at any stop. If the file exists, the
        search resumes from it.
    checkpoint_every
        The seconds between two saves.
    proof
        A file for a proof of the result's bound, which `verify` checks. If its name ends in
        ``.vipr``, it is a certificate for SCIP's checker instead.
    options
        The finer choices of the search, such as the order of its nodes.
    callback
        Called with a `NodeReport` for each node of the search.
    progress
        Called a few times a second with the `Result` so far.
    heuristic_only
        Run only the heuristic, for ``time_limit`` or else 10 seconds. The result then has only a
        trivial bound.
    iteration_limit
        With ``heuristic_only``: stop after the work of this many iterations of tabu search. Unlike
        a time limit, this repeats exactly with one worker.
    best
        List this many of the best assignments, in the result's ``alternatives``. Of several
        symmetric solutions, only one is listed.

    Returns
    -------
    Result
        The best assignment found, its cost, and a bound. Its ``status`` says what is proved.

    Raises
    ------
    InputError
        If an argument cannot be used, or conflicts with another.
    SolverError
        If a solver fails, or a model's answer contradicts the problem.

    Examples
    --------
    >>> import qapmodels as qm
    >>> result = qm.solve("data/clinic.json", time_limit=60)
    >>> result.status, result.objective, result.bound
    ('optimal', 3381.0, 3381.0)
    >>> result.named_assignment["Triage"]
    'A2'
    """
    problem = as_problem(problem)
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

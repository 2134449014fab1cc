"""Prove an optimum, by the search or by a MILP."""

import math
from collections.abc import Callable
from contextlib import ExitStack, closing
from dataclasses import replace
from numbers import Integral
from pathlib import Path
from typing import Any

from qapmodels.basics.errors import InputError
from qapmodels.basics.files import PathLike
from qapmodels.basics.notices import notices
from qapmodels.models.catalogue import MilpChoice
from qapmodels.problem import Problem
from qapmodels.problem.inputs.assignments import Assignment
from qapmodels.problem.matching import crowded_rows
from qapmodels.solvers.bounds import BoundChoice, available_engines, find_bound
from qapmodels.solvers.feasibility import decide_feasibility, knowing
from qapmodels.solvers.finishing import fewest_moves, with_an_assignment, with_few_moves
from qapmodels.solvers.incumbent import new_incumbent
from qapmodels.solvers.proving.recording import Recording, terms_for
from qapmodels.solvers.result import Result, Standing, StopReason, result_of
from qapmodels.solvers.runtime.cluster import Scheduler, connect
from qapmodels.solvers.runtime.deadline import Deadline, interruptible
from qapmodels.solvers.runtime.limits import Limits
from qapmodels.solvers.runtime.processors import count_workers, one_blas_thread
from qapmodels.solvers.search.checkpoint import Checkpoint, Snapshot
from qapmodels.solvers.search.choosing import choose_parts
from qapmodels.solvers.search.engine import Setup
from qapmodels.solvers.search.frontier import Frontier
from qapmodels.solvers.search.nodes import Node, NodeReport
from qapmodels.solvers.search.options import SearchOptions
from qapmodels.solvers.search.orchestrator import Orchestrator
from qapmodels.solvers.search.planning import (
    AUTO,
    check_seed,
    load_engine,
    plan,
    plan_proof,
    start_workers,
)
from qapmodels.solvers.search.reach import needs_a_trial
from qapmodels.solvers.searchless import solve_by_heuristic, solve_by_milp

CHECKPOINT_SECONDS = 60.0
HEURISTIC_SECONDS = 10.0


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
        The compiled engine's threads, by default one per processor; or a MILP solver's, by default
        one. One worker with one seed repeats exactly.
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
    limits = Limits(time_limit, node_limit, gap_limit, iteration_limit)
    options = options or SearchOptions()
    check_seed(seed)
    searching = (bound, scheduler, checkpoint, proof, callback, best)
    is_search = any(choice is not None for choice in searching) or options != SearchOptions()
    is_exact = is_search or any(choice is not None for choice in (milp, solver, node_limit))
    if heuristic_only and (is_exact or engine not in (None, "compiled")):
        raise InputError("the heuristic alone takes no options of the search, or of a MILP")
    if iteration_limit is not None and not heuristic_only:
        raise InputError("an iteration limit is for the heuristic alone, so choose that too")
    if milp is not None and (is_search or engine is not None or start is not None):
        raise InputError("a MILP replaces the search, so it takes none of the search's options")
    if solver and milp is None:
        raise InputError("a solver is for a MILP, so choose one of those too")
    if best is not None:
        _check_best(best, checkpoint=checkpoint, proof=proof, gap_limit=gap_limit)
    if heuristic_only and time_limit is None and iteration_limit is None:
        time_limit = HEURISTIC_SECONDS
    deadline, problem = Deadline(time_limit), knowing(problem, start)
    if stopped := _settle_rules(problem, deadline):
        return stopped
    if heuristic_only:
        return solve_by_heuristic(
            problem, limits, deadline, count_workers(workers), seed, start, progress
        )
    if milp is not None:
        threads = count_workers(workers or 1)
        return solve_by_milp(
            problem, milp, solver or "highs", limits, deadline, threads, seed, progress
        )

    kind = None if bound is None or bound == AUTO else find_bound(bound, problem.root)
    if engine is None and (scheduler is not None or workers) and options.penalties != "duals":
        engine = available_engines()[0]  # whoever names workers wants an engine that uses them
    proving, root = None if proof is None else terms_for(problem, Path(proof)), problem.root
    incumbent = new_incumbent(problem, best, proving.integers.precision if proving else None)
    incumbent.begin(start)
    file = None if checkpoint is None else Checkpoint(Path(checkpoint), problem, checkpoint_every)
    saved = file.load() if file else None
    if saved and proving and not saved.proof:
        raise InputError(f"{checkpoint}: this search has kept no proof so far: start one anew")
    first = Node((), (proving.root if proving else root).floor())
    # That rules clash, a proof has to show by a search.
    is_open = root.feasible or bool(proving and not crowded_rows(root.allowed).any())
    state = saved or Snapshot([first] * is_open, None, 0)
    incumbent.offer(state.assignment)
    setup = replace(
        plan_proof(proving, kind, engine, options)
        if proving
        else plan(problem, kind, engine, options, state.open, best),
        seed=seed,
        start=incumbent.assignment,
        time_limit=time_limit and deadline.remaining,
        tracing=callback is not None,
    )

    if setup.bound.is_users:
        state = replace(state, unverified_bound=setup.bound.name)

    def result(standing: Standing, written: Path | None = None) -> Result:
        names, unverified = (setup.method, setup.engine), state.unverified_bound
        return result_of(problem, standing, deadline, *names, proof=written, unverified=unverified)

    with ExitStack() as stack:
        client = None if scheduler is None else stack.enter_context(connect(scheduler))
        if client is None:
            with deadline.paused():
                load_engine(setup)
        if setup.needs_lapack:
            stack.enter_context(one_blas_thread())
        stack.enter_context(interruptible())
        is_auto = not (proving or kind or node_limit is not None) and setup.engine == "compiled"
        if is_auto and not saved:
            floor = _parts_floor(problem, deadline, gap_limit=gap_limit, workers=workers, seed=seed)
            state = replace(state, open=[replace(n, bound=max(n.bound, floor)) for n in state.open])
        recording = Recording(Path(proof), proving, state.proof) if proof and proving else None
        if recording:
            stack.callback(recording.journal.close)
        report = (lambda standing: progress(result(standing))) if progress else None

        def search(setup: Setup, gives_up: Callable[[Standing], bool] | None = None) -> Standing:
            with closing(start_workers(setup, workers, client, deadline)) as team:
                return Orchestrator(
                    team,
                    Frontier(options.strategy),
                    incumbent,
                    limits,
                    deadline,
                    file,
                    recording.journal if recording else None,
                    on_node=(lambda at: callback(at.signed(problem.sign))) if callback else None,
                    on_progress=report,
                    gives_up=gives_up,
                ).run(state)

        # Whoever asks for a search's checkpoint, nodes or cluster wants a search.
        if is_auto and not (file or callback or client) and needs_a_trial(setup, deadline):
            from qapmodels.solvers.approximation import Approximation

            rest = Approximation(root, incumbent, limits, deadline, state.open[0].bound, report)
            standing = rest.after_a_trial(search, setup, count_workers(workers))
        else:
            standing = search(setup)
        standing = with_an_assignment(problem, standing, limits)
        incumbent.offer(standing.assignment)
        written = recording.finish(standing, may_resume=file is not None) if recording else None
        if best is not None:
            pool = [(cost, fewest_moves(problem, at)) for cost, at in incumbent.pool]
            standing = replace(standing, pool=pool)
        return result(with_few_moves(problem, standing), written)


def _check_best(best: int, **others: object) -> None:
    if isinstance(best, bool) or not isinstance(best, Integral) or best < 1:
        raise InputError(f"the number of best assignments must be 1 or more, not {best!r}")
    for name in (name.replace("_", " ") for name, value in others.items() if value is not None):
        raise InputError(f"a {name} is about one best assignment, and not about a list of them")


def _settle_rules(problem: Problem, deadline: Deadline) -> Result | None:
    """Find out whether the rules can hold, which may take long. Return a result if time is up."""
    with interruptible():
        if decide_feasibility(problem, deadline):
            return None
        reason: StopReason = deadline.stop_reason or "time_limit"
    bound = problem.precision.round_up(problem.square.floor())
    standing = Standing(None, bound, 0, "completed" if bound == math.inf else reason)
    return result_of(problem, standing, deadline, "backtracking", "numpy")


def _parts_floor(problem: Problem, deadline: Deadline, **how: Any) -> float:
    """Return the sum of the bounds on the flows' parts, which get half of the time at most."""
    floor, parts = choose_parts(problem.root)
    if not parts:
        return -math.inf
    notices.info("the flows fall into %d parts, which are bounded first", len(parts))
    share, unaided = Deadline(deadline.remaining / 2), SearchOptions(heuristic=False)
    for part in parts:
        limit = None if share.remaining == math.inf else share.remaining
        bound = solve(part, time_limit=limit, options=unaided, **how).bound
        assert bound is not None
        floor += bound if part.precision.step else bound - 2 * part.precision.noise
    return floor

"""Carry out a plan."""

import math
from collections.abc import Callable
from contextlib import ExitStack, closing
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, TypeAlias

from qapmodels.basics.notices import notices
from qapmodels.solvers.backends import find_backend
from qapmodels.solvers.parameters import parameters
from qapmodels.solvers.proving.journal import Journal
from qapmodels.solvers.proving.recording import Recording
from qapmodels.solvers.results.status import SearchStatus
from qapmodels.solvers.runtime.cluster import connect
from qapmodels.solvers.runtime.deadline import Deadline, interruptible
from qapmodels.solvers.runtime.processors import one_blas_thread
from qapmodels.solvers.search.checkpoint import Snapshot
from qapmodels.solvers.search.frontier import Frontier
from qapmodels.solvers.search.options import SearchOptions
from qapmodels.solvers.search.orchestrator import Orchestrator
from qapmodels.solvers.search.workers import ThisThread, Threads, Workers
from qapmodels.solvers.strategy.engines import load_engine, new_engine
from qapmodels.solvers.strategy.finishing import with_an_assignment, with_few_moves
from qapmodels.solvers.strategy.planning import make_plan
from qapmodels.solvers.strategy.plans import MilpPlan, Plan, TreePlan, Undecided
from qapmodels.solvers.strategy.request import Request

OnProgress: TypeAlias = Callable[[SearchStatus], None] | None


def run(plan: Plan, deadline: Deadline, on_progress: OnProgress = None) -> SearchStatus:
    """Run to the end, to a limit, or to Ctrl-C."""
    match plan:
        case TreePlan():
            return _run_tree(plan, deadline, on_progress)
        case MilpPlan():
            return _run_milp(plan, deadline, on_progress)
        case Undecided():
            bound = plan.problem.precision.round_up(plan.problem.square.floor())
            return SearchStatus(None, bound, 0, "completed" if bound == math.inf else plan.reason)


def _run_milp(plan: MilpPlan, deadline: Deadline, on_progress: OnProgress) -> SearchStatus:
    request, problem, milp = plan.request, plan.problem, plan.milp
    with interruptible():
        with deadline.paused():
            from qapmodels.solvers.milp.run import solve_milp

            backend = find_backend(plan.method.engine)
        # The root of a tour has its first city fixed, which a user's rows may not allow.
        whole = problem.root if milp.is_ours else problem.square
        limits, threads = request.limits, request.workers or 1
        status = solve_milp(
            problem, whole, milp, backend, limits, deadline, request.seed, on_progress, threads
        )
        if not milp.is_ours:  # only the solver knows what a user's rows allow
            return status
        return with_few_moves(problem, with_an_assignment(problem, status, limits))


def _run_tree(plan: TreePlan, deadline: Deadline, on_progress: OnProgress) -> SearchStatus:
    request, search = plan.request, plan.search
    with ExitStack() as stack:
        client = (
            None if request.scheduler is None else stack.enter_context(connect(request.scheduler))
        )
        if client is None or plan.local_kernels:
            with deadline.paused():  # while Ctrl-C still has its usual effect
                load_engine(search.engine, plan.local_kernels)
        if search.uses_dnn or plan.has_side_jobs:
            stack.enter_context(one_blas_thread())
        stack.enter_context(interruptible())
        start = _bounded_by_parts(plan, deadline)
        recording = None
        if search.proof and request.proof is not None:
            recording = Recording(Path(request.proof), search.proof, start.proof)
            stack.callback(recording.journal.close)

        journal = recording.journal if recording else None
        status = _orchestrate(plan, start, client, journal, deadline, on_progress)
        status = with_an_assignment(search.problem, status, request.limits)
        plan.incumbent.offer(status.assignment)
        if recording:
            may_resume = plan.checkpoint is not None
            path = recording.finish(status.bound, status.assignment, may_resume=may_resume)
            status = replace(status, proof=path)
        if search.collects:
            status = replace(status, pool=plan.incumbent.pool)
        return with_few_moves(search.problem, status)


def _orchestrate(
    plan: TreePlan,
    start: Snapshot,
    client: Any,
    journal: Journal | None,
    deadline: Deadline,
    on_progress: OnProgress,
) -> SearchStatus:
    request, callback, sign = plan.request, plan.request.callback, plan.search.problem.sign
    with ExitStack() as stack:
        workers = stack.enter_context(closing(_start_workers(plan, client, deadline)))
        schedule = None
        if plan.has_side_jobs:
            from qapmodels.solvers.strategy.scheduling import Schedule  # it needs Numba

            schedule = stack.enter_context(closing(Schedule(plan, deadline)))
        orchestrator = Orchestrator(
            workers,
            Frontier(request.options.strategy),
            plan.incumbent,
            request.limits,
            deadline,
            schedule,
            plan.checkpoint,
            journal,
            on_node=(lambda report: callback(report.signed(sign))) if callback else None,
            on_progress=on_progress,
        )
        return orchestrator.run(start)


def _start_workers(plan: TreePlan, client: Any, deadline: Deadline) -> Workers:
    search, threads = plan.search, plan.request.threads
    if client is not None:
        from qapmodels.solvers.search.cluster_workers import ClusterWorkers

        return ClusterWorkers(client, search, new_engine)
    if search.engine == "pyomo":
        count = plan.request.workers or 1
        if count == 1:
            return ThisThread(new_engine(search, 1, deadline))
        from qapmodels.solvers.search.process_workers import ProcessWorkers

        return ProcessWorkers(search, new_engine, count, deadline)
    return Threads(partial(new_engine, search, threads, deadline), threads)


def _bounded_by_parts(plan: TreePlan, deadline: Deadline) -> Snapshot:
    """Return the start, with the sum of the bounds on the flows' parts if there are any."""
    if not plan.parts:
        return plan.start
    notices.info("the flows fall into %d parts, which are bounded first", len(plan.parts))
    request, total = plan.request, plan.constant_of_parts
    for_parts = deadline.share(parameters().auto.share_for_parts)
    for part in plan.parts:
        of_part = Request(
            part,
            engine="compiled",
            time_limit=None if for_parts.remaining == math.inf else for_parts.remaining,
            gap_limit=request.gap_limit,
            workers=request.workers,
            seed=request.seed,
            options=SearchOptions(heuristic=False),
        )
        total += run(make_plan(of_part, for_parts), for_parts).bound
        if not part.precision.step:
            total -= part.precision.tolerance
    raised = [replace(node, bound=max(node.bound, total)) for node in plan.start.open]
    return replace(plan.start, open=raised)

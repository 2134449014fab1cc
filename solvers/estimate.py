"""How long a proof would take."""

from collections.abc import Callable
from concurrent.futures import wait
from dataclasses import asdict, dataclass, replace

import numpy as np

from qapmodels.basics.files import PathLike
from qapmodels.problem import Problem
from qapmodels.problem.inputs.assignments import Assignment
from qapmodels.solvers.bounds.registry import BoundChoice
from qapmodels.solvers.parameters import parameters
from qapmodels.solvers.results import gate
from qapmodels.solvers.results.result import Result, result_of
from qapmodels.solvers.running import run
from qapmodels.solvers.runtime.deadline import Deadline, interrupted, interruptible
from qapmodels.solvers.runtime.limits import Limits
from qapmodels.solvers.runtime.processors import one_blas_thread
from qapmodels.solvers.runtime.threads import thread_pool
from qapmodels.solvers.search.engine import Recall
from qapmodels.solvers.search.options import SearchOptions
from qapmodels.solvers.search.sampling import Sampler
from qapmodels.solvers.strategy.engines import load_engine, new_engine
from qapmodels.solvers.strategy.planning import make_plan
from qapmodels.solvers.strategy.plans import TreePlan, Undecided
from qapmodels.solvers.strategy.request import Request

ESTIMATE_SECONDS = 60.0


@dataclass(frozen=True)
class Estimate:
    """The likely size of the search that `solve` would run with the same arguments.

    Attributes
    ----------
    seconds, nodes
        Until the proof ends. None if no dive has reached a leaf, so that it is far out of reach.
    low, high
        The seconds within which nine in ten resamplings of the dives fall. Rare large subtrees can
        put the truth above.
    dives
        How many it rests on. It is 0 if the search has ended, and the figures are measured.
    objective
        The best cost found. A better one would shorten the proof.
    """

    seconds: float | None
    low: float | None
    high: float | None
    nodes: int | None
    dives: int
    objective: float | None
    workers: int
    interrupted: bool = False

    def to_dict(self) -> dict[str, object]:
        """Return the document that ``solve --estimate --json`` prints."""
        return asdict(self)


def estimate(
    problem: Problem,
    *,
    bound: BoundChoice | None = None,
    time_limit: float | None = None,
    workers: int | None = None,
    seed: int = 0,
    start: Assignment | None = None,
    checkpoint: PathLike | None = None,
    options: SearchOptions | None = None,
    progress: Callable[[float], None] | None = None,
) -> Estimate:
    """Estimate the time that the compiled engine takes to prove the optimum, by random dives.

    The arguments are those of `solve`, but ``time_limit`` is the time to spend: by default a
    minute. With a ``checkpoint``, the estimate is of what is left. That file is only read.
    ``progress`` is called with the share of the time that is spent.
    """
    request = Request(
        problem,
        bound=bound,
        engine="compiled",
        workers=workers,
        seed=seed,
        start=start,
        checkpoint=checkpoint,
        options=options or SearchOptions(),
        estimate=True,
    )
    seconds = Limits(ESTIMATE_SECONDS if time_limit is None else time_limit).time
    deadline, threads = Deadline(seconds), request.threads

    def report(*_: object) -> None:
        if progress and seconds:
            progress(min(deadline.elapsed / seconds, 1.0))

    plan = make_plan(request, deadline)
    if isinstance(plan, Undecided):
        return Estimate(None, None, None, None, 0, None, threads, plan.reason == "interrupted")
    assert isinstance(plan, TreePlan)
    with deadline.paused():
        load_engine(plan.search.engine, plan.local_kernels)
    with interruptible():
        if not plan.is_resumed:
            tried = _search_briefly(plan, deadline, report)
            if tried.stop_reason == "completed":
                took = tried.seconds
                return Estimate(took, took, took, tried.nodes, 0, tried.objective, threads)
            plan.incumbent.begin(tried.assignment)
        summary = _summary(_sample(plan, deadline, report), threads)
        return replace(summary, objective=_best_cost(plan), interrupted=interrupted())


def _search_briefly(plan: TreePlan, deadline: Deadline, report: Callable[..., None]) -> Result:
    shares = parameters().estimate
    brief = deadline.share(shares.searching_by_parts if plan.parts else shares.searching)
    problem = plan.search.problem
    request = replace(plan.request, problem=problem, time_limit=brief.remaining, checkpoint=None)
    with_limit = make_plan(request, brief)
    return result_of(problem, run(with_limit, brief, report), with_limit.method, brief)


def _best_cost(plan: TreePlan) -> float | None:
    problem, best = plan.search.problem, plan.incumbent
    if best.assignment is None:
        return None
    cost = gate.checked_cost(problem, problem.from_square(best.assignment), best.cost)
    return problem.sign * cost + 0.0


def _sample(plan: TreePlan, deadline: Deadline, report: Callable[[], None]) -> Sampler:
    search, threads = replace(plan.search, start=plan.incumbent.assignment), plan.request.threads
    engine = new_engine(search, threads, deadline)
    sampler = Sampler(engine, plan.start.open, plan.incumbent, deadline)
    with one_blas_thread(), thread_pool(threads) as pool:
        generators = np.random.default_rng(search.seed).spawn(threads)
        running = [pool.submit(sampler.run, random) for random in generators]
        while wait(running, timeout=0.05).not_done:
            engine.recall(Recall.NONE if deadline.remaining else Recall.NOW)
            report()
    for future in running:
        future.result()
    return sampler


def _summary(sampler: Sampler, threads: int) -> Estimate:
    if not sampler.dives:
        return Estimate(None, None, None, None, 0, None, threads)
    seconds, nodes, costs = np.array(sampler.dives).T
    # Dives against a worse assignment were too long. They count only while the others are few.
    is_recent = costs <= np.sort(costs)[len(costs) // 3]
    seconds, nodes, serial = seconds[is_recent], nodes[is_recent], sampler.serial_seconds
    seconds = serial + (seconds - serial + sampler.heuristic_seconds) / threads
    means = np.random.default_rng(0).choice(seconds, (200, len(seconds))).mean(axis=1)
    low, high = np.quantile(means, [0.05, 0.95]).tolist()
    return Estimate(
        float(seconds.mean()), low, high, round(nodes.mean()), len(nodes), None, threads
    )

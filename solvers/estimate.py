"""How long a proof would take."""

from collections.abc import Callable
from concurrent.futures import wait
from dataclasses import asdict, dataclass, replace

import numpy as np

from qapmodels.basics.files import PathLike
from qapmodels.io import ProblemLike, as_problem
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
        The time and the number of nodes until optimality is proved. They are None if no dive
        reached a leaf, which suggests that a proof is far out of reach.
    low, high
        A 90% bootstrap interval for ``seconds``. The true time can be above it, since the dives
        may miss a rare large subtree.
    dives
        How many random dives the estimate rests on. If the search ended during the estimate, this
        is 0, and the figures are measured.
    objective
        The best cost found. A better incumbent would shorten the search.
    workers
        The number of threads for which the times hold.
    interrupted
        Whether Ctrl-C or SIGTERM ended the estimate early.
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
    problem: ProblemLike,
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
    """Estimate how long the compiled engine would take to prove the optimum.

    It first searches briefly. If that search does not end, it samples the tree by random dives.

    Parameters
    ----------
    problem
        A `Problem`, or the path of an instance.
    bound, workers, seed, start, options
        Those of the `solve` whose time is to be estimated.
    time_limit
        The seconds to spend on the estimate. The default is 60.
    checkpoint
        A checkpoint of `solve`. The estimate is then of the work that is left. The file is only
        read.
    progress
        Called with the share of the time that is spent, from 0 to 1.

    Returns
    -------
    Estimate
        The likely seconds and nodes, with an interval for the seconds.

    Examples
    --------
    >>> import qapmodels as qm
    >>> estimate = qm.estimate("data/clinic.json", workers=1)
    >>> estimate.objective, estimate.dives  # so small a search ends before any dive
    (3381.0, 0)
    """
    request = Request(
        as_problem(problem),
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

"""How long a proof would take."""

from collections.abc import Callable, Sequence
from concurrent.futures import wait
from dataclasses import asdict, dataclass, replace
from pathlib import Path

import numpy as np

from qapmodels.basics.errors import InputError
from qapmodels.basics.files import PathLike
from qapmodels.problem import Problem
from qapmodels.problem.inputs.assignments import Assignment
from qapmodels.solvers import gate
from qapmodels.solvers.bounds import BoundChoice, find_bound
from qapmodels.solvers.feasibility import decide_feasibility, knowing
from qapmodels.solvers.incumbent import Incumbent
from qapmodels.solvers.runtime.deadline import Deadline, interrupted, interruptible
from qapmodels.solvers.runtime.limits import Limits
from qapmodels.solvers.runtime.processors import count_workers, one_blas_thread
from qapmodels.solvers.runtime.threads import thread_pool
from qapmodels.solvers.search.checkpoint import Checkpoint
from qapmodels.solvers.search.choosing import choose_parts
from qapmodels.solvers.search.engine import Recall, Setup
from qapmodels.solvers.search.nodes import Node
from qapmodels.solvers.search.options import SearchOptions
from qapmodels.solvers.search.planning import (
    AUTO,
    check_seed,
    load_engine,
    new_engine,
    plan,
)
from qapmodels.solvers.search.sampling import Sampler
from qapmodels.solvers.solve import solve

ESTIMATE_SECONDS = 60.0

# This share of the time goes to the search itself, which may end, and finds a good assignment.
# Dives know nothing of a bound by parts, so that gets more.
_SEARCHING, _SEARCHING_BY_PARTS = 0.1, 0.8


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
    check_seed(seed)
    seconds, options = Limits(time_limit, None, None).time, options or SearchOptions()
    seconds, threads = ESTIMATE_SECONDS if seconds is None else seconds, count_workers(workers)
    deadline, problem = Deadline(seconds), knowing(problem, start)
    with interruptible():
        if not decide_feasibility(problem, deadline):
            return Estimate(None, None, None, None, 0, None, threads, interrupted())
    kind = None if bound is None or bound == AUTO else find_bound(bound, problem.root)
    if kind and not kind.has_kernel:
        raise InputError(f"an estimate is for the compiled engine, which has no {kind.name} bound")
    saved = Checkpoint(Path(checkpoint), problem, 0).load() if checkpoint else None
    top = saved.open if saved else [Node((), problem.root.floor())] * problem.root.feasible
    setup = plan(problem, kind, "compiled", options, top)
    with deadline.paused():
        load_engine(setup)

    incumbent = Incumbent(problem)
    incumbent.begin(start)

    def report(*_: object) -> None:
        if progress and seconds:
            progress(min(deadline.elapsed / seconds, 1.0))

    with interruptible():
        if saved:
            incumbent.offer(saved.assignment)
        else:
            share = _SEARCHING_BY_PARTS if choose_parts(problem.root)[1] else _SEARCHING
            tried = solve(
                problem,
                bound=bound,
                time_limit=share * deadline.remaining,
                workers=threads,
                seed=seed,
                start=start,
                options=options,
                progress=report,
            )
            if tried.stop_reason == "completed":
                took = tried.seconds
                return Estimate(took, took, took, tried.nodes, 0, tried.objective, threads)
            incumbent.begin(tried.assignment)
        setup = replace(setup, seed=seed, start=incumbent.assignment)
        sampler = _sample(setup, top, incumbent, threads, deadline, report)
        objective = None
        if incumbent.assignment is not None:
            layout = problem.from_square(incumbent.assignment)
            objective = problem.sign * gate.checked_cost(problem, layout, incumbent.cost) + 0.0
        return replace(_summary(sampler, threads), objective=objective, interrupted=interrupted())


def _sample(
    setup: Setup,
    top: Sequence[Node],
    incumbent: Incumbent,
    threads: int,
    deadline: Deadline,
    report: Callable[[], None],
) -> Sampler:
    engine = new_engine(setup, threads, deadline)
    sampler = Sampler(engine, top, incumbent, deadline)
    with one_blas_thread(), thread_pool(threads) as pool:
        generators = np.random.default_rng(setup.seed).spawn(threads)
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

"""From a request to a plan: settle every choice that the user has left open."""

import math
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from qapmodels.basics.arguments import spelled
from qapmodels.basics.errors import InputError
from qapmodels.basics.notices import notices
from qapmodels.problem import Problem
from qapmodels.problem.square.matching import crowded_rows
from qapmodels.problem.square.subproblem import Subproblem
from qapmodels.solvers.bounds.picard_queyranne.charging import Charging
from qapmodels.solvers.bounds.picard_queyranne.dominance import LARGEST_SIZE, Shape, find_structure
from qapmodels.solvers.bounds.picard_queyranne.location_order import order_locations
from qapmodels.solvers.bounds.registry import LAP, BoundKind, find_bound
from qapmodels.solvers.engines.loading import available_engines
from qapmodels.solvers.intake.choice import find_milp
from qapmodels.solvers.proving.recording import settings_for
from qapmodels.solvers.proving.settings import ProofSettings
from qapmodels.solvers.results.feasibility import decide_feasibility, knowing
from qapmodels.solvers.results.incumbent import Incumbent, new_incumbent
from qapmodels.solvers.results.status import Method
from qapmodels.solvers.runtime.deadline import Deadline, interruptible
from qapmodels.solvers.search.checkpoint import Checkpoint, Snapshot
from qapmodels.solvers.search.nodes import Node
from qapmodels.solvers.search.options import SearchOptions
from qapmodels.solvers.search.plan import SearchPlan
from qapmodels.solvers.strategy import auto
from qapmodels.solvers.strategy.plans import (
    GlobalBound,
    MilpPlan,
    Plan,
    Takeover,
    TreePlan,
    Undecided,
)
from qapmodels.solvers.strategy.proof_rules import within_proof_rules
from qapmodels.solvers.strategy.request import Request
from qapmodels.solvers.strategy.time_limit import choose_global_bound, choose_takeover


def make_plan(request: Request, deadline: Deadline) -> Plan:
    """Return what is to run. Only the rules can make this slow, and the deadline holds for them."""
    problem = knowing(request.problem, request.start)
    with interruptible():
        if not decide_feasibility(problem, deadline):
            return Undecided(problem, deadline.stop_reason or "time_limit")
    if request.milp is not None:
        milp = find_milp(request.milp).chosen_for(problem.root)
        unverified = None if milp.is_ours else milp.name
        return MilpPlan(
            request, Method(milp.name, request.solver or "highs", unverified), problem, milp
        )
    if request.heuristic_only:
        return _plan_heuristic(request, problem)
    return _plan_tree(request, problem, deadline)


def _plan_heuristic(request: Request, problem: Problem) -> TreePlan:
    """The root stays open all the time, with its trivial bound."""
    incumbent = Incumbent(problem)
    incumbent.begin(request.start)
    search = SearchPlan(
        problem, problem.root, "compiled", LAP, Shape.NONE, request.options, seed=request.seed
    )
    method, start = Method("heuristic", "compiled"), _fresh_start(problem, None)
    return TreePlan(request, method, search, start, incumbent, takeover=Takeover.AT_ONCE)


def _plan_tree(request: Request, problem: Problem, deadline: Deadline) -> TreePlan:
    if request.kind:
        find_bound(request.kind, problem.root)  # refuses one that does not apply
    proof = None if request.proof is None else settings_for(problem, Path(request.proof))
    incumbent = new_incumbent(problem, request.best, proof.integers.precision if proof else None)
    incumbent.begin(request.start)
    checkpoint, saved = _open_checkpoint(request, problem)
    start = saved or _fresh_start(problem, proof)
    incumbent.offer(start.assignment)

    search = _plan_search(request, problem, start.open)
    is_auto = request.kind is None and search.engine == "compiled"
    constant, parts = auto.choose_parts(problem.root) if is_auto and not saved else (0.0, [])
    if proof:
        search = within_proof_rules(search, proof, is_auto=is_auto)
    if parts and (option := _first_given(request, "proof", "node_limit")):
        notices.info("a search with %s leaves out the bound by parts", option)
        parts = []

    search = replace(
        search, start=incumbent.assignment, time_limit=request.time_limit and deadline.remaining
    )
    has_limit = is_auto and request.time_limit not in (None, math.inf)
    # Whoever resumes a search wants it to go on, however slowly.
    takeover = choose_takeover(search, deadline) if has_limit and not saved else Takeover.NEVER
    if takeover is not Takeover.NEVER:
        if option := _first_given(request, "proof", "node_limit", "scheduler"):
            notices.info("with %s, the search is never replaced by the heuristic", option)
            takeover = Takeover.NEVER
        else:  # at this size, the DNN bound would take the whole probing phase for the root
            search = replace(search, adds_dnn=False)

    if search.bound.is_users:
        start = replace(start, unverified_bound=search.bound.name)
    return TreePlan(
        request,
        Method(search.name, search.engine, start.unverified_bound),
        search,
        start,
        incumbent,
        checkpoint,
        takeover,
        choose_global_bound(search) if has_limit else GlobalBound(),
        parts,
        constant,
        is_resumed=saved is not None,
    )


def _first_given(request: Request, *names: str) -> str | None:
    return next((spelled(name) for name in names if getattr(request, name) is not None), None)


def _open_checkpoint(
    request: Request, problem: Problem
) -> tuple[Checkpoint | None, Snapshot | None]:
    if request.checkpoint is None:
        return None, None
    checkpoint = Checkpoint(Path(request.checkpoint), problem, request.checkpoint_every)
    saved = checkpoint.load()
    if saved and request.proof is not None and not saved.proof:
        raise InputError(
            f"{request.checkpoint}: this search has kept no proof so far: start one anew"
        )
    return checkpoint, saved


def _fresh_start(problem: Problem, proof: ProofSettings | None) -> Snapshot:
    root = problem.root
    # A proof has to show by a search that rules clash, unless the mask alone shows it.
    is_open = root.feasible or (proof is not None and not crowded_rows(root.allowed).any())
    if not is_open:
        return Snapshot([], None, 0)
    return Snapshot([Node((), (proof.root if proof else root).floor())], None, 0)


def _plan_search(request: Request, problem: Problem, open_nodes: Sequence[Node]) -> SearchPlan:
    options, engine = request.options, _engine_of(request, problem)
    may_choose = request.kind is None and engine == "compiled"
    enumerates_moves = may_choose and auto.has_few_layouts(problem)
    bound = request.kind or (LAP if enumerates_moves else auto.choose_bound(problem.root, engine))
    root, shape = prepare_root(problem, bound, options, request.best)
    if problem.precision.margin < 0:
        notices.info(
            "some costs dwarf the others, which slows an exact search: "
            "forbid a pair instead of giving it a huge cost"
        )

    # A checkpoint of a search that branched in another way holds no sequences to compare.
    order = root.locations.tolist()
    if engine == "pyomo" and bound.charging is Charging.FULL:
        order.reverse()
    if any([p for _, p in node.placed] != order[: len(node.placed)] for node in open_nodes):
        shape = Shape.NONE

    may_add_dnn = may_choose and not enumerates_moves and not shape and auto.fits_dnn(root, bound)
    return SearchPlan(
        problem,
        root,
        engine,
        bound,
        shape,
        options,
        adds_dnn=may_add_dnn and auto.gains_by_dnn(root, bound, is_proving=False),
        enumerates_moves=enumerates_moves,
        seed=request.seed,
        tracing=request.callback is not None,
        best=request.best,
    )


def _engine_of(request: Request, problem: Problem) -> str:
    if request.proof is not None:
        return "compiled"
    chosen = request.engine
    if chosen is None and (request.scheduler is not None or request.workers):
        chosen = available_engines()[0]  # whoever names workers wants an engine that uses them
    return auto.choose_engine(problem.root, request.kind, chosen, request.options)


def prepare_root(
    problem: Problem, bound: BoundKind, options: SearchOptions, best: int | None = None
) -> tuple[Subproblem, Shape]:
    """Return the root with its locations in the search's order, and its shape for dominance."""
    root, structure = problem.root, find_structure(problem.root)
    obstacle = _obstacle_to_dominance(root, structure.shape)
    if obstacle and options.dominance:
        raise InputError(f"the dominance test is refused: {obstacle}")
    if obstacle or options.dominance is False or best is not None or options.order != "given":
        return order_locations(root, options.order, bound.charging), Shape.NONE
    return root.select(np.arange(root.size), structure.columns), structure.shape


def _obstacle_to_dominance(root: Subproblem, shape: Shape) -> str | None:
    if shape is Shape.NONE:
        return (
            "it is not valid for a general QAP, whose cost to come depends on where the placed "
            "facilities are, and not only on which they are"
        )
    if root.rules:
        return "a pair rule or a limit on moves depends on where the placed facilities are"
    if root.size > LARGEST_SIZE:
        return f"it takes at most {LARGEST_SIZE} facilities"
    return None

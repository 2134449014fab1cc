"""From a user's choices to an engine that is ready to run."""

from collections.abc import Sequence
from dataclasses import replace
from importlib import import_module

import numpy as np

from qapmodels.basics.errors import InputError, require_choice
from qapmodels.basics.notices import notices
from qapmodels.problem import Problem
from qapmodels.problem.charging import Charging
from qapmodels.problem.subproblem import Subproblem
from qapmodels.solvers.bounds import BOUNDS, ENGINES, BoundKind, engine_for
from qapmodels.solvers.proving.terms import Proving
from qapmodels.solvers.runtime.deadline import Deadline
from qapmodels.solvers.runtime.processors import count_workers
from qapmodels.solvers.search.choosing import choose_bound, choose_parts, fits_dnn, has_few_layouts
from qapmodels.solvers.search.dominance import LARGEST_SIZE, Shape, find_structure
from qapmodels.solvers.search.engine import Engine, Setup
from qapmodels.solvers.search.nodes import Node
from qapmodels.solvers.search.options import SearchOptions
from qapmodels.solvers.search.ordering import order_locations
from qapmodels.solvers.search.workers import ThisThread, Threads, Workers

AUTO = "auto"
PROVABLE_BOUNDS = ("lap", "rlt1", "dnn", "dnn-cuts")


def plan(
    problem: Problem,
    bound: BoundKind | None,
    engine: str | None,
    options: SearchOptions,
    open_nodes: Sequence[Node],
    best: int | None = None,
) -> Setup:
    """Settle every choice that the user left open, for a search below the given nodes."""
    engine = choose_engine(problem, bound, engine, options)
    may_choose = bound is None and engine == "compiled"
    lists_moves = may_choose and has_few_layouts(problem)
    bound = bound or (BOUNDS["lap"] if lists_moves else choose_bound(problem.root, engine))
    root, shape = prepare_root(problem, bound, options, best)
    may_use_dnn = may_choose and not lists_moves and fits_dnn(root, bound)
    if problem.precision.margin < 0:
        notices.info(
            "some costs dwarf the others, which slows an exact search: "
            "forbid a pair instead of giving it a huge cost"
        )

    # A checkpoint of a search that branched in another way holds no sequences to compare.
    from_the_end = engine == "pyomo" and bound.charging is Charging.FULL
    order = root.locations.tolist()[:: -1 if from_the_end else 1]
    if any([p for _, p in node.placed] != order[: len(node.placed)] for node in open_nodes):
        shape = Shape.NONE
    return Setup(
        problem,
        root,
        engine,
        bound,
        shape,
        options,
        may_use_dnn,
        best=best,
        lists_moves=lists_moves,
    )


def plan_proof(
    proving: Proving, bound: BoundKind | None, engine: str | None, options: SearchOptions
) -> Setup:
    """Settle the choices for a search that keeps to the checker's rules, and say what it lacks."""
    problem, is_auto = proving.integers.problem, bound is None
    check_engine(engine, options)
    wanted = bound or choose_bound(problem.root, "compiled")
    usable = ("lap", "rlt1") if proving.is_linear else PROVABLE_BOUNDS
    strongest = "rlt1" if proving.root.size <= BOUNDS["rlt1"].largest else "lap"
    chosen = next(name for name in (wanted.name, wanted.family, strongest) if name in usable)
    if not problem.root.feasible:  # the others aim at an assignment's cost
        wanted, chosen, is_auto = BOUNDS["lap"], "lap", False
        options = replace(options, heuristic=False)
    has_dominance = prepare_root(problem, wanted, options)[1] is not Shape.NONE
    left_out = {
        f"the {wanted.name} bound ({chosen} takes its place)": chosen != wanted.name,
        "the bound by parts": is_auto and bool(choose_parts(problem.root)[1]),
        "the enumeration of moves": is_auto and has_few_layouts(problem),
        "the dominance test": has_dominance,
        f"the order by {options.order}": options.order != "given",
        "the pyomo engine": engine == "pyomo" or options.penalties == "duals",
    }
    if rules := [rule for rule, is_left_out in left_out.items() if is_left_out]:
        notices.info("a search with a proof leaves out %s", " and ".join(rules))
    may_use_dnn = is_auto and not proving.is_linear and proving.root.size <= BOUNDS["dnn"].largest
    return Setup(
        problem,
        proving.root,
        "compiled",
        BOUNDS[chosen],
        Shape.NONE,
        options,
        may_use_dnn,
        proving=proving,
    )


def choose_engine(
    problem: Problem, bound: BoundKind | None, engine: str | None, options: SearchOptions
) -> str:
    """Return the engine's name: the user's, or one that an option needs, or the default."""
    check_engine(engine, options)
    if options.penalties == "duals":
        return "pyomo"
    return engine_for(problem.root, bound or choose_bound(problem.root, "compiled"), engine)


def check_engine(engine: str | None, options: SearchOptions) -> None:
    """Refuse an engine that is unknown, or that lacks an option."""
    require_choice("engine", engine or ENGINES[0], ENGINES)
    if engine == "compiled" and options.penalties == "duals":
        raise InputError("the compiled search takes subgradient steps: duals need the pyomo engine")


def load_engine(setup: Setup) -> None:
    """Import or compile the code that a search uses."""
    if setup.engine == "pyomo":
        import_module("qapmodels.solvers.backends.highs")
        return
    from qapmodels.solvers.compiled.loading import load_kernels

    load_kernels(setup.kernels)
    import_module("qapmodels.solvers.compiled.engine")


def prepare_root(
    problem: Problem, bound: BoundKind, options: SearchOptions, best: int | None = None
) -> tuple[Subproblem, Shape]:
    """Return the root with its locations in the search's order, and its shape for dominance."""
    root, structure = problem.root, find_structure(problem.root)
    obstacle = None
    if structure.shape is Shape.NONE:
        obstacle = (
            "it is not valid for a general QAP, whose cost to come depends on where the placed "
            "facilities are, and not only on which they are"
        )
    elif root.rules:
        obstacle = "a pair rule or a limit on moves depends on where the placed facilities are"
    elif best is not None:
        obstacle = "it would drop the runners-up"
    elif options.order != "given":
        obstacle = f"it needs the locations in their own order, and not by {options.order}"
    elif root.size > LARGEST_SIZE:
        obstacle = f"it takes at most {LARGEST_SIZE} facilities"
    if obstacle and options.dominance:
        raise InputError(f"the dominance test is refused: {obstacle}")
    if obstacle or options.dominance is False:
        return order_locations(root, options.order, bound.charging), Shape.NONE
    return root.select(np.arange(root.size), structure.columns), structure.shape


def new_engine(setup: Setup, threads: int, deadline: Deadline) -> Engine:
    """Return an engine whose code has been loaded."""
    if setup.engine == "pyomo":
        from qapmodels.solvers.search.pyomo_engine import PyomoEngine

        return PyomoEngine(setup, deadline)
    from qapmodels.solvers.compiled.engine import CompiledEngine

    return CompiledEngine(setup, threads, deadline)


def check_seed(seed: int) -> None:
    if not 0 <= seed < 2**31:
        raise InputError(f"the seed must be from 0 to 2^31 - 1, not {seed}")


def start_workers(setup: Setup, count: int | None, client: object, deadline: Deadline) -> Workers:
    """Return a cluster's workers, or else threads."""
    threads = count_workers(count)
    if client is not None:
        from qapmodels.solvers.search.cluster_workers import ClusterWorkers

        return ClusterWorkers(client, setup)
    engine = new_engine(setup, threads, deadline)
    return ThisThread(engine) if setup.engine == "pyomo" else Threads(engine, threads)

"""A search against the optimum, by its proof where it can write one, and node by node."""

import math
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from qapmodels.basics.errors import InputError
from qapmodels.problem.subproblem import Placement
from qapmodels.solvers.bounds import BoundKind, load_bound, naming_nodes
from qapmodels.solvers.bounds.protocol import Request
from qapmodels.solvers.proving.verification import verify
from qapmodels.solvers.result import Result
from qapmodels.solvers.runtime.deadline import Deadline, TimeUpError
from qapmodels.solvers.search.options import SearchOptions
from qapmodels.solvers.search.planning import PROVABLE_BOUNDS, prepare_root
from qapmodels.solvers.solve import solve
from qapmodels.studies.validation.audit import LARGEST_NODE, Audit
from qapmodels.studies.validation.checks import Check
from qapmodels.studies.validation.exact_answers import Optimum, Referee

# A longer search would give its audit and its proof nothing new to look at.
_MOST_NODES = {"dnn": 40, "dnn-cuts": 40, "splitting": 40, "qpb": 3000, "rlt1": 3000}
_MOST_OTHER_NODES, _MOST_PROVED_NODES = 50_000, 3000
# Everything else rests on the proof of the optimum, so it gets this many time limits.
_PATIENCE_FOR_OPTIMUM = 5


def prove_optimum(referee: Referee) -> Check:
    """Give the referee the optimum of a problem that is past its MILP's reach."""
    limit = referee.time_limit and _PATIENCE_FOR_OPTIMUM * referee.time_limit
    check, found = _check_proof(referee, "a verified proof gives the optimum", time_limit=limit)
    referee.learn(found, "the proof")
    is_short = check.outcome == "passed" and not found.proved
    return replace(check, outcome="inconclusive") if is_short else check


def check_search(
    referee: Referee, engine: str, bound: BoundKind, options: SearchOptions, samples: int, seed: int
) -> Iterator[Check]:
    problem, name = referee.problem, f"{bound.name} search"
    root, _ = prepare_root(problem, bound, options)
    audit, most = Audit(referee, root, bound, samples, seed), _MOST_NODES.get(bound.name)
    arguments: dict[str, Any] = {
        "bound": bound,
        "engine": engine,
        "time_limit": referee.time_limit,
        "workers": 1,
        # Given the optimum by the heuristic, a search would have nothing better to lose.
        "options": replace(
            options, heuristic=False, penalties=options.penalties if engine == "pyomo" else None
        ),
    }
    result = solve(
        problem,
        **arguments,
        node_limit=most or _MOST_OTHER_NODES,
        callback=lambda report: audit.record(report.signed(problem.sign)),
    )
    answer, is_partial = _optimum_of(result), result.stop_reason == "node_limit"
    claim = f"{name} encloses the optimum" if is_partial else f"{name} = optimum"
    yield referee.check_optimum(claim, answer, is_partial=is_partial)

    has_proof = engine == "compiled" and bound.name in PROVABLE_BOUNDS
    if has_proof:
        arguments["options"] = SearchOptions(options.strategy, heuristic=False)
        claim, limit = f"{name}: its proof is verified", most or _MOST_PROVED_NODES
        check, _ = _check_proof(referee, claim, **arguments, node_limit=limit)
        has_proof = check.outcome == "passed"
        yield check
    if root.feasible:
        yield from audit.checks(name, answer, has_proof=has_proof)


def _check_proof(referee: Referee, claim: str, **arguments: Any) -> tuple[Check, Optimum]:
    nothing = Optimum(referee.problem.root.floor(), math.inf, proved=False)
    with TemporaryDirectory() as folder:
        try:
            result = solve(referee.problem, proof=Path(folder, "search.proof"), **arguments)
        except InputError as error:  # some problems are too large for a proof
            return Check(claim, "inconclusive", str(error)), nothing
        if result.proof is None or (not result.nodes and result.stop_reason != "completed"):
            return Check(claim, "inconclusive", "the search wrote no steps"), nothing
        verification = verify(referee.problem, result.proof)
    found = _optimum_of(result)
    if not verification.verified:
        failure = referee.failure(claim, str(verification.reason))
        return failure, replace(nothing, cost=found.cost)
    return Check(claim, "passed", f"{verification.steps:,} steps: {referee.describe(found)}"), found


def check_every_depth(referee: Referee, bound: BoundKind, samples: int, seed: int) -> Check:
    """Try a bound at random nodes of each depth, also where a search would never come."""
    problem, root = referee.problem, referee.problem.root
    claim = f"{bound.name} {referee.below} node optimum, at random nodes of every depth"
    random, deadline = np.random.default_rng(seed), Deadline(referee.time_limit)
    depths = range(root.size - 1, max(root.size - LARGEST_NODE, 0) - 1, -1)
    nodes: dict[tuple[Placement, ...], None] = {}
    for depth in depths:
        for _ in range(max(samples // len(depths), 2)):
            placements = root.placements(root.random_permutation(random))
            chosen = sorted(random.permutation(root.size)[:depth])
            nodes[tuple(placements[k] for k in chosen)] = None
    for placed in nodes:
        subproblem = root.place(placed)
        try:
            with naming_nodes(problem):
                value = load_bound(bound).relax(subproblem, Request(deadline)).value
        except TimeUpError:
            return Check(claim, "inconclusive", "the bound ran out of time")
        optimum = referee.optimum(placed, deadline)
        if referee.exceeds(value, optimum.cost):
            values = (
                f"the bound {referee.say(value)}, but holds a cost of {referee.say(optimum.cost)}"
            )
            return referee.failure(claim, f"{problem.name_node(placed)} has {values}")
        if not optimum.proved:
            return Check(claim, "inconclusive", "a node's MILP ran out of time")
    return Check(claim, "passed", f"{len(nodes)} nodes, of size {len(depths)} or less")


def _optimum_of(result: Result) -> Optimum:
    bound, cost = (
        math.inf if value is None else result.problem.sign * value
        for value in (result.bound, result.objective)
    )
    return Optimum(bound, cost, proved=result.stop_reason == "completed")

"""A search against the optimum, by its proof where it can write one, and node by node."""

import math
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from qapmodels.basics.errors import InputError
from qapmodels.problem.square.subproblem import Placement
from qapmodels.solvers.bounds.protocol import Request
from qapmodels.solvers.bounds.registry import BoundKind, naming_nodes
from qapmodels.solvers.engines.loading import load_bound
from qapmodels.solvers.proving.verification import verify
from qapmodels.solvers.results.result import Result
from qapmodels.solvers.runtime.deadline import Deadline, TimeUpError
from qapmodels.solvers.search.options import SearchOptions
from qapmodels.solvers.solve import solve
from qapmodels.solvers.strategy.planning import prepare_root
from qapmodels.studies.validation.audit import LARGEST_NODE, Audit
from qapmodels.studies.validation.checks import Check
from qapmodels.studies.validation.exact_answers import Optimum, Oracle

# A longer search would give its audit and its proof nothing new to look at.
_MOST_OTHER_NODES, _MOST_PROVED_NODES = 50_000, 3000
# Everything else rests on the proof of the optimum, so it gets this many time limits.
_PATIENCE_FOR_OPTIMUM = 5


def prove_optimum(oracle: Oracle) -> Check:
    """Give the oracle the optimum of a problem that is past its MILP's reach."""
    limit = oracle.time_limit and _PATIENCE_FOR_OPTIMUM * oracle.time_limit
    check, found = _check_proof(oracle, "a verified proof gives the optimum", time_limit=limit)
    oracle.learn(found, "the proof")
    is_short = check.outcome == "passed" and not found.proved
    return replace(check, outcome="inconclusive") if is_short else check


def check_search(
    oracle: Oracle, engine: str, bound: BoundKind, options: SearchOptions, samples: int, seed: int
) -> Iterator[Check]:
    problem, name = oracle.problem, f"{bound.name} search"
    root, _ = prepare_root(problem, bound, options)
    audit, most = Audit(oracle, root, bound, samples, seed), bound.audited_nodes
    arguments: dict[str, Any] = {
        "bound": bound,
        "engine": engine,
        "time_limit": oracle.time_limit,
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
    yield oracle.check_optimum(claim, answer, is_partial=is_partial)

    has_proof = engine == "compiled" and bound.is_provable
    if has_proof:
        arguments["options"] = SearchOptions(options.strategy, heuristic=False)
        claim, limit = f"{name}: its proof is verified", most or _MOST_PROVED_NODES
        check, _ = _check_proof(oracle, claim, **arguments, node_limit=limit)
        has_proof = check.outcome == "passed"
        yield check
    if root.feasible:
        yield from audit.checks(name, answer, has_proof=has_proof)


def _check_proof(oracle: Oracle, claim: str, **arguments: Any) -> tuple[Check, Optimum]:
    nothing = Optimum(oracle.problem.root.floor(), math.inf, proved=False)
    with TemporaryDirectory() as folder:
        try:
            result = solve(oracle.problem, proof=Path(folder, "search.proof"), **arguments)
        except InputError as error:  # some problems are too large for a proof
            return Check(claim, "inconclusive", str(error)), nothing
        if result.proof is None or (not result.nodes and result.stop_reason != "completed"):
            return Check(claim, "inconclusive", "the search wrote no steps"), nothing
        verification = verify(oracle.problem, result.proof)
    found = _optimum_of(result)
    if not verification.verified:
        failure = oracle.failure(claim, str(verification.reason))
        return failure, replace(nothing, cost=found.cost)
    return Check(claim, "passed", f"{verification.steps:,} steps: {oracle.describe(found)}"), found


def check_every_depth(oracle: Oracle, bound: BoundKind, samples: int, seed: int) -> Check:
    """Try a bound at random nodes of each depth, also where a search would never come."""
    problem, root = oracle.problem, oracle.problem.root
    claim = f"{bound.name} {oracle.below} node optimum, at random nodes of every depth"
    random, deadline = np.random.default_rng(seed), Deadline(oracle.time_limit)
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
        optimum = oracle.optimum(placed, deadline)
        if oracle.exceeds(value, optimum.cost):
            values = (
                f"the bound {oracle.say(value)}, but holds a cost of {oracle.say(optimum.cost)}"
            )
            return oracle.failure(claim, f"{problem.name_node(placed)} has {values}")
        if not optimum.proved:
            return Check(claim, "inconclusive", "a node's MILP ran out of time")
    return Check(claim, "passed", f"{len(nodes)} nodes, of size {len(depths)} or less")


def _optimum_of(result: Result) -> Optimum:
    bound, cost = (
        math.inf if value is None else result.problem.sign * value
        for value in (result.bound, result.objective)
    )
    return Optimum(bound, cost, proved=result.stop_reason == "completed")

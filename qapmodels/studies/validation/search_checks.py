"""A search against the optimum, by its proof where it can write one, and node by node."""

import math
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from qapmodels.basics.arguments import spelled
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
from qapmodels.studies.validation.node_sample import DEFAULT_SAMPLES, Sampling

# A longer search would give a sample and a proof nothing new, and a full list would fill memory.
_MOST_OTHER_NODES, _MOST_PROVED_NODES = 50_000, 3000
# Everything else rests on the proof of the optimum, so it gets this many time limits.
_PATIENCE_FOR_OPTIMUM = 5


def prove_optimum(oracle: Oracle) -> Check:
    """Give the oracle the optimum of a problem that is past its MILP's reach."""
    limit = oracle.time_limit and _PATIENCE_FOR_OPTIMUM * oracle.time_limit
    claim = "a verified proof gives the optimum"
    check, found = _check_proof(oracle, claim, "finding the optimum", time_limit=limit)
    oracle.learn_from_proof(found)
    is_short = check.outcome == "passed" and not found.proved
    return replace(check, outcome="inconclusive") if is_short else check


def check_search(
    oracle: Oracle, engine: str, bound: BoundKind, options: SearchOptions, sampling: Sampling
) -> Iterator[Check]:
    problem, name = oracle.problem, f"{bound.name} search"
    root, _ = prepare_root(problem, bound, options)
    audit, most = Audit(oracle, root, engine, bound, sampling), bound.audited_nodes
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
    oracle.announce(audit.title)
    result = solve(
        problem,
        **arguments,
        node_limit=most if most and sampling.samples else _MOST_OTHER_NODES,
        progress=lambda so_far: oracle.announce(f"{audit.title}: {so_far.nodes or 0:,} nodes"),
        callback=lambda report: audit.record(report.signed(problem.sign)),
    )
    if sampling.lists_nodes:
        oracle.log.left_out.extend(_unexplored(audit.title, result))
    answer, is_partial = _optimum_of(result), result.stop_reason == "node_limit"
    claim = f"{name} encloses the optimum" if is_partial else f"{name} = optimum"
    yield oracle.check_optimum(claim, answer, is_partial=is_partial)

    has_proof = engine == "compiled" and bound.is_provable
    if has_proof:
        arguments["options"] = SearchOptions(options.strategy, heuristic=False)
        claim, limit = f"{name}: its proof is verified", most or _MOST_PROVED_NODES
        check, _ = _check_proof(oracle, claim, audit.title, **arguments, node_limit=limit)
        has_proof = check.outcome == "passed"
        yield check
    if root.feasible:
        yield from audit.checks(name, answer, has_proof=has_proof)


def _unexplored(title: str, result: Result) -> Iterator[str]:
    """Say so if a limit has ended a search, whose list then lacks the rest of the tree."""
    stopped = f"The {title} stopped after {result.nodes or 0:,} nodes"
    if result.stop_reason == "time_limit":
        yield f"{stopped}, at the time limit. Raise {spelled('time_limit')} for the rest."
    if result.stop_reason == "node_limit":
        yield f"{stopped}, the most that are audited. The rest of its tree is not listed."


def _check_proof(oracle: Oracle, claim: str, title: str, **arguments: Any) -> tuple[Check, Optimum]:
    nothing = Optimum(oracle.problem.root.floor(), math.inf, proved=False)
    with TemporaryDirectory() as folder:
        oracle.log.doing(f"{title}: writing a proof")
        try:
            result = solve(oracle.problem, proof=Path(folder, "search.proof"), **arguments)
        except InputError as error:  # some problems are too large for a proof
            return Check(claim, "inconclusive", str(error)), nothing
        if result.proof is None or (not result.nodes and result.stop_reason != "completed"):
            return Check(claim, "inconclusive", "the search wrote no steps"), nothing
        oracle.log.doing(f"{title}: verifying the proof")
        verification = verify(oracle.problem, result.proof)
    found = _optimum_of(result)
    if not verification.verified:
        failure = oracle.failure(claim, str(verification.reason))
        return failure, replace(nothing, cost=found.cost)
    return Check(claim, "passed", f"{verification.steps:,} steps: {oracle.describe(found)}"), found


def check_every_depth(oracle: Oracle, bound: BoundKind, sampling: Sampling) -> Check:
    """Try a bound at random nodes of each depth, also where a search would never come."""
    problem, root = oracle.problem, oracle.problem.root
    claim = f"{bound.name} {oracle.below} node optimum, at random nodes of every depth"
    random, deadline = np.random.default_rng(sampling.seed), Deadline(oracle.time_limit)
    samples = sampling.samples or DEFAULT_SAMPLES
    oracle.announce(f"{bound.name} at random nodes")
    depths = range(root.size - 1, max(root.size - LARGEST_NODE, 0) - 1, -1)
    nodes: dict[tuple[Placement, ...], None] = {}
    for depth in depths:
        for _ in range(max(samples // len(depths), 2)):
            placements = root.placements(root.random_permutation(random))
            chosen = sorted(random.permutation(root.size)[:depth])
            nodes[tuple(placements[k] for k in chosen)] = None
    loaded = load_bound(bound, problem=problem)
    for placed in nodes:
        subproblem = root.place(placed)
        try:
            with naming_nodes(problem):
                value = loaded.relax(subproblem, Request(deadline)).value
        except TimeUpError:
            return Check(claim, "inconclusive", "the bound ran out of time")
        optimum = oracle.node_optimum(placed, deadline)
        if oracle.exceeds(value, optimum.cost):
            fault = oracle.past(value, optimum)
            return oracle.failure(claim, f"{problem.name_node(placed)} {fault}")
        if not optimum.proved:
            return Check(claim, "inconclusive", "a node's MILP ran out of time")
    return Check(claim, "passed", f"{len(nodes)} nodes, of size {len(depths)} or less")


def _optimum_of(result: Result) -> Optimum:
    bound, cost = (
        math.inf if value is None else result.problem.sign * value
        for value in (result.bound, result.objective)
    )
    return Optimum(bound, cost, proved=result.stop_reason == "completed")

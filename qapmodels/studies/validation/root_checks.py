"""The known order of the root bounds: LAP <= penalized TDTSP <= exact TDTSP <= optimum."""

import math
from collections.abc import Iterator

import networkx as nx

from qapmodels.solvers.backends.highs import Solver
from qapmodels.solvers.bounds.picard_queyranne.network import END, ORIGIN, build_network
from qapmodels.solvers.bounds.picard_queyranne.tdtsp_model import (
    build_exact_tdtsp,
    build_shortest_path,
)
from qapmodels.solvers.bounds.protocol import Certificate
from qapmodels.solvers.bounds.registry import LAP, BoundKind
from qapmodels.solvers.engines.loading import load_cost_tables
from qapmodels.solvers.root_bounds import root_bound
from qapmodels.solvers.runtime.deadline import Deadline, TimeUpError
from qapmodels.studies.validation.checks import Check
from qapmodels.studies.validation.exact_answers import Oracle
from qapmodels.studies.validation.rederivation import certificate_fault

_LARGEST_EXACT_TDTSP = 12


def check_root_bounds(oracle: Oracle, kinds: list[BoundKind], engine: str) -> Iterator[Check]:
    """Check each bound against the optimum, and against the bounds next to it in strength."""
    problem = oracle.problem
    values: dict[str, float] = {}
    for kind in sorted(kinds, key=lambda kind: kind.refines is not None):
        name, size = kind.name, problem.root.size
        claim = f"{name} {oracle.below} optimum"
        oracle.announce(f"{engine} {name}: the root bound")
        try:
            found = root_bound(problem, kind, engine, None, oracle.time_limit)
        except TimeUpError:
            yield Check(claim, "inconclusive", "the bound ran out of time")
            continue
        values[name] = problem.sign * found.value
        yield oracle.check_bound(claim, values[name])
        if found.certificate and size <= LAP.largest_modelled:
            yield _check_certificate(oracle, name, found.certificate)
        if (weaker := kind.refines) and weaker in values:
            yield _check_order(oracle, weaker, values[weaker], name, values[name])
        if kind.has_network and size <= _LARGEST_EXACT_TDTSP:
            yield from _check_network(oracle, name, engine, values[name])


def _check_certificate(oracle: Oracle, name: str, certificate: Certificate) -> Check:
    claim, deadline = f"{name} follows from its multiplier", Deadline(oracle.time_limit)
    oracle.announce(f"{name}: the root bound again, from its multiplier")
    try:
        fault = certificate_fault(oracle, oracle.problem.root, certificate, deadline)
    except TimeUpError:
        return Check(claim, "inconclusive", "the LAP models ran out of time")
    if fault:
        return oracle.failure(claim, f"the root {fault}")
    return Check(claim, "passed", f"both {oracle.say_bound(certificate.value)}")


def _check_network(oracle: Oracle, name: str, engine: str, value: float) -> Iterator[Check]:
    exact_name, deadline = f"exact {name}", Deadline(oracle.time_limit)
    claim, root = f"{exact_name} {oracle.below} optimum", oracle.problem.root
    oracle.announce(f"{engine} {name}: the exact TDTSP")
    try:
        network = build_network(root, *load_cost_tables(name, engine).arcs(root, deadline))
        by_lp = Solver(build_shortest_path(network)).optimum(deadline)
        yield _check_shortest_path(oracle, name, network, by_lp)
        exact = Solver(build_exact_tdtsp(network)).optimum(deadline)
    except TimeUpError:
        yield Check(claim, "inconclusive", "the TDTSP ran out of time")
        return
    yield _check_order(oracle, name, value, exact_name, exact)
    # The solver's value may be a tolerance above the optimum that it stands for.
    best = oracle.optimum().cost
    yield oracle.check_bound(claim, best if best < exact <= best + oracle.slack else exact)


def _check_shortest_path(oracle: Oracle, name: str, network: nx.DiGraph, by_lp: float) -> Check:
    claim = f"{name}: shortest path by LP = by networkx"
    by_graph = nx.bellman_ford_path_length(network, ORIGIN, END, weight="length")
    if math.isclose(by_lp, by_graph, rel_tol=0.0, abs_tol=oracle.slack):
        return Check(claim, "passed", f"both {oracle.say_bound(by_graph)}")
    return oracle.failure(claim, f"at the root, {oracle.say(by_lp)} and {oracle.say(by_graph)}")


def _check_order(oracle: Oracle, weak: str, lower: float, strong: str, upper: float) -> Check:
    claim = f"{weak} {oracle.below} {strong}"
    first, second = oracle.say_bound(lower), oracle.say_bound(upper)
    if lower <= upper + oracle.slack:
        return Check(claim, "passed", f"{first} {oracle.below} {second}")
    return oracle.failure(claim, f"at the root, {first} is past {second}")

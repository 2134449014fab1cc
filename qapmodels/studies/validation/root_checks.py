"""The known order of the root bounds: LAP <= penalized TDTSP <= exact TDTSP <= optimum."""

import math
from collections.abc import Iterator

import networkx as nx

from qapmodels.models.network import END, ORIGIN, build_network
from qapmodels.models.tdtsp import build_exact_tdtsp, build_shortest_path
from qapmodels.solvers.backends.highs import Solver
from qapmodels.solvers.bounds import BOUNDS, BoundKind, load_charges
from qapmodels.solvers.bounds.protocol import Certificate
from qapmodels.solvers.root_bounds import root_bound
from qapmodels.solvers.runtime.deadline import Deadline, TimeUpError
from qapmodels.studies.validation.checks import Check
from qapmodels.studies.validation.exact_answers import Referee
from qapmodels.studies.validation.rederivation import certificate_fault

_LARGEST_EXACT_TDTSP = 12
_REFINES = {"tdtsp": "lap", "tdtsp-triangular": "ilap", "rlt1": "lap", "qpb": "eigenvalue"}


def check_root_bounds(referee: Referee, kinds: list[BoundKind], engine: str) -> Iterator[Check]:
    """Check each bound against the optimum, and against the bounds next to it in strength."""
    problem = referee.problem
    values: dict[str, float] = {}
    for kind in sorted(kinds, key=lambda kind: kind.name in _REFINES):
        name, size = kind.name, problem.root.size
        claim = f"{name} {referee.below} optimum"
        try:
            found = root_bound(problem, kind, engine, None, referee.time_limit)
        except TimeUpError:
            yield Check(claim, "inconclusive", "the bound ran out of time")
            continue
        values[name] = problem.sign * found.value
        yield referee.check_bound(claim, values[name])
        if found.certificate and size <= BOUNDS["lap"].largest_modelled:
            yield _check_certificate(referee, name, found.certificate)
        if (weaker := _REFINES.get(name)) in values:
            yield _check_order(referee, weaker, values[weaker], name, values[name])
        if kind.family == "tdtsp" and size <= _LARGEST_EXACT_TDTSP:
            yield from _check_network(referee, name, engine, values[name])


def _check_certificate(referee: Referee, name: str, certificate: Certificate) -> Check:
    claim, deadline = f"{name} follows from its multiplier", Deadline(referee.time_limit)
    try:
        fault = certificate_fault(referee, referee.problem.root, certificate, deadline)
    except TimeUpError:
        return Check(claim, "inconclusive", "the LAP models ran out of time")
    if fault:
        return referee.failure(claim, f"the root {fault}")
    return Check(claim, "passed", f"both {referee.say(certificate.value)}")


def _check_network(referee: Referee, name: str, engine: str, value: float) -> Iterator[Check]:
    exact_name, deadline = f"exact {name}", Deadline(referee.time_limit)
    claim, root = f"{exact_name} {referee.below} optimum", referee.problem.root
    try:
        network = build_network(root, *load_charges(name, engine).arcs(root, deadline))
        by_lp = Solver(build_shortest_path(network)).optimum(deadline)
        yield _check_shortest_path(referee, name, network, by_lp)
        exact = Solver(build_exact_tdtsp(network)).optimum(deadline)
    except TimeUpError:
        yield Check(claim, "inconclusive", "the TDTSP ran out of time")
        return
    yield _check_order(referee, name, value, exact_name, exact)
    # The solver's value may be a tolerance above the optimum that it stands for.
    best = referee.optimum().cost
    yield referee.check_bound(claim, best if best < exact <= best + referee.slack else exact)


def _check_shortest_path(referee: Referee, name: str, network: nx.DiGraph, by_lp: float) -> Check:
    claim = f"{name}: shortest path by LP = by networkx"
    by_graph = nx.bellman_ford_path_length(network, ORIGIN, END, weight="length")
    if math.isclose(by_lp, by_graph, rel_tol=0.0, abs_tol=referee.slack):
        return Check(claim, "passed", f"both {referee.say(by_graph)}")
    return referee.failure(claim, f"at the root, {referee.say(by_lp)} and {referee.say(by_graph)}")


def _check_order(referee: Referee, weak: str, lower: float, strong: str, upper: float) -> Check:
    claim = f"{weak} {referee.below} {strong}"
    if lower <= upper + referee.slack:
        return Check(claim, "passed", f"{referee.say(lower)} {referee.below} {referee.say(upper)}")
    return referee.failure(claim, f"at the root, {referee.say(lower)} is past {referee.say(upper)}")

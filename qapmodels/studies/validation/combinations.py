"""Hold `solve` itself to enumeration, with its features in combination.

Much of `auto` runs only on problems that are far too large to enumerate. With its size thresholds
lowered, all of it runs on small ones.
"""

import math
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from qapmodels.basics.digits import shown_bound
from qapmodels.basics.errors import KernelError, SolverError
from qapmodels.basics.notices import notices
from qapmodels.solvers.parameters import tuned
from qapmodels.solvers.proving.verification import verify
from qapmodels.solvers.results.result import Result
from qapmodels.solvers.runtime.deadline import Deadline, TimeUpError
from qapmodels.solvers.search.options import SearchOptions
from qapmodels.solvers.solve import solve
from qapmodels.studies.validation.checks import Check
from qapmodels.studies.validation.enumeration import enumerated
from qapmodels.studies.validation.exact_answers import Oracle

LARGEST_COMBINED = 10
"""With more places than this, the DNN bound at every node would take too long."""

Tuning = Mapping[str, Mapping[str, float]]

AS_IF_LARGE: Tuning = {
    "auto": {
        "most_partners_for_lap": 0,
        "least_size_for_dnn": 0,
        "largest_unsplit": 0,
        "most_layouts_at_once": 20,
    },
    "dnn_nodes": {"least_size": 3, "advantage": 0, "advantage_in_a_proof": 0},
    "search": {"dive_work": 0},
}
"""The bound by parts, the enumeration of moves and the DNN bound run at any size."""
_LAGGING: Tuning = {
    "time_limit": {"earliest_global_bound": 0, "lag": 0},
    "search": {"dive_work": 0},
}
_TAKEN_OVER: Tuning = {"time_limit": {"largest_always_searched": 0, "root_seconds": math.inf}}

_UNAIDED = SearchOptions(heuristic=False)
_BEST_FIRST = SearchOptions("best-first", "variance", heuristic=False)


@dataclass(frozen=True)
class Scenario:
    """One way to call `solve`.

    Attributes
    ----------
    may_stop
        Whether it has a limit, so that its bound and its cost need only enclose the optimum.
    has_start, has_proof, is_resumed
        Whether it starts from the worst layout, writes a proof, or goes on from a checkpoint.
    """

    name: str
    arguments: Mapping[str, Any] = field(default_factory=dict)
    tuning: Tuning = field(default_factory=dict)
    may_stop: bool = False
    has_start: bool = False
    has_proof: bool = False
    is_resumed: bool = False


SCENARIOS = (
    Scenario("with its defaults", {"workers": 2}),
    Scenario("without the heuristic", {"options": _UNAIDED}),
    Scenario("from a start, best first", {"options": _BEST_FIRST}, has_start=True),
    Scenario("for the three best", {"best": 3}),
    Scenario("with a proof", {"options": _UNAIDED}, has_proof=True),
    Scenario("by dnn-cuts", {"bound": "dnn-cuts", "options": _UNAIDED}),
    Scenario("as if large", {"options": _UNAIDED}, AS_IF_LARGE),
    Scenario("as if large, on two threads", {"workers": 2}, AS_IF_LARGE, has_start=True),
    Scenario("as if large, for the three best", {"best": 3, "options": _UNAIDED}, AS_IF_LARGE),
    Scenario("as if large, resumed", {"options": _BEST_FIRST}, AS_IF_LARGE, is_resumed=True),
    Scenario(
        "as if large, resumed with a proof",
        {"options": _UNAIDED},
        AS_IF_LARGE,
        has_proof=True,
        is_resumed=True,
    ),
    Scenario("to a gap", {"gap_limit": 0.2, "options": _UNAIDED}, AS_IF_LARGE, may_stop=True),
    Scenario("as if it lagged", {"time_limit": 0.1, "options": _UNAIDED}, _LAGGING, may_stop=True),
    Scenario(
        "as if it lagged, with a proof",
        {"time_limit": 0.1, "options": _UNAIDED, "workers": 2},
        _LAGGING,
        may_stop=True,
        has_proof=True,
    ),
    Scenario("taken over by the heuristic", {"time_limit": 0.04}, _TAKEN_OVER, may_stop=True),
    Scenario("by the heuristic", {"heuristic_only": True, "iteration_limit": 50}, may_stop=True),
)


def check_combinations(oracle: Oracle) -> Iterator[Check]:
    """Run each scenario on a problem that can be enumerated."""
    every, deadline = _Assignments(oracle), Deadline(oracle.time_limit)
    for scenario in SCENARIOS:
        claim = f"auto {scenario.name} agrees with enumeration"
        oracle.log.doing(f"auto {scenario.name}")
        try:
            with tuned(**scenario.tuning), _without_notices(), TemporaryDirectory() as folder:
                result = _run(scenario, every, Path(folder), deadline)
                fault = next(_faults(scenario, result, every), None)
        except TimeUpError:
            yield Check(claim, "inconclusive", "the time ran out")
            continue
        except KernelError:
            raise
        except SolverError as error:
            fault = str(error)
        yield oracle.failure(claim, fault) if fault else Check(claim, "passed", result.method)


@contextmanager
def _without_notices() -> Iterator[None]:
    """They would speak of options and files that are not the user's."""

    def never(_: object) -> bool:
        return False

    notices.addFilter(never)
    try:
        yield
    finally:
        notices.removeFilter(never)


class _Assignments:
    """Every assignment of a problem, and its exact cost for the minimization."""

    def __init__(self, oracle: Oracle) -> None:
        self.oracle, self.problem = oracle, oracle.problem
        self.layouts, totals = enumerated(self.problem)
        self.costs = self.problem.sign * totals
        self.least = float(self.costs.min(initial=math.inf))

    def cost_of(self, layout: np.ndarray) -> float | None:
        """Return None if the layout is not among them."""
        found = self.costs[(self.layouts == layout).all(axis=1)]
        return float(found[0]) if len(found) else None


def _run(scenario: Scenario, every: _Assignments, folder: Path, deadline: Deadline) -> Result:
    deadline.check()
    arguments = {"engine": "compiled", "workers": 1, **scenario.arguments}
    # A time limit would change what `auto` does, so the search is stopped from outside.
    arguments["progress"] = lambda _: deadline.check()
    if scenario.has_start and len(every.costs):
        arguments["start"] = every.layouts[every.costs.argmax()]
    if scenario.has_proof:
        arguments["proof"] = folder / "search.proof"
    if scenario.is_resumed:
        arguments["checkpoint"] = folder / "search.json"
        solve(every.problem, **arguments, node_limit=2)
    return solve(every.problem, **arguments)


def _faults(scenario: Scenario, result: Result, every: _Assignments) -> Iterator[str]:
    oracle, sign, say = every.oracle, every.problem.sign, every.oracle.say
    optimum = f"enumeration has {say(every.least)}"
    listed = result.alternatives or ()
    if result.assignment is not None and result.objective is not None:
        for objective, layout in [(result.objective, result.assignment), *listed]:
            if (cost := every.cost_of(layout)) is None:
                yield f"{every.problem.named(layout)} is not an allowed assignment"
            elif oracle.differ(sign * objective, cost):
                yield f"it gives {say(sign * objective)} for an assignment that costs {say(cost)}"

    bound = math.inf if result.bound is None else sign * result.bound
    if oracle.exceeds(bound, every.least):
        yield f"it ends as {result.status} with the bound {say(bound)}, but {optimum}"
    if result.bound is not None:
        printed = shown_bound(result.bound, maximize=every.problem.maximize)
        if sign * float(printed) > bound:
            yield f"it prints the bound {printed}, but has proved only {result.bound!r}"
    if result.stop_reason != "completed":
        if not scenario.may_stop:
            yield f"it stops for the reason {result.stop_reason}, without any limit"
    elif oracle.differ(bound, every.least):
        yield f"it proves {say(bound)}, but {optimum}"
    if listed:
        yield from _faults_of_list([sign * one.objective for one in listed], scenario, every)
    if scenario.has_proof:
        yield from _faults_of_proof(result, every)


def _faults_of_list(listed: list[float], scenario: Scenario, every: _Assignments) -> Iterator[str]:
    """Symmetric solutions are left out, so each cost below the last need be listed only once."""
    oracle, is_full = every.oracle, len(listed) == scenario.arguments["best"]
    for cost in np.unique(every.costs[every.costs < (listed[-1] if is_full else math.inf)]):
        if all(oracle.differ(cost, known) for known in listed):
            yield f"its list lacks an assignment that costs {oracle.say(cost)}"


def _faults_of_proof(result: Result, every: _Assignments) -> Iterator[str]:
    if result.proof is None:
        yield "it wrote no proof"
        return
    verification = verify(every.problem, result.proof, workers=1)
    if not verification.verified:
        yield f"its proof is not verified: {verification.reason}"
    elif result.stop_reason == "completed" and verification.status != result.status:
        yield f"it ends as {result.status}, but its proof shows {verification.status}"
    elif verification.bound is not None:
        bound, say = every.problem.sign * verification.bound, every.oracle.say
        if bound > every.least:
            yield f"its proof shows {say(bound)}, but enumeration has {say(every.least)}"

"""A result in plain words."""

from qapmodels.basics.arrays import Indices
from qapmodels.basics.digits import LAST_DIGITS, rounded_outward, shown, shown_bound, shown_gap
from qapmodels.problem import Problem
from qapmodels.problem.assessment.changes import changes_by
from qapmodels.problem.assessment.evaluation import broken_rules, cost_with_pairs_once
from qapmodels.solvers.engines.loading import ENGINES
from qapmodels.solvers.estimate import Estimate
from qapmodels.solvers.proving.verification import Verification
from qapmodels.solvers.results.result import Result

_STOPS = {
    "time_limit": "Stopped at the time limit",
    "node_limit": "Stopped at the node limit",
    "gap_limit": "Stopped at the gap limit",
    "iteration_limit": "Stopped at the iteration limit",
    "running": "Running",
    "worker_failure": "Stopped by a failure on the cluster",
    "interrupted": "Interrupted",
    "precision": "Stopped at the limit of the solver's precision",
}


def describe(result: Result) -> list[str]:
    """Return the tour or sequence if there is one, what is proved, and the work that it took."""
    lines = []
    if result.problem.kind != "qap" and (names := result.sequence):
        if result.problem.kind == "tsp":
            lines.append(f"Tour: {' -> '.join([*names, names[0]])}")
        else:
            lines.append(f"Sequence: {' -> '.join(names)}")
    verdict = _verdict(result)
    if name := result.unverified_bound:
        what = "bound" if result.engine in ENGINES else "model"
        verdict = f"If your {what} {name} is valid, which is not verified: {verdict}"
    lines.append(verdict)
    if result.assignment is not None:
        lines += describe_layout(result.problem, result.assignment)
    nodes = "An unknown number of nodes" if result.nodes is None else _counted(result.nodes, "node")
    lines.append(f"{nodes} in {result.seconds:.2f} s ({result.method}, {result.engine}).")
    return lines


def describe_layout(problem: Problem, assignment: Indices) -> list[str]:
    """Return the rules that a layout breaks, its other total, and what it saves."""
    noun = "value" if problem.maximize else "cost"
    lines = [f"It breaks a rule: {breach}." for breach in broken_rules(problem, assignment)]
    if (once := cost_with_pairs_once(problem, assignment)) is not None:
        lines.append(
            "The flows are symmetric, and each pair counts in both directions. "
            f"With each pair once, the {noun} is {shown(once)}."
        )
    if changes := changes_by(problem, assignment):
        saving, count = changes.saving, len(changes.moves)
        share = f" ({abs(saving / changes.objective):.1%})" if changes.objective and saving else ""
        verb = ("gains" if problem.maximize else "saves") if saving >= 0 else "loses"
        lines.append(
            f"The current layout's {noun} is {shown(changes.objective)}. This one {verb} "
            f"{shown(abs(saving))}{share}, with {_counted(count, 'move')}."
        )
        lines += (f"The current layout breaks a rule: {breach}." for breach in changes.broken)
    return lines


def describe_alternatives(result: Result) -> str:
    """Return what is proved of a list of the best assignments."""
    count = len(result.alternatives or ())
    claim = "proved so" if result.status == "optimal" else "so far, not proved so"
    return (
        f"The {count} best, {claim}. Symmetric solutions are left out, "
        "and so are swaps of interchangeable facilities or locations."
    )


def _verdict(result: Result) -> str:
    if result.bound is None:
        return f"Infeasible: {result.explanation}."
    noun = "value" if result.problem.maximize else "cost"
    proved = _claim(result, result.bound)
    if result.objective is None:
        return f"{_STOPS[result.stop_reason]} before any assignment was found. Bound: {proved}."
    if result.status == "optimal":
        return f"Optimal: {noun} {shown(result.objective)}. Bound: {proved}, so the gap is 0%."
    assert result.gap is not None
    return (
        f"{_STOPS[result.stop_reason]}: {noun} {shown(result.objective)}, not proved best. "
        f"Bound: {proved}, a gap of {shown_gap(result.gap, 2)}."
    )


def _claim(result: Result, bound: float) -> str:
    maximize = result.problem.maximize
    text = shown_bound(bound, maximize=maximize)
    rounder = shown_bound(bound, maximize=maximize, noise=LAST_DIGITS * abs(bound))
    if result.status == "optimal" and text != rounder:
        # In doubles 0.7 + 0.1 is just below 0.8, and "below 0.799999999999" would only puzzle.
        return f"no assignment has a {'higher value' if maximize else 'lower cost'}"
    return f"no assignment has a {'value above' if maximize else 'cost below'} {text}"


def describe_verification(verification: Verification, *, maximize: bool) -> list[str]:
    """Return what a proof establishes, and the work that it took."""
    if not verification.verified:
        return [f"Not verified: {verification.reason}."]
    work = f"{verification.steps:,} steps in {verification.seconds:.2f} s."
    if verification.bound is None:
        return ["Verified: no assignment is allowed.", work]
    beyond = "is worth more than" if maximize else "costs less than"
    bound = shown_bound(verification.bound, maximize=maximize)
    lines = [f"Verified: no assignment {beyond} {bound}."]
    if verification.objective is not None:
        margin = rounded_outward(verification.margin, 1, maximize=True)
        within = f", to within {shown(margin)}" if margin else ""
        verdict = f", so it is optimal{within}" if verification.status == "optimal" else ""
        has = "is worth" if maximize else "costs"
        lines.append(f"The proof's assignment {has} {shown(verification.objective)}{verdict}.")
    return [*lines, work]


def describe_estimate(estimate: Estimate) -> list[str]:
    """Return how long a proof would take, and what that rests on."""
    best = [] if estimate.objective is None else [f"Best cost found: {shown(estimate.objective)}."]
    if estimate.seconds is None or estimate.low is None or estimate.high is None:
        return [
            "No dive reached a leaf in this time, so a proof takes longer, likely far longer.",
            *best,
        ]
    workers = _counted(estimate.workers, "worker")
    if not estimate.dives:
        return [f"The proof took {_duration(estimate.seconds)} on {workers}.", *best]
    spread = f"likely from {_duration(estimate.low)} to {_duration(estimate.high)}"
    basis = _counted(estimate.dives, "random dive")
    rough = "rough indeed" if estimate.dives < 10 else "rough"
    return [
        f"A proof would take about {_duration(estimate.seconds)} on {workers}: {spread}.",
        f"That rests on {basis}, and is {rough}.",
        *best,
    ]


def _counted(count: int, noun: str) -> str:
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"


def _duration(seconds: float) -> str:
    units = {"years": 31_557_600, "days": 86_400, "hours": 3600, "minutes": 60}
    name = next((name for name, length in units.items() if seconds >= 2 * length), "seconds")
    rounded = float(f"{seconds / units.get(name, 1):.2g}")
    return f"{rounded:,g} {name}"

"""Watch a search, then hold what it did at its nodes against the MILP and the Pyomo models."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from qapmodels.problem.square.subproblem import Placement, Subproblem
from qapmodels.problem.structure.symmetry import coloured_graphs
from qapmodels.solvers.bounds.protocol import Request
from qapmodels.solvers.bounds.registry import LAP, RLT1, BoundKind
from qapmodels.solvers.engines.loading import load_bound
from qapmodels.solvers.runtime.deadline import Deadline, TimeUpError
from qapmodels.solvers.search.nodes import Fate, NodeReport
from qapmodels.studies.validation.checks import Check
from qapmodels.studies.validation.exact_answers import UNKNOWN, Optimum, Oracle
from qapmodels.studies.validation.node_sample import Sample, Sampling
from qapmodels.studies.validation.node_table import NodeOptimum, list_nodes
from qapmodels.studies.validation.rederivation import certificate_fault

# A sample keeps to nodes up to this size, whose MILP takes about a second.
LARGEST_NODE = 8
_MODELLED_SAMPLES = 10

Verdict = tuple[str | None, bool]
"""The fault of a node, if any, and whether its check ran to the end."""


class Audit:
    """Receives the reports of one search, for the minimization."""

    def __init__(
        self, oracle: Oracle, root: Subproblem, engine: str, bound: BoundKind, sampling: Sampling
    ) -> None:
        self._oracle, self._root, self._engine, self._method = oracle, root, engine, bound.name
        self.title = f"{engine} {bound.name} search"
        # A DNN search leaves its smallest nodes to the kernel's own bound.
        self._bound = RLT1 if bound.solves_dnn else bound
        self._lists_nodes = sampling.lists_nodes
        largest = LARGEST_NODE
        # One size larger there is only the root, whose MILP is already solved.
        if sampling.lists_nodes or root.size == LARGEST_NODE + 1:
            largest = root.size
        samples, seed = sampling.samples, sampling.seed
        modelled = None if samples is None else min(samples, _MODELLED_SAMPLES)
        self._bounded = Sample(samples, root.size, largest, seed)
        self._closed = Sample(samples, root.size, largest, seed)
        self._compiled = Sample(modelled, root.size, bound.largest_modelled, seed)
        self._certified = Sample(modelled, root.size, LAP.largest_modelled, seed)
        self._answer = UNKNOWN
        self._optima: dict[tuple[Placement, ...], NodeOptimum] = {}
        self._graphs = coloured_graphs(root)
        self._unseen: set[tuple[Placement, ...]] = {()}

    def record(self, report: NodeReport) -> None:
        self._unseen.discard(report.placed)
        if report.bounded:
            self._bounded.offer(report)
        if report.certificate is not None:
            self._certified.offer(report)
        elif report.allowed is not None:
            self._compiled.offer(report)
        if report.fate is Fate.BRANCHED:
            self._unseen.update((*report.placed, child) for child in self._children(report))
        else:
            self._closed.offer(report)

    def _children(self, report: NodeReport) -> list[Placement]:
        """Return the placements that a branching must cover, whatever the engine made of it."""
        assert report.branching is not None
        root, (kind, index) = self._root, report.branching
        root = root.place(report.placed) if root.rules else root  # the rules bar some children
        taken_facilities, taken_locations = (
            {placement[side] for placement in report.placed} for side in (0, 1)
        )
        if kind == "facility":
            line = root.allowed[root.facilities == index][0]
            return [(index, p) for p in root.locations[line].tolist() if p not in taken_locations]
        line = root.allowed[:, np.flatnonzero(root.locations == index)[0]]
        return [(i, index) for i in root.facilities[line].tolist() if i not in taken_facilities]

    def checks(self, name: str, answer: Optimum, *, has_proof: bool) -> Iterator[Check]:
        """Check the sampled nodes and, after a whole search, that no child went missing.

        A thin sample is left out where a proof covers every node, or the root is the only one.
        """
        self._answer, bounded, below = answer, self._bounded, self._oracle.below
        audits = [
            (f"node bound {below} node optimum", "node optima", bounded, self._judge_bound),
            (
                "node bound agrees with the Pyomo models",
                "Pyomo models",
                self._compiled,
                self._judge_by_models,
            ),
            (
                "node bound follows from its multiplier",
                "multipliers",
                self._certified,
                self._judge_certificate,
            ),
            ("nothing better was pruned", "closed nodes", self._closed, self._judge_closing),
        ]
        is_covered = has_proof or (answer.proved and bounded.seen == 1)
        for claim, step, sample, judge in audits:
            # A known layout can close the root before any node is bounded.
            is_missing = sample in (bounded, self._closed) and not answer.proved
            if sample.seen or is_missing:
                check = self._check_sample(f"{name}: {claim}", step, sample, judge)
                if sample is bounded and self._lists_nodes:
                    list_nodes(self._oracle, self._engine, self._method, bounded, self._optima)
                if check.outcome == "failed" or not (sample.is_thin and is_covered):
                    yield check
        if answer.proved:
            yield self._check_coverage(f"{name}: every child is accounted for")

    def _check_sample(
        self,
        claim: str,
        step: str,
        sample: Sample,
        judge: Callable[[NodeReport, Deadline], Verdict],
    ) -> Check:
        oracle, deadline = self._oracle, Deadline(self._oracle.time_limit)
        kind = "closed" if sample is self._closed else "bounded"
        if not sample.seen:
            return Check(claim, "inconclusive", f"the search stopped with no {kind} node")
        # The smallest nodes come first, so that a time limit cuts off as few as possible.
        reports = sorted(sample.reports(), key=lambda report: -len(report.placed))
        failure, unfinished = None, 0
        for count, report in enumerate(reports, 1):
            oracle.log.doing(f"{self.title}: {step}, {count:,} of {len(reports):,}")
            fault, finished = judge(report, deadline)
            unfinished += not finished
            if fault and not failure:
                failure = self._failure(claim, report, fault, kind)
            # A list shows every node that fails, and not only the first.
            if failure and not (sample is self._bounded and self._lists_nodes):
                break
        if failure:
            return failure
        if unfinished:
            detail = f"{unfinished:,} not decided within the limits, among {sample.describe(kind)}"
            return Check(claim, "inconclusive", detail)
        if sample.is_thin:
            return Check(claim, "inconclusive", f"too thin a sample: {sample.describe(kind)}")
        return Check(claim, "passed", sample.describe(kind))

    def _failure(self, claim: str, report: NodeReport, fault: str, kind: str) -> Check:
        shown = self._subproblem(report) if kind == "bounded" else self._root.place(report.placed)
        node = self._oracle.problem.name_node(report.placed)
        return self._oracle.failure(claim, f"{node} {fault}", shown)

    def _subproblem(self, report: NodeReport) -> Subproblem:
        """Return what a node's bound is a bound on."""
        subproblem = self._root.place(report.placed)
        return subproblem if report.allowed is None else replace(subproblem, allowed=report.allowed)

    def _judge_bound(self, report: NodeReport, deadline: Deadline) -> Verdict:
        self._optima[report.placed] = found = self._optimum_for(report, deadline)
        return self._compare(report.bound, found.optimum)

    def _optimum_for(self, report: NodeReport, deadline: Deadline) -> NodeOptimum:
        """Return the optimum to hold a node's bound against.

        A mask can only raise the optimum, so it matters only if the bound is past the node's own.
        """
        optimum = self._oracle.node_optimum(report.placed, deadline)
        if report.allowed is None or not self._oracle.exceeds(report.bound, optimum.cost):
            return NodeOptimum(optimum)
        node = self._root.place(report.placed)
        ruled_out = [node.placement(i, p) for i, p in np.argwhere(node.allowed & ~report.allowed)]
        if ruled_out:
            optimum = self._oracle.solve_node(self._subproblem(report), deadline)
        return NodeOptimum(optimum, tuple(sorted(ruled_out)))

    def _compare(self, bound: float, optimum: Optimum) -> Verdict:
        if self._oracle.exceeds(bound, optimum.cost):
            return self._oracle.past(bound, optimum), True
        return None, optimum.proved

    def _judge_by_models(self, report: NodeReport, deadline: Deadline) -> Verdict:
        """A LAP bound must equal its models' value. An iterative one may fall short of it."""
        if not deadline.remaining:
            return None, False
        oracle, subproblem = self._oracle, self._subproblem(report)
        if not self._bound.sees_pair_rules:
            subproblem = replace(subproblem, rules=None)
        try:
            modelled = math.inf
            if subproblem.feasible:
                modelled = load_bound(self._bound).relax(subproblem, Request(deadline)).value
        except TimeUpError:
            return None, False
        too_low = self._bound.kernel_equals_models and report.bound < modelled - oracle.slack
        if too_low or report.bound > modelled + oracle.slack:
            bound, value = oracle.say_bound(report.bound), oracle.say_bound(modelled)
            return f"has the bound {bound}, but the models give {value}", True
        return None, True

    def _judge_certificate(self, report: NodeReport, deadline: Deadline) -> Verdict:
        assert report.certificate is not None
        try:
            subproblem = self._root.place(report.placed)
            return certificate_fault(self._oracle, subproblem, report.certificate, deadline), True
        except TimeUpError:
            return None, False

    def _judge_closing(self, report: NodeReport, deadline: Deadline) -> Verdict:
        oracle, say = self._oracle, self._oracle.say
        optimum = oracle.quickest_optimum(report.placed, deadline)
        if optimum is UNKNOWN:
            return None, False
        held = f"was closed as {report.fate}, but holds a cost of {say(optimum.cost)}"
        if report.twin is not None:
            twin = oracle.quickest_optimum((*report.placed[:-1], report.twin), deadline)
            if twin.proved and optimum.cost < twin.cost and oracle.differ(optimum.cost, twin.cost):
                return f"{held}, and its twin only {say(twin.cost)}", True
            return None, optimum.proved and twin.proved
        # What it holds, or a symmetric solution, must then turn up elsewhere in the search.
        if report.fate is Fate.DOMINATED or self._excludes_mirrors(report.placed):
            if oracle.exceeds(self._answer.bound, optimum.cost):
                return f"{held}, when the search ended at {say(self._answer.bound)}", True
            return None, optimum.proved
        if report.fate is Fate.INFEASIBLE and optimum.cost < math.inf:
            return held, True
        if oracle.exceeds(report.incumbent, optimum.cost):
            then = "no assignment" if report.incumbent == math.inf else say(report.incumbent)
            return f"{held}, when the search had {then}", True
        return (None, optimum.proved) if report.bounded else self._compare(report.bound, optimum)

    def _excludes_mirrors(self, placed: tuple[Placement, ...]) -> bool:
        """Tell whether a node's parent, or one above, can have left something to a sibling."""
        return any(
            graph.has_image(index)
            for placement in placed
            for graph, index in zip(self._graphs, self._root.position(placement), strict=True)
        )

    def _check_coverage(self, claim: str) -> Check:
        if not self._unseen:
            return Check(claim, "passed", f"{self._closed.seen} closed nodes cover the tree")
        placed = min(self._unseen)
        detail = f"{self._oracle.problem.name_node(placed)} was neither explored nor closed"
        return self._oracle.failure(claim, detail, self._root.place(placed))

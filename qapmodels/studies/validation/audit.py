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
from qapmodels.studies.validation.exact_answers import Optimum, Oracle
from qapmodels.studies.validation.node_sample import Sample
from qapmodels.studies.validation.rederivation import certificate_fault

# Nodes up to this size get their MILP, which then takes about a second.
LARGEST_NODE = 8
_MODELLED_SAMPLES = 10

Verdict = tuple[str | None, bool]
"""The fault of a node, if any, and whether its check ran to the end."""


class Audit:
    """Receives the reports of one search, for the minimization."""

    def __init__(
        self, oracle: Oracle, root: Subproblem, bound: BoundKind, samples: int, seed: int
    ) -> None:
        self._oracle, self._root = oracle, root
        # A DNN search leaves its smallest nodes to the kernel's own bound.
        self._bound = RLT1 if bound.solves_dnn else bound
        # The root's own MILP is already solved.
        largest = LARGEST_NODE + (root.size == LARGEST_NODE + 1)
        self._bounded = Sample(samples, root.size, largest, seed)
        self._closed = Sample(samples, root.size, largest, seed)
        self._compiled = Sample(
            min(samples, _MODELLED_SAMPLES), root.size, bound.largest_modelled, seed
        )
        self._certified = Sample(
            min(samples, _MODELLED_SAMPLES), root.size, LAP.largest_modelled, seed
        )
        self._answer = Optimum(-math.inf, math.inf, proved=False)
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
        self._answer, bounded = answer, self._bounded
        audits = [
            (f"node bound {self._oracle.below} node optimum", bounded, self._judge_bound),
            ("node bound agrees with the Pyomo models", self._compiled, self._judge_by_models),
            ("node bound follows from its multiplier", self._certified, self._judge_certificate),
            ("nothing better was pruned", self._closed, self._judge_closing),
        ]
        is_covered = has_proof or (answer.proved and bounded.seen == 1)
        for claim, sample, judge in audits:
            # A known layout can close the root before any node is bounded.
            is_missing = sample in (bounded, self._closed) and not answer.proved
            if sample.seen or is_missing:
                kind = "closed" if sample is self._closed else "bounded"
                check = self._check_sample(f"{name}: {claim}", sample, kind, judge)
                if check.outcome == "failed" or not (sample.is_thin and is_covered):
                    yield check
        if answer.proved:
            yield self._check_coverage(f"{name}: every child is accounted for")

    def _check_sample(
        self,
        claim: str,
        sample: Sample,
        kind: str,
        judge: Callable[[NodeReport, Deadline], Verdict],
    ) -> Check:
        oracle, deadline = self._oracle, Deadline(self._oracle.time_limit)
        if not sample.seen:
            return Check(claim, "inconclusive", f"the search stopped with no {kind} node")
        unfinished = 0
        for report in sample.reports():
            fault, finished = judge(report, deadline)
            if fault:
                shown = (
                    self._subproblem(report)
                    if kind == "bounded"
                    else self._root.place(report.placed)
                )
                return oracle.failure(
                    claim, f"{oracle.problem.name_node(report.placed)} {fault}", shown
                )
            unfinished += not finished
        if unfinished:
            return Check(
                claim, "inconclusive", f"{unfinished} timed out among {sample.describe(kind)}"
            )
        if sample.is_thin:
            return Check(claim, "inconclusive", f"too thin a sample: {sample.describe(kind)}")
        return Check(claim, "passed", sample.describe(kind))

    def _subproblem(self, report: NodeReport) -> Subproblem:
        """Return what a node's bound is a bound on."""
        subproblem = self._root.place(report.placed)
        return subproblem if report.allowed is None else replace(subproblem, allowed=report.allowed)

    def _judge_bound(self, report: NodeReport, deadline: Deadline) -> Verdict:
        oracle = self._oracle
        if report.allowed is None or report.allowed.all():
            optimum = oracle.optimum(report.placed, deadline)
        else:
            optimum = oracle.solve(self._subproblem(report), deadline)
        if oracle.exceeds(report.bound, optimum.cost):
            bound, cost = oracle.say(report.bound), oracle.say(optimum.cost)
            return f"has the bound {bound}, but holds a cost of {cost}", True
        return None, optimum.proved

    def _judge_by_models(self, report: NodeReport, deadline: Deadline) -> Verdict:
        """A LAP bound must equal its models' value. An iterative one may fall short of it."""
        oracle, subproblem = self._oracle, self._subproblem(report)
        if not self._bound.sees_pair_rules:
            subproblem = replace(subproblem, rules=None)
        try:
            deadline.check()
            modelled = math.inf
            if subproblem.feasible:
                modelled = load_bound(self._bound).relax(subproblem, Request(deadline)).value
        except TimeUpError:
            return None, False
        too_low = self._bound.kernel_equals_models and report.bound < modelled - oracle.slack
        if too_low or report.bound > modelled + oracle.slack:
            bound, value = oracle.say(report.bound), oracle.say(modelled)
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
        optimum = oracle.optimum(report.placed, deadline)
        held = f"was closed as {report.fate}, but holds a cost of {say(optimum.cost)}"
        if report.twin is not None:
            twin = oracle.optimum((*report.placed[:-1], report.twin), deadline)
            if twin.proved and optimum.cost < twin.cost and oracle.differ(optimum.cost, twin.cost):
                return f"{held}, and its twin only {say(twin.cost)}", True
            return None, optimum.proved and twin.proved
        # What it holds, or a mirror image, must then turn up elsewhere in the search.
        if report.fate is Fate.DOMINATED or self._excludes_mirrors(report.placed):
            if oracle.exceeds(self._answer.bound, optimum.cost):
                return f"{held}, when the search ended at {say(self._answer.bound)}", True
            return None, optimum.proved
        if report.fate is Fate.INFEASIBLE and optimum.cost < math.inf:
            return held, True
        if oracle.exceeds(report.incumbent, optimum.cost):
            then = "no assignment" if report.incumbent == math.inf else say(report.incumbent)
            return f"{held}, when the search had {then}", True
        return (None, optimum.proved) if report.bounded else self._judge_bound(report, deadline)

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

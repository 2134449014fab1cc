"""The DNN bound near the top of the compiled search.

The kernel bounds each node first. Where its subtree would take long, the DNN bound may close the
node; or else it rules placements out, and tells the kernel where to branch.
"""

from contextlib import nullcontext
from dataclasses import replace
from functools import cached_property

from qapmodels.problem.subproblem import Subproblem
from qapmodels.solvers.bounds import BOUNDS
from qapmodels.solvers.bounds.dnn.lifting import Lifting, Roles
from qapmodels.solvers.bounds.dnn.reformulation import Reading
from qapmodels.solvers.bounds.dnn.rounds import DnnRounds
from qapmodels.solvers.compiled.advice import equipped, work_below
from qapmodels.solvers.compiled.diver import Diver
from qapmodels.solvers.compiled.economy import Economy, iteration_work
from qapmodels.solvers.compiled.kernels.state import ABORT
from qapmodels.solvers.compiled.reading import read_bound
from qapmodels.solvers.compiled.squares import square_witness
from qapmodels.solvers.feasibility import is_feasible
from qapmodels.solvers.incumbent import Incumbent
from qapmodels.solvers.parameters import parameters
from qapmodels.solvers.runtime.deadline import Deadline
from qapmodels.solvers.runtime.processors import processors, threads_for_products
from qapmodels.solvers.search.choosing import MOSTLY_MERGED
from qapmodels.solvers.search.engine import Exploration, Setup
from qapmodels.solvers.search.nodes import Fate, Node, NodeReport

# The smallest node that gets the bound, when the user chose it.
_LEAST_CHOSEN = 3

_WITNESS_LOSS = 0.01  # of the gap, at a node that stays open


class Strengthener:
    """Explores the nodes that are large enough, one per call."""

    def __init__(self, setup: Setup, threads: int, deadline: Deadline) -> None:
        self._deadline = deadline
        self._setup, self._threads = setup, min(threads, processors())
        self._always = setup.bound.family == "dnn"
        self._is_certifying = setup.tracing and setup.root.size <= BOUNDS["dnn"].largest
        self._economy = Economy(setup)

    @cached_property
    def roles(self) -> Roles:
        return Roles.of(self._setup.root, cutting=self._setup.bound.has_cuts or not self._always)

    def wants(self, node: Node) -> bool:
        least = _LEAST_CHOSEN if self._always else parameters().auto.least_dnn_node
        is_used = self._always or self._setup.adds_dnn
        return is_used and node.credit <= 0 and self._setup.root.size - len(node.placed) >= least

    def explore(self, diver: Diver, node: Node, incumbent: float, budget: int) -> Exploration:
        best, steps = Incumbent(self._setup.problem), b""

        def cost() -> float:
            return min(incumbent, best.cost)

        def finished(last: Exploration) -> Exploration:
            best.offer(last.assignment)
            return replace(last, assignment=best.assignment, proof=steps + last.proof)

        if not self._always:
            first, bound, allowed = diver.examine(node, incumbent)
            best.offer(first.assignment)
            gap = self._setup.precision.cutoff(cost()) - bound
            if not first.nodes or gap <= 0:
                return first
            node, steps = replace(node, allowed=allowed), first.proof
            if alone := self._economy.by_kernel(diver, node, cost(), gap, budget):
                return finished(alone)

        subproblem = self._setup.root.place(node.placed)
        if node.allowed is not None:
            subproblem = replace(subproblem, allowed=subproblem.allowed & node.allowed)
        if not (rounds := self._iterate(diver, node, subproblem, best, incumbent)):
            return finished(diver.explore(node, cost(), 1, 0))  # infeasible, or recalled
        cutoff = self._setup.precision.cutoff(cost())
        reading, step = self.witnessed(rounds, cutoff)
        steps += step
        certificate = rounds.certificate() if self._is_certifying else None
        if reading.value >= cutoff:
            mask = rounds.lifting.subproblem.allowed
            report = NodeReport(
                node.placed, Fate.PRUNED, rounds.value, cost(), None, None, (), mask, certificate
            )
            return finished(Exploration(nodes=1, reports=[report] * self._setup.tracing))

        node = replace(node, allowed=subproblem.allowed & (reading.implicit < cutoff))
        work = work_below(rounds, by_weight=self._economy.merging <= MOSTLY_MERGED)
        branched = diver.branch(node, cost(), work)
        if not branched.nodes:
            return finished(
                replace(branched, open=[replace(node, bound=max(node.bound, reading.value))])
            )
        reports = list(branched.reports)
        if reports:
            bound = max(reports[0].bound, rounds.value)
            reports[0] = replace(reports[0], bound=bound, certificate=certificate)
        children = equipped(node, branched, rounds, reading, work)
        return finished(replace(branched, open=children, reports=reports))

    def _iterate(
        self, diver: Diver, node: Node, subproblem: Subproblem, best: Incumbent, incumbent: float
    ) -> DnnRounds | None:
        if not is_feasible(subproblem, self._deadline):
            return None
        lifting = Lifting(subproblem, self.roles)
        keys = map(self.roles.key, node.placed)
        start = node.warm.iterate().placing(keys, lifting) if node.warm else None
        rounds = DnnRounds(lifting, read_bound, start)
        cutoff = self._setup.precision.cutoff(min(incumbent, best.cost))
        # At the root, the other threads have no node. They get none before this one is done.
        is_alone = not node.placed and self._threads > 1
        with threads_for_products(self._threads) if is_alone else nullcontext():
            while rounds.advance(lambda: diver.problem.request[0] == ABORT, cutoff):
                candidate = subproblem.complete(rounds.candidates[-1])
                if not self._setup.collects and self._setup.problem.square.admits(candidate):
                    best.offer(candidate)
                cutoff = self._setup.precision.cutoff(min(incumbent, best.cost))
                if rounds.is_settled(cutoff):
                    break
        self._economy.note(rounds, cutoff)
        diver.total_work += int(rounds.admm.iterations * iteration_work(lifting.order))
        return rounds if rounds.candidates else None

    def witnessed(self, rounds: DnnRounds, cutoff: float) -> tuple[Reading, bytes]:
        """Return the bound that the search may use, and its step if a proof is written."""
        if not self._setup.proving:
            return rounds.reading, b""
        gap = min(cutoff - rounds.value, abs(rounds.value - rounds.lifting.subproblem.floor()))
        needed = cutoff if gap <= 0 else rounds.value - _WITNESS_LOSS * gap
        return square_witness(rounds, self._setup.proving.integers, min(needed, rounds.value))

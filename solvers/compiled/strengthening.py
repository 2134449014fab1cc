"""The DNN bound near the top of the compiled search.

The kernel bounds each node first. Where its subtree would take long, the DNN bound may close the
node; or else it rules placements out, and tells the kernel where to branch.
"""

from contextlib import nullcontext
from dataclasses import replace
from functools import cached_property

import numpy as np

from qapmodels.basics.arrays import Floats
from qapmodels.problem.subproblem import Subproblem
from qapmodels.solvers.bounds import BOUNDS
from qapmodels.solvers.bounds.dnn.lifting import Lifting, Roles, count_cells
from qapmodels.solvers.bounds.dnn.reformulation import Reading
from qapmodels.solvers.bounds.dnn.rounds import DnnRounds
from qapmodels.solvers.bounds.dnn.warm_start import WarmStart
from qapmodels.solvers.compiled.diver import Diver
from qapmodels.solvers.compiled.kernels.state import ABORT
from qapmodels.solvers.compiled.reading import read_bound
from qapmodels.solvers.compiled.squares import square_witness
from qapmodels.solvers.incumbent import Incumbent
from qapmodels.solvers.runtime.processors import processors, threads_for_products
from qapmodels.solvers.search.engine import Exploration, Setup
from qapmodels.solvers.search.nodes import Fate, Node, NodeReport

# The smallest node that gets the bound, when the user chose it and when `auto` did.
_LEAST_CHOSEN, _LEAST_SIZE = 3, 12

# It pays where the kernel's subtree would take this many times a typical DNN node.
_ADVANTAGE, _ADVANTAGE_IN_A_PROOF = 2.0, 0.7
_TYPICAL_ITERATIONS, _COLD_ITERATIONS = 20, 200
_PROBE = 0.3  # of a typical warm DNN node
# The kernel's work grows as this power of the gap, times the fourth of the size.
_GROWTH, _SURELY = 6, 4.0
_ADVANTAGE_OF_CARE = 6  # a subtree that takes more probes than this is worth a better branching
_SHRINKING, _LEAST_WORK = 0.6, 0.02
_OVERDRAFT = 2  # a short dive can be far off, so a subtree past this is looked at again
_WITNESS_LOSS = 0.01  # of the gap, at a node that stays open


def iteration_work(cells: int) -> float:
    """Return the work of one iteration, in about nanoseconds."""
    return 0.035 * cells**3 + 28 * cells**2 + 6e5


class Strengthener:
    """Explores the nodes that are large enough, one per call."""

    def __init__(self, setup: Setup, threads: int) -> None:
        self._setup, self._threads = setup, min(threads, processors())
        self._always = setup.bound.family == "dnn"
        self._hardness, self._magnitude = 0.0, setup.root.magnitude() or 1.0
        self._is_certifying = setup.tracing and setup.root.size <= BOUNDS["dnn"].largest
        # By size: the iterations so far, and how many nodes they have closed.
        self._record = np.zeros((setup.root.size + 1, 2))
        self._merging = count_cells(setup.root) / setup.root.size**2

    @cached_property
    def roles(self) -> Roles:
        return Roles.of(self._setup.root, cutting=self._setup.bound.has_cuts or not self._always)

    def wants(self, node: Node) -> bool:
        least = _LEAST_CHOSEN if self._always else _LEAST_SIZE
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
            if alone := self._by_kernel(diver, node, cost(), gap, budget):
                return finished(alone)

        subproblem = self._setup.root.place(node.placed)
        if node.allowed is not None:
            subproblem = replace(subproblem, allowed=node.allowed)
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
        work = work_below(rounds)
        branched = diver.branch(node, cost(), work)
        if not branched.nodes:
            return finished(
                replace(branched, open=[replace(node, bound=max(node.bound, reading.value))])
            )
        reports = list(branched.reports)
        if reports:
            bound = max(reports[0].bound, rounds.value)
            reports[0] = replace(reports[0], bound=bound, certificate=certificate)
        children = _equipped(node, branched, rounds, reading, work)
        return finished(replace(branched, open=children, reports=reports))

    def _by_kernel(
        self, diver: Diver, node: Node, incumbent: float, gap: float, budget: int
    ) -> Exploration | None:
        """Return the start of the kernel's own search below a node, if that is the quicker way.

        A short dive shows how long it would take. Nodes like one that proved far too hard for the
        kernel are spared the dive.
        """
        assert node.allowed is not None
        iteration = iteration_work(int(self._merging * node.allowed.sum()))
        spent, closed = self._record[len(node.allowed)]
        per_closing = (spent + _TYPICAL_ITERATIONS) / (closed + 1)
        typical = iteration * (per_closing if node.warm else _COLD_ITERATIONS)
        affordable = typical * (_ADVANTAGE_IN_A_PROOF if self._setup.proving else _ADVANTAGE)
        difficulty = (gap / self._magnitude) ** _GROWTH * len(node.allowed) ** 4
        if self._hardness * difficulty > _SURELY * affordable:
            return None
        trial = int(_PROBE * _TYPICAL_ITERATIONS * iteration)
        probe, expected = diver.probe(node, incumbent, trial)
        if probe.open and difficulty:
            self._hardness = expected / difficulty
        if expected > affordable:
            return None
        is_worth_keeping = probe.nodes <= budget and expected < _ADVANTAGE_OF_CARE * trial
        start = probe if is_worth_keeping else diver.explore(node, incumbent, 1, 0)
        return on_credit(start, node, _OVERDRAFT * affordable)

    def _iterate(
        self, diver: Diver, node: Node, subproblem: Subproblem, best: Incumbent, incumbent: float
    ) -> DnnRounds | None:
        if not subproblem.feasible:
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
                best.offer(subproblem.complete(rounds.candidates[-1]))
                cutoff = self._setup.precision.cutoff(min(incumbent, best.cost))
                if rounds.is_settled(cutoff):
                    break
        self._record[subproblem.size] += rounds.admm.iterations, rounds.value >= cutoff
        diver.total_work += int(rounds.admm.iterations * iteration_work(lifting.order))
        return rounds if rounds.candidates else None

    def witnessed(self, rounds: DnnRounds, cutoff: float) -> tuple[Reading, bytes]:
        """Return the bound that the search may use, and its step if a proof is written."""
        if not self._setup.proving:
            return rounds.reading, b""
        gap = min(cutoff - rounds.value, abs(rounds.value - rounds.lifting.subproblem.floor()))
        needed = cutoff if gap <= 0 else rounds.value - _WITNESS_LOSS * gap
        return square_witness(rounds, self._setup.proving.integers, min(needed, rounds.value))


def on_credit(exploration: Exploration, node: Node, credit: float) -> Exploration:
    """Share what a node has left among the nodes that a dive has left open."""
    total = sum(left.share for left in exploration.open) or 1.0
    shared = [
        replace(left, warm=node.warm, credit=credit * (left.share / total + 1e-12))
        for left in exploration.open
    ]
    return replace(exploration, open=shared)


def work_below(rounds: DnnRounds) -> Floats:
    """Return the work that is expected below each child, in any unit.

    A child's bound rises with the surprise of its placement, and with that placement's multiplier.
    In a group it rises more, since each child also rules out its earlier siblings for all members.
    """
    lifting, marginals = rounds.lifting, rounds.admm.marginals()
    multipliers = np.square(rounds.best.factor).sum(axis=0)[lifting.index]
    usual = (multipliers * marginals).sum() / (marginals.sum() or 1.0) or 1.0
    members = np.concatenate([[1], lifting.sizes[lifting.group]])[lifting.index]
    surprise = np.maximum(-np.log(marginals / members**2 + 0.1 / len(marginals)), 0) + 0.1
    work: Floats = np.exp(-_SHRINKING * surprise * (multipliers / usual) ** 0.35) + _LEAST_WORK
    return work


def _equipped(
    node: Node, branched: Exploration, rounds: DnnRounds, reading: Reading, work: Floats
) -> list[Node]:
    """Give the kernel's children what the DNN bound has learned."""
    assert node.allowed is not None
    warm, children = WarmStart(rounds.admm.state()), []
    cells = [rounds.lifting.subproblem.position(child.placed[-1]) for child in branched.open]
    for child, (row, column) in zip(branched.open, cells, strict=True):
        children.append(
            replace(
                child,
                bound=max(child.bound, reading.value, float(reading.implicit[row, column])),
                share=node.share * work[row, column] / sum(work[cell] for cell in cells),
                allowed=np.delete(np.delete(node.allowed, row, axis=0), column, axis=1),
                warm=warm,
            )
        )
    return sorted(children, key=lambda child: -child.share)

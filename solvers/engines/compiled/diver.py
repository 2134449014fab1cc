"""One thread's arrays, and the translation between them and the search's nodes."""

import sys
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Self

import numpy as np

from qapmodels.basics.arrays import Floats, Indices, Mask, Singles
from qapmodels.basics.errors import SolverError
from qapmodels.problem.square.subproblem import Placement, Subproblem
from qapmodels.proof import encoding
from qapmodels.solvers.bounds.picard_queyranne.charging import Charging
from qapmodels.solvers.engines.compiled import workspace
from qapmodels.solvers.engines.compiled.reports import read_trace
from qapmodels.solvers.engines.compiled.symmetry import Symmetry, no_symmetries
from qapmodels.solvers.kernels.bounds.dual_ascent import PATIENCE, PATIENCE_IN_A_PROOF
from qapmodels.solvers.kernels.common import state
from qapmodels.solvers.kernels.search.branching import MOST_CANDIDATES
from qapmodels.solvers.kernels.search.dive import dive
from qapmodels.solvers.kernels.search.dominance import OFF, Dominance
from qapmodels.solvers.proving.integers import IntegerProblem
from qapmodels.solvers.search.engine import Exploration
from qapmodels.solvers.search.nodes import Node, split_share

_KINDS = {"lap": state.LAP, "tdtsp": state.TDTSP, "rlt1": state.RLT1}


@dataclass(frozen=True, eq=False)
class KernelProblem:
    """What all threads share. Only ``request`` is ever written to."""

    root: Subproblem
    kind: int
    costs: state.Costs
    symmetries: tuple[Symmetry, Symmetry]
    request: Indices = field(default_factory=lambda: np.zeros(1, dtype=np.int64))

    @classmethod
    def of(
        cls,
        root: Subproblem,
        kernel: str,
        charging: Charging,
        symmetries: tuple[Symmetry, Symmetry] | None = None,
    ) -> Self:
        costs = workspace.new_costs(charging.restate(root).costs, root.rules)
        return cls(root, _KINDS[kernel], costs, symmetries or no_symmetries(root.size))


@dataclass(frozen=True, eq=False)
class Inheritance:
    """A copy of one level of the stack, from which its open children can go on."""

    frame: state.Record
    facilities: Indices
    locations: Indices
    linear: Floats
    penalties: Floats
    orbits: Indices
    reduced: Floats
    pairs: Singles
    accumulated: Floats


class Diver:
    """Runs the dive kernel, one node of the search at a time.

    With ``integers``, the problem as a proof states it, it also writes a witness for each node.
    """

    def __init__(
        self,
        problem: KernelProblem,
        margin: float = 0.0,
        dominance: Dominance | None = None,
        *,
        tracing: bool = False,
        collects: bool = False,
        integers: IntegerProblem | None = None,
    ) -> None:
        root, size, kind = problem.root, problem.root.size, problem.kind
        self.problem, self.total_work = problem, 0  # in about nanoseconds
        self.stack = workspace.new_stack(size, kind)
        self.run = workspace.new_run(size, kind, problem.request)
        self.run.control["margin"], self.run.control["collects"] = margin, collects
        self.run.control["patience"] = PATIENCE_IN_A_PROOF if integers else PATIENCE
        self._tape = workspace.new_tape(root, kind, integers) if integers else None
        self.scratch = workspace.new_scratch(size, kind, self._tape)
        self._branching = workspace.new_branching(
            root.costs,
            problem.symmetries,
            dominance or workspace.new_dominance(size, OFF, 0),
            prunes_candidates=integers is None,
        )
        self._trace = workspace.new_trace(size, enabled=tracing)
        self._facilities, self._locations = root.facilities.tolist(), root.locations.tolist()
        self._row_of = {facility: row for row, facility in enumerate(self._facilities)}
        self._column_of = {location: column for column, location in enumerate(self._locations)}

    def examine(self, node: Node, incumbent: float) -> tuple[Exploration, float, Mask]:
        """Bound a node without branching. Return also its bound, and the placements left."""
        self._set_branching(state.UNBRANCHED)
        exploration = self._dive(node, incumbent, nodes=1, work=0)
        level = 1 if isinstance(node.inherited, Inheritance) else 0  # its parent is then on level 0
        frame = self.stack.frames[level]
        allowed = self.stack.linear[level, : frame["size"], : frame["size"]] < np.inf
        return exploration, float(frame["bound"]), allowed

    def probe(
        self, node: Node, incumbent: float, work: int, candidates: int
    ) -> tuple[Exploration, float]:
        """Dive for a while, with few candidates for strong branching. Estimate the whole work."""
        self._set_branching(state.STRONG, candidates)
        exploration = self._dive(node, incumbent, sys.maxsize, work)
        done = 1 - sum(left.share for left in exploration.open) / (node.share or 1.0)
        return exploration, int(self.run.control[0]["work"]) / max(done, 1e-3)

    def branch(self, node: Node, incumbent: float, work_below: Floats) -> Exploration:
        """Bound a node, and branch on the line whose children are expected to take least work."""
        self._branching.child_scores[: len(work_below), : len(work_below)] = work_below
        self._set_branching(state.BY_SCORES)
        return self._dive(node, incumbent, nodes=1, work=0)

    def explore(self, node: Node, incumbent: float, nodes: int, work: int) -> Exploration:
        """Dive with full strong branching, until the subtree is done or a budget is spent.

        Only this kind of dive also returns early when another thread needs a node.
        """
        self._set_branching(state.STRONG, MOST_CANDIDATES)
        return self._dive(node, incumbent, nodes, work, yields=True)

    def _set_branching(self, rule: int, candidates: int = 0) -> None:
        self.run.control["branching"], self.run.control["candidates"] = rule, candidates

    def _dive(
        self, node: Node, incumbent: float, nodes: int, work: int, *, yields: bool = False
    ) -> Exploration:
        root, run, control = self.problem.root, self.run, self.run.control[0]
        control["incumbent"], control["yields"] = incumbent, yields
        control["node_budget"], control["work_budget"] = nodes, work
        control["nodes"] = control["work"] = control["events"] = control["has_found"] = 0
        for facility, location in node.placed:
            run.assignment[self._row_of[facility]] = self._column_of[location]
        base = self._restore(node) if isinstance(node.inherited, Inheritance) else self._load(node)

        level = dive(
            self.problem.costs,
            self.stack,
            run,
            self.scratch,
            self._branching,
            self._trace,
            self._tape,
        )
        if control["met_nan"]:
            raise SolverError("the compiled engine met a NaN, so its bounds prove nothing")
        self.total_work += int(control["work"])
        return Exploration(
            open=list(self._open_nodes(node, base, level)) if level >= 0 else [node],
            assignment=root.complete(root.placements(run.best)) if control["has_found"] else None,
            nodes=int(control["nodes"]),
            reports=read_trace(self._trace, int(control["events"]), root, base),
            proof=self._take_steps(),
        )

    def _take_steps(self) -> bytes:
        if self._tape is None or not self._tape.used.any():
            return b""
        streams, used = self._tape.streams, self._tape.used
        steps = encoding.frame(
            *(stream[:count] for stream, count in zip(streams, used, strict=False))
        )
        used.fill(0)
        return steps

    def _load(self, node: Node) -> tuple[Placement, ...]:
        """Put a node on level 0, to be bounded from scratch. Return that level's placements."""
        subproblem = self.problem.root.place(node.placed)
        stack, frame = self.stack, self.stack.frames[0]
        size = subproblem.size
        frame["size"], frame["constant"], frame["warm"] = size, subproblem.constant, False
        frame["root_bound"], frame["line"] = node.root_bound, -1
        frame["spare_moves"] = subproblem.rules.spare_moves if subproblem.rules else 0
        stack.facilities[0, :size] = [self._row_of[i] for i in subproblem.facilities]
        stack.locations[0, :size] = [self._column_of[p] for p in subproblem.locations]
        allowed = subproblem.allowed
        if node.allowed is not None:
            allowed = allowed & node.allowed
        stack.linear[0, :size, :size] = np.where(allowed, subproblem.linear, np.inf)
        return node.placed

    def _restore(self, node: Node) -> tuple[Placement, ...]:
        """Put a node's parent on level 0, with it as the only child."""
        parent, stack, frame = node.inherited, self.stack, self.stack.frames[0]
        stack.frames[0] = parent.frame
        frame["warm"], frame["children"], frame["next_child"] = True, 1, 0
        size = frame["size"]
        stack.facilities[0, :size], stack.locations[0, :size] = parent.facilities, parent.locations
        stack.linear[0, :size, :size], stack.penalties[0, :size] = parent.linear, parent.penalties
        stack.reduced[0, :size, :size], self._pairs(size)[:] = parent.reduced, parent.pairs
        stack.orbits[0, :, :size], self._accumulated(size)[:] = parent.orbits, parent.accumulated

        facility, location = node.placed[-1]
        row = np.searchsorted(parent.facilities, self._row_of[facility])
        column = np.searchsorted(parent.locations, self._column_of[location])
        if node.allowed is not None:
            i, p = np.nonzero(~node.allowed)
            stack.linear[0, i + (i >= row), p + (p >= column)] = np.inf
        stack.children[0, 0] = (row, column, node.bound, 0, 0, 0.0)
        return node.placed[:-1]

    def _pairs(self, size: int) -> Singles:
        if self.problem.kind != state.RLT1:
            return self.stack.pairs[:0]
        return self.stack.pairs[self.stack.pair_starts[size] : self.stack.pair_starts[size + 1]]

    def _accumulated(self, size: int) -> Floats:
        if self._tape is None or self.problem.kind != state.RLT1:
            return np.zeros(0)
        accumulated: Floats = self._tape.accumulated.by_size[size, :, :size, :size, :size]
        return accumulated

    def _open_nodes(
        self, node: Node, placed: tuple[Placement, ...], deepest: int
    ) -> Iterator[Node]:
        stack, bound, share = self.stack, node.bound, node.share
        incumbent = float(self.run.control[0]["incumbent"])
        for level in range(deepest + 1):
            frame = stack.frames[level]
            if level:
                placed += (self._placement(frame["facility"], frame["location"]),)
            first, count = frame["next_child"], frame["children"]
            if not count:
                return
            bound = max(bound, float(frame["bound"]))
            children = stack.children[level, :count].tolist()
            shares = split_share(share, [child[2] for child in children], incumbent)
            parent = self._copy_level(level) if first < count else None
            for (row, column, implicit, *_), part in zip(
                children[first:], shares[first:], strict=True
            ):
                last = self._placement(stack.facilities[level, row], stack.locations[level, column])
                yield Node(
                    (*placed, last), max(bound, implicit), parent, part, float(frame["root_bound"])
                )
            share = shares[first - 1]  # of the child on the next level

    def _copy_level(self, level: int) -> Inheritance:
        stack, size = self.stack, self.stack.frames[level]["size"]
        return Inheritance(
            stack.frames[level].copy(),
            stack.facilities[level, :size].copy(),
            stack.locations[level, :size].copy(),
            stack.linear[level, :size, :size].copy(),
            stack.penalties[level, :size].copy(),
            stack.orbits[level, :, :size].copy(),
            stack.reduced[level, :size, :size].copy(),
            self._pairs(size).copy(),
            self._accumulated(size).copy(),
        )

    def _placement(self, row: int, column: int) -> Placement:
        return self._facilities[row], self._locations[column]

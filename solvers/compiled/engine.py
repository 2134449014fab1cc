"""The engine that dives through many nodes in compiled code."""

import math
import threading

from qapmodels.solvers.compiled.diver import Diver, KernelProblem
from qapmodels.solvers.compiled.economy import on_credit
from qapmodels.solvers.compiled.few_moves import FewMoves
from qapmodels.solvers.compiled.floor import FloorJob
from qapmodels.solvers.compiled.kernels.state import ABORT, YIELD
from qapmodels.solvers.compiled.outlook import Outlook
from qapmodels.solvers.compiled.pacing import PacedHeuristic
from qapmodels.solvers.compiled.strengthening import Strengthener
from qapmodels.solvers.compiled.symmetry import Symmetry, find_symmetries
from qapmodels.solvers.compiled.workspace import new_dominance
from qapmodels.solvers.parameters import parameters
from qapmodels.solvers.runtime.deadline import Deadline
from qapmodels.solvers.search.engine import Exploration, Recall, Setup
from qapmodels.solvers.search.nodes import Node

# In about nanoseconds. Longer dives share a new incumbent later; shorter ones cost Python time.
_DIVE_WORK_PER_SECOND = 5_000_000  # of a time limit, so that a search shows early how it fares

# A best-first search returns early and often, or it would be a depth-first one.
_BEST_FIRST_WORK = 5_000_000

_REQUESTS = {Recall.NONE: 0, Recall.SOON: YIELD, Recall.NOW: ABORT}


class CompiledEngine:
    """Any number of threads may explore at once."""

    def __init__(self, setup: Setup, threads: int, deadline: Deadline) -> None:
        kind = setup.bound
        self._setup = setup
        self._problem = KernelProblem.of(
            setup.root, kind.family, kind.charging, _usable_symmetries(setup, deadline)
        )
        self._heuristic = PacedHeuristic(setup, self._problem.request)
        self._work = (
            _BEST_FIRST_WORK
            if setup.options.strategy == "best-first"
            else parameters().auto.dive_work
        )
        self._work = int(min(self._work, _DIVE_WORK_PER_SECOND * (setup.time_limit or math.inf)))
        self._table_megabytes = setup.options.dominance_megabytes / threads
        self._strengthener = Strengthener(setup, threads, deadline) if setup.needs_lapack else None
        self._outlook, self._floor_job = Outlook(setup.time_limit), None
        if self._strengthener and setup.may_use_dnn and setup.time_limit:
            self._floor_job = FloorJob(setup, self._strengthener)
        self._few_moves = (
            FewMoves(setup.problem, self._problem.request) if setup.lists_moves else None
        )
        self._own = threading.local()

    def recall(self, urgency: Recall) -> None:
        self._problem.request[0] = _REQUESTS[urgency]

    def forget_dominance(self) -> None:
        if hasattr(self._own, "table"):
            self._own.table.entries.fill(0)

    def explore(self, node: Node, incumbent: float, budget: int) -> Exploration:
        setup = self._setup
        if setup.options.heuristic and (found := self._heuristic.take_turn()) is not None:
            # The node stays open, so that the orchestrator sees the assignment at once.
            return Exploration([node], found)

        if self._few_moves:
            return self._few_moves.explore(setup, node, incumbent) or self._diver().explore(
                node, incumbent, 1, 0
            )
        diver, is_hopeless = self._diver(), self._outlook.is_hopeless
        if job := self._floor_job:
            job.note(node)
            if is_hopeless and (raised := job.advance(diver, node, incumbent)):
                return raised
        diver.total_work = 0
        if self._strengthener and self._strengthener.wants(node):
            exploration = self._strengthener.explore(diver, node, incumbent, budget)
        else:
            exploration = diver.explore(node, incumbent, budget, self._work)
            if setup.adds_dnn:
                exploration = on_credit(exploration, node, node.credit - diver.total_work)
        self._outlook.note(node, exploration)
        is_thrifty = setup.adds_dnn and not is_hopeless
        self._heuristic.note_search(diver.total_work, incumbent, is_thrifty=is_thrifty)
        return exploration

    def _diver(self) -> Diver:
        setup, own = self._setup, self._own
        if not hasattr(own, "diver"):
            own.table = new_dominance(setup.root.size, setup.dominance, self._table_megabytes)
            own.diver = Diver(
                self._problem,
                setup.precision.margin,
                own.table,
                tracing=setup.tracing,
                collects=setup.collects,
                proving=setup.proving.integers if setup.proving else None,
            )
        diver: Diver = own.diver
        return diver


def _usable_symmetries(setup: Setup, deadline: Deadline) -> tuple[Symmetry, Symmetry] | None:
    if not setup.proving:
        return find_symmetries(setup.root, deadline)
    return (
        None if setup.proving.is_linear else find_symmetries(setup.proving.integer_root, deadline)
    )

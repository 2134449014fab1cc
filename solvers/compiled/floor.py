"""A bound that makes the gap at a time limit mean something."""

import math
import threading

import numpy as np

from qapmodels.solvers.bounds.dnn.lifting import Lifting
from qapmodels.solvers.bounds.dnn.rounds import DnnRounds
from qapmodels.solvers.bounds.dnn.warm_start import WarmStart
from qapmodels.solvers.compiled.diver import Diver
from qapmodels.solvers.compiled.kernels.state import ABORT
from qapmodels.solvers.compiled.reading import read_bound
from qapmodels.solvers.compiled.strengthening import Strengthener
from qapmodels.solvers.search.engine import Exploration, Setup
from qapmodels.solvers.search.nodes import Node

_WORTH_A_WITNESS = 5e-4


class FloorJob:
    """The root's DNN bound, taken to convergence a round at a time, by any free thread."""

    def __init__(self, setup: Setup, strengthener: Strengthener) -> None:
        self._setup, self._strengthener = setup, strengthener
        self._start: WarmStart | None = None
        self._rounds: DnnRounds | None = None
        self._reported = -math.inf
        self._turn = threading.Lock()

    def note(self, node: Node) -> None:
        """Keep the search's own iterate of the root, to go on from."""
        if len(node.placed) == 1:
            self._start = self._start or node.warm

    def advance(self, diver: Diver, node: Node, incumbent: float) -> Exploration | None:
        """Do a round in place of a node's exploration, if one is due."""
        is_done = self._rounds and self._rounds.has_converged
        if is_done or not (node.placed and self._turn.acquire(blocking=False)):
            return None
        try:
            rounds = self._rounds = self._rounds or self._begin()
            if not rounds.advance(lambda: diver.problem.request[0] == ABORT):
                return Exploration([node])
            # A witness takes up to a megabyte, so a proof gets one only for a real gain.
            gain = _WORTH_A_WITNESS * abs(rounds.value) * bool(self._setup.proving)
            if not (rounds.has_converged or rounds.value - gain > self._reported):
                return Exploration([node])
            reading, step = self._strengthener.witnessed(rounds, incumbent)
            self._reported = reading.value
            return Exploration([node], floor=reading.value, proof=step)
        finally:
            self._turn.release()

    def _begin(self) -> DnnRounds:
        lifting = Lifting(self._setup.root, self._strengthener.roles)
        start = self._start.iterate() if self._start else None
        fits = start is not None and np.array_equal(start.keys, lifting.keys)
        return DnnRounds(lifting, read_bound, start if fits else None)

"""Run each kernel once, which makes Numba compile it or read it from the cache."""

import gc
from contextlib import ExitStack
from typing import Any

import numpy as np
from numba.core import event

from qapmodels.basics.notices import waiting
from qapmodels.problem import Problem
from qapmodels.solvers.bounds.picard_queyranne.charging import Charging
from qapmodels.solvers.engines.compiled.diver import Diver, KernelProblem
from qapmodels.solvers.heuristics.budget import CountedBudget
from qapmodels.solvers.heuristics.landscape import Landscape
from qapmodels.solvers.heuristics.walker import Walker
from qapmodels.solvers.kernels.cache import cache_folder
from qapmodels.solvers.proving.integers import IntegerProblem
from qapmodels.solvers.search.nodes import Node


def warm_up(name: str) -> None:
    """Run a kernel on a problem of size 1. Every problem has the same types."""
    problem = Problem.from_matrices([[0]], [[0]])
    root = problem.root
    with ExitStack() as stack:
        stack.enter_context(event.install_listener("numba:compile", _Announcer(name, stack)))
        if name == "heuristic":
            walker = Walker(Landscape(root), np.random.default_rng(0), np.zeros(1, dtype=np.int64))
            budget = CountedBudget(1)
            walker.tabu(walker.anneal(root.facilities, 1, 0.5, budget), 1, budget)
        elif name == "dnn":
            from qapmodels.solvers.bounds.dnn.compiled_bound import load_dnn

            load_dnn(root)
        elif name == "moves":
            from qapmodels.solvers.engines.compiled.move_enumeration import MoveEnumeration

            few = MoveEnumeration(problem.constrained(current=[0]), np.zeros(1, dtype=np.int64))
            list(few.layouts(Node((), 0.0), lambda: 0.0))
        elif name == "proof":
            shared = KernelProblem.of(root, "lap", Charging.FULL)
            Diver(shared, integers=IntegerProblem.of(problem)).explore(Node((), 0.0), np.inf, 1, 0)
        else:
            Diver(KernelProblem.of(root, name, Charging.FULL)).explore(Node((), 0.0), np.inf, 1, 0)


class _Announcer(event.Listener):  # type: ignore[misc]
    """Says once that there was nothing in the cache."""

    def __init__(self, name: str, stack: ExitStack) -> None:
        self._name, self._stack, self._announced = name, stack, False

    def on_start(self, _: Any) -> None:
        if not self._announced:
            self._announced = True
            again = "once" if cache_folder() else "in every run, since no folder is writable"
            self._stack.enter_context(waiting(f"compiling the {self._name} kernel, {again}"))
            if gc.isenabled():  # Numba makes millions of objects, and collections free few
                gc.disable()
                self._stack.callback(gc.enable)

    def on_end(self, _: Any) -> None:
        pass

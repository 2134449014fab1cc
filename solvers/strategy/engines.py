"""From a plan to the engine that carries it out. Pyomo and Numba are imported only here, on use."""

from collections.abc import Collection
from importlib import import_module

from qapmodels.solvers.engines.compiled.loading import load_kernels
from qapmodels.solvers.runtime.deadline import Deadline
from qapmodels.solvers.search.engine import Engine
from qapmodels.solvers.search.plan import SearchPlan

_CLASSES = {
    "compiled": ("qapmodels.solvers.strategy.compiled_search", "CompiledSearch"),
    "pyomo": ("qapmodels.solvers.engines.pyomo", "PyomoEngine"),
}


def load_engine(engine: str, kernels: Collection[str]) -> None:
    """Import or compile the code that a run uses, so that its clock need not count that."""
    load_kernels(kernels)
    if engine == "pyomo":
        import_module("qapmodels.solvers.backends.highs_lp")
    import_module(_CLASSES[engine][0])


def new_engine(plan: SearchPlan, threads: int, deadline: Deadline) -> Engine:
    load_engine(plan.engine, plan.kernels)
    module, name = _CLASSES[plan.engine]
    engine: Engine = getattr(import_module(module), name)(plan, threads, deadline)
    return engine

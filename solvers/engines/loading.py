"""The engines by name, and a bound or its cost tables as either of them computes it."""

import os
from pkgutil import resolve_name

from qapmodels.basics.errors import require_choice
from qapmodels.problem import Problem
from qapmodels.solvers.bounds.picard_queyranne.charging import CostTables
from qapmodels.solvers.bounds.protocol import Bound
from qapmodels.solvers.bounds.registry import BoundChoice, find_bound

ENGINES = ("compiled", "pyomo")

# They are imported on first use, since Pyomo and Numba each take half a second.
_COST_TABLES = {
    "compiled": "qapmodels.solvers.engines.compiled.root_bounds:CompiledCostTables",
    "pyomo": "qapmodels.solvers.bounds.picard_queyranne.cost_tables:ModelCostTables",
}


def available_engines() -> tuple[str, ...]:
    """Return the engines that can run, the default first."""
    return ENGINES if os.environ.get("NUMBA_DISABLE_JIT", "0") in ("", "0") else ("pyomo",)


def load_cost_tables(choice: BoundChoice, engine: str = "pyomo") -> CostTables:
    """Return what computes a bound's cost tables on the given engine."""
    require_choice("engine", engine, ENGINES)
    kind = find_bound(choice)
    if engine == "compiled":
        from qapmodels.solvers.engines.compiled.loading import load_kernel

        load_kernel("tdtsp" if kind.has_network else "lap")
    tables: CostTables = resolve_name(_COST_TABLES[engine])(kind.charging)
    return tables


def load_bound(choice: BoundChoice, engine: str = "pyomo", problem: Problem | None = None) -> Bound:
    """Return a bound, with its cost tables from the given engine.

    One that relaxes a model of the whole problem needs that ``problem``.
    """
    kind = find_bound(choice)
    whole = [problem] if kind.whole_model else []
    tables = [load_cost_tables(kind, engine)] if kind.uses_cost_tables else []
    make = resolve_name(f"qapmodels.solvers.bounds.{kind.definition}")
    bound: Bound = make(*tables, *kind.arguments, *whole)
    return bound

"""The MILP solvers: HiGHS, which comes with the package, and one adapter per outside family."""

import re
from importlib import import_module
from typing import cast

from qapmodels.solvers.backends.protocol import Adapter, Backend

FAMILIES = ("gurobi", "cplex", "xpress", "scip", "cbc", "glpk")
"""Each has a module of its name, which follows the protocol `Adapter`."""

# Further adapters, for when a family's first one finds nothing installed.
_FALLBACKS = {"scip": ("scip_program",)}


def find_backend(name: str) -> Backend:
    """Return an installed solver, by a family's name or by any of Pyomo's names for it."""
    words = re.split("[_-]", name.lower())
    if "highs" in words:
        from qapmodels.solvers.backends.highs import HighsBackend

        return HighsBackend()

    from qapmodels.solvers.backends.through_file import ThroughFile
    from qapmodels.solvers.backends.through_pyomo import ThroughPyomo

    for family in set(FAMILIES).intersection(words):
        for module in (family, *_FALLBACKS.get(family, ())):
            adapter = cast(Adapter, import_module(f"{__name__}.{module}"))
            if version := adapter.version():
                return ThroughFile(family, version, adapter)
        return ThroughPyomo.find(family)  # its program may be there without its Python package
    return ThroughPyomo.find(name)

"""Exact Quadratic Assignment solvers, on models that you can read, export and check.

The names below, and those of `qapmodels.plots`, are the public interface. Other
submodules may change between releases.
"""

from importlib import import_module as _import_module
from pathlib import Path as _Path
from typing import TYPE_CHECKING as _TYPE_CHECKING

# In a clone without symbolic links, as on Windows, solvers/ and data/ are only beside this folder.
if not _Path(__file__).with_name("solvers").is_dir():
    __path__.append(str(_Path(__file__).parents[1]))

from qapmodels.basics.errors import InputError, SolverError
from qapmodels.io import read, read_solution, read_tables, write, write_solution
from qapmodels.io.evaluation import broken_rules, evaluate
from qapmodels.io.tables.options import TableOptions
from qapmodels.problem import Problem
from qapmodels.problem.generators import generate
from qapmodels.problem.inputs.layouts import corridors, grid, routings
from qapmodels.problem.special_cases import linear_assignment, linear_ordering, ranking, tdtsp, tsp
from qapmodels.problem.square.subproblem import Subproblem
from qapmodels.solvers.engines.compiled.precompile import precompile
from qapmodels.solvers.estimate import Estimate, estimate
from qapmodels.solvers.intake.own_milp import OwnMilp
from qapmodels.solvers.proving.verification import Verification, verify
from qapmodels.solvers.results.result import Result
from qapmodels.solvers.root_bounds import RootBound
from qapmodels.solvers.search.nodes import NodeReport
from qapmodels.solvers.search.options import SearchOptions
from qapmodels.solvers.solve import solve
from qapmodels.studies.bounds import Bounds, bounds
from qapmodels.studies.building import build_model
from qapmodels.studies.building.nodes import node_problem
from qapmodels.studies.building.tables import ReportTables, cost_tables, phase_network
from qapmodels.studies.comparison import compare
from qapmodels.studies.comparison.results import Comparison
from qapmodels.studies.comparison.row import Row
from qapmodels.studies.export import export
from qapmodels.studies.qaplib import QaplibEntry, qaplib
from qapmodels.studies.validation import validate
from qapmodels.studies.validation.checked_node import CheckedNode
from qapmodels.studies.validation.checks import Check, Validation
from qapmodels.views.lesson.explain import explain
from qapmodels.views.notebook import add_displays as _add_displays
from qapmodels.views.overview import Overview
from qapmodels.views.show import show

__version__ = "0.2.0"

_add_displays()

if _TYPE_CHECKING:
    from qapmodels import plots as plots
else:

    def __getattr__(name: str) -> object:
        """Import `plots` when it is first used, since matplotlib is slow to load."""
        if name == "plots":
            return _import_module("qapmodels.plots")
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


__all__ = [
    "Bounds",
    "Check",
    "CheckedNode",
    "Comparison",
    "Estimate",
    "InputError",
    "NodeReport",
    "Overview",
    "OwnMilp",
    "Problem",
    "QaplibEntry",
    "ReportTables",
    "Result",
    "RootBound",
    "Row",
    "SearchOptions",
    "SolverError",
    "Subproblem",
    "TableOptions",
    "Validation",
    "Verification",
    "bounds",
    "broken_rules",
    "build_model",
    "compare",
    "corridors",
    "cost_tables",
    "estimate",
    "evaluate",
    "explain",
    "export",
    "generate",
    "grid",
    "linear_assignment",
    "linear_ordering",
    "node_problem",
    "phase_network",
    "precompile",
    "qaplib",
    "ranking",
    "read",
    "read_solution",
    "read_tables",
    "routings",
    "show",
    "solve",
    "tdtsp",
    "tsp",
    "validate",
    "verify",
    "write",
    "write_solution",
]

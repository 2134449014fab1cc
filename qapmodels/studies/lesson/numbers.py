"""Every number of a worked lesson, from the Pyomo models."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import product

import networkx as nx
import numpy as np

from qapmodels.basics.arrays import Floats, Indices, Mask
from qapmodels.basics.digits import brief
from qapmodels.basics.errors import InputError
from qapmodels.models.catalogue import DEFAULT_MILP, MILPS
from qapmodels.problem import Problem
from qapmodels.solvers.backends.highs import Solver
from qapmodels.solvers.bounds.picard_queyranne.assignment_solver import LapSolution, solve_lap
from qapmodels.solvers.bounds.picard_queyranne.charging import InnerProblem
from qapmodels.solvers.bounds.picard_queyranne.cost_tables import ModelCostTables
from qapmodels.solvers.bounds.picard_queyranne.network import build_network
from qapmodels.solvers.bounds.picard_queyranne.penalties import (
    dual_penalties,
    subgradient_penalties,
)
from qapmodels.solvers.bounds.picard_queyranne.tdtsp_model import build_exact_tdtsp
from qapmodels.solvers.bounds.protocol import PenaltyStep, Request
from qapmodels.solvers.bounds.registry import BOUNDS
from qapmodels.solvers.results.feasibility import explain_infeasibility
from qapmodels.solvers.results.result import Result
from qapmodels.solvers.runtime.deadline import Deadline
from qapmodels.solvers.search.nodes import NodeReport
from qapmodels.solvers.solve import solve
from qapmodels.studies.lesson.relaxations import MilpPart, lp_text, milp_part, why_left_out

LARGEST_LESSON = 8

_SHOWN_STEPS = 30
_MOST_NODES = 500


@dataclass(frozen=True, eq=False)
class Cell:
    """A table entry's inner problem, and which of its costs the optimum takes."""

    problem: InnerProblem
    chosen: Mask


@dataclass(frozen=True, eq=False)
class LapPart:
    table: Floats
    cells: dict[tuple[int, int], Cell]
    outer: LapSolution
    value: float
    lp_text: str


@dataclass(frozen=True, eq=False)
class NetworkPart:
    """``steps`` are the first subgradient steps, and last the best penalties, from the duals."""

    arcs: Floats
    last: Floats
    network: nx.DiGraph
    steps: list[PenaltyStep]
    exact: float
    lp_text: str


@dataclass(frozen=True, eq=False)
class TreePart:
    result: Result
    reports: list[NodeReport]


@dataclass(frozen=True, eq=False)
class Lesson:
    """All values are those of the minimization ``problem.root``.

    ``left_out`` says of each formulation that is not in ``milps`` why.
    """

    problem: Problem
    optimum: float
    best: Indices
    laps: dict[str, LapPart]
    networks: dict[str, NetworkPart]
    trees: dict[str, TreePart]
    milps: dict[str, MilpPart]
    left_out: dict[str, str]

    @cached_property
    def table_noise(self) -> float:
        return table_noise_of(self.problem)

    @cached_property
    def number(self) -> Callable[[float], str]:
        """Writes a value for a table, with what only rounding has left shown as 0."""
        return partial(brief, noise=self.table_noise)

    def bounds(self) -> dict[str, float]:
        """Return every bound by a descriptive name, from the weakest up."""
        values = {name: part.value for name, part in self.laps.items()}
        for name, network in self.networks.items():
            values[f"{name}, no penalties"] = network.steps[0].value
            values[f"{name}, best penalties"] = network.steps[-1].value
            values[f"{name}, shortest permutation"] = network.exact
        values |= {f"{name} relaxation": part.value for name, part in self.milps.items()}
        return dict(sorted(values.items(), key=lambda entry: float(f"{entry[1]:.8g}")))


def table_noise_of(problem: Problem) -> float:
    """Return the largest value that a table shows as 0."""
    return 1e-9 * problem.root.magnitude()


def check_teachable(problem: Problem) -> None:
    if (size := len(problem.padded_locations)) > LARGEST_LESSON:
        raise InputError(
            f"a lesson shows every table, so it takes at most {LARGEST_LESSON} locations, and this "
            f"problem has {size}: use compare for its bounds and formulations"
        )
    if not problem.root.feasible:
        raise InputError(f"there is no assignment to explain: {explain_infeasibility(problem)}")


def work_out(problem: Problem) -> Lesson:
    """Run the report's four methods and every MILP's relaxation on a small problem."""
    check_teachable(problem)
    exact = _finished(solve(problem, milp=DEFAULT_MILP))
    assert exact.objective is not None
    assert exact.assignment is not None
    optimum = problem.sign * exact.objective
    laps = {name: _lap_part(problem, name) for name in ("lap", "ilap")}
    networks = {
        name: _network_part(problem, name, optimum) for name in ("tdtsp", "tdtsp-triangular")
    }
    trees = {name: _tree_part(problem, name) for name in (*laps, *networks)}
    left_out = {name: reason for name in MILPS if (reason := why_left_out(problem, name))}
    milps = {name: milp_part(problem, name) for name in MILPS if name not in left_out}
    return Lesson(problem, optimum, exact.assignment, laps, networks, trees, milps, left_out)


def _finished(result: Result) -> Result:
    if result.stop_reason == "interrupted":
        raise KeyboardInterrupt
    return result


def _lap_part(problem: Problem, bound: str) -> LapPart:
    root, charging, cells = problem.root, BOUNDS[bound].charging, {}
    for i, p in product(range(root.size), repeat=2):
        inner = charging.inner_problem(root, i, p)
        chosen = np.ones(inner.costs.shape, dtype=np.bool_)
        if chosen.size:
            chosen = solve_lap(inner.costs, chosen, Deadline()).chosen
        cells[i, p] = Cell(inner, chosen)
    table = ModelCostTables(charging).placements(root, Deadline())
    outer = solve_lap(table, root.allowed, Deadline())
    return LapPart(table, cells, outer, root.constant + outer.value, lp_text(problem, bound))


def _network_part(problem: Problem, bound: str, optimum: float) -> NetworkPart:
    arcs, last = ModelCostTables(BOUNDS[bound].charging).arcs(problem.root, Deadline())
    network = build_network(problem.root, arcs, last)
    steps = subgradient_penalties(network, optimum, Request())[:_SHOWN_STEPS]
    exact = Solver(build_exact_tdtsp(network)).optimum(Deadline())
    steps += dual_penalties(network, Deadline())
    return NetworkPart(arcs, last, network, steps, exact, lp_text(problem, bound, relax=True))


def _tree_part(problem: Problem, bound: str) -> TreePart:
    reports: list[NodeReport] = []
    result = solve(
        problem, bound=bound, engine="pyomo", node_limit=_MOST_NODES, callback=reports.append
    )
    return TreePart(_finished(result), [report.signed(problem.sign) for report in reports])

"""All that an engine is made from."""

from dataclasses import dataclass, field

from qapmodels.basics.arrays import Indices
from qapmodels.problem import Problem
from qapmodels.problem.square.precision import Precision
from qapmodels.problem.square.subproblem import Subproblem
from qapmodels.solvers.bounds.picard_queyranne.dominance import Shape
from qapmodels.solvers.bounds.registry import BoundKind
from qapmodels.solvers.parameters import Parameters, parameters
from qapmodels.solvers.proving.settings import ProofSettings
from qapmodels.solvers.search.options import SearchOptions


@dataclass(frozen=True, eq=False)
class SearchPlan:
    """How each node is to be bounded. A cluster's workers get a copy.

    Attributes
    ----------
    root
        The subproblem of the node without placements.
    dominance
        The root's shape if the dominance test is on, and else none.
    adds_dnn
        Whether nodes near the root get the DNN bound on top of their own, where that pays.
    enumerates_moves
        Whether to try all layouts below a node, once a limit on moves leaves few.
    start
        A complete assignment for the heuristic to start from.
    tracing
        Whether anyone reads the reports.
    best
        How many assignments are sought, if they are to be listed.
    """

    problem: Problem
    root: Subproblem
    engine: str
    bound: BoundKind
    dominance: Shape
    options: SearchOptions
    adds_dnn: bool = False
    enumerates_moves: bool = False
    seed: int = 0
    start: Indices | None = None
    time_limit: float | None = None
    tracing: bool = False
    proof: ProofSettings | None = None
    best: int | None = None
    parameters: Parameters = field(default_factory=parameters)

    @property
    def collects(self) -> bool:
        """Whether each assignment below the cost to beat is wanted, so that none lowers it."""
        return self.best is not None

    @property
    def precision(self) -> Precision:
        return self.proof.integers.precision if self.proof else self.problem.precision

    @property
    def uses_dnn(self) -> bool:
        return self.bound.solves_dnn or self.adds_dnn

    @property
    def kernels(self) -> set[str]:
        """What must be compiled for this search."""
        if self.engine == "pyomo":
            return set()
        kernels = {"proof"} if self.proof else set(self.bound.kernels)
        if self.uses_dnn:
            kernels.add("dnn")
        if self.options.heuristic:
            kernels.add("heuristic")
        if self.enumerates_moves:
            kernels.add("moves")
        return kernels

    @property
    def name(self) -> str:
        """What a result calls the method."""
        if self.adds_dnn:
            return f"{self.bound.name}+dnn"
        return f"{self.bound.name}+enumeration" if self.enumerates_moves else self.bound.name

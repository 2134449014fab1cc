"""Any model of a problem, in the user's hands: as Pyomo, as a network, or as arrays."""

from qapmodels.io import ProblemLike, as_problem
from qapmodels.models.catalogue import DEFAULT_MILP
from qapmodels.models.expressions import Model
from qapmodels.problem import Key
from qapmodels.solvers.intake.own_milp import MilpChoice
from qapmodels.studies.building.kinds import ModelOptions, find_kind
from qapmodels.studies.building.penalties import GivenPenalties


def build_model(
    problem: ProblemLike,
    name: MilpChoice = DEFAULT_MILP,
    *,
    relax: bool = False,
    penalties: GivenPenalties | None = None,
    at: tuple[Key, Key] | None = None,
    successor: Key | None = None,
    penalty: float | None = None,
) -> Model:
    """Return any model that `export` writes, as an ordinary Pyomo ``ConcreteModel``.

    Parameters
    ----------
    problem
        A problem, or the path of an instance. For a node of a search, see `node_problem`.
    name
        A MILP, by its name or as a builder of your own; "quadratic" or "qubo"; a bound, for the
        LP whose optimum is that bound, such as the outer LAP of "lap" or "ilap"; "tdtsp" or
        "tdtsp-triangular", for the exact time-dependent TSP on the phase network; or "inner-lap"
        or "inner-ilap", for the problem behind one entry of a cost table.
    relax
        Whether to drop integrality. For a TDTSP, this gives its bound at the best penalties.
    penalties
        For a TDTSP: build its shortest-path LP, with these penalties by facility name or index,
        and 0 for the others. They stay mutable, as ``model.penalty[index]``.
    at
        For an inner problem: the facility and the location of its table entry.
    successor
        With ``at``, for an arc of the network: the facility at the next location.
    penalty
        For "qubo": what a broken constraint costs. The default is provably enough.

    Returns
    -------
    pyomo.environ.ConcreteModel
        Its objective is in the problem's own sense, and includes any constant. ``model.x[i,p]`` is
        1 if facility ``i`` takes location ``p``, both counted from 0; a TDTSP has ``model.flow``
        instead. Dummy facilities, numbered last, fill any spare locations.

    Examples
    --------
    >>> import pyomo.environ as pyo
    >>> import qapmodels as qm
    >>> model = qm.build_model("data/clinic.json", "lap")
    >>> _ = pyo.SolverFactory("highs").solve(model)
    >>> round(pyo.value(model.total_cost))
    2973
    """
    problem, kind = as_problem(problem), find_kind(name)
    options = ModelOptions(relax, penalties, at, successor, penalty)
    kind.check(problem, options)
    return kind.build(problem, options)

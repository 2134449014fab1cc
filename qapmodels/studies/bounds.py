"""Bounds on a whole problem, side by side."""

from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import TYPE_CHECKING

from qapmodels.basics.errors import InputError, require_choice
from qapmodels.basics.frames import data_frame
from qapmodels.io import ProblemLike, as_problem
from qapmodels.problem import Problem
from qapmodels.problem.square.subproblem import Subproblem
from qapmodels.solvers.bounds.registry import (
    BOUNDS,
    LAP,
    RLT1,
    BoundChoice,
    BoundKind,
    default_bounds,
    find_bounds,
)
from qapmodels.solvers.engines.loading import available_engines
from qapmodels.solvers.kernels.cache import is_compiled
from qapmodels.solvers.results.status import relative_gap
from qapmodels.solvers.root_bounds import RootBound, root_bound
from qapmodels.solvers.runtime.deadline import TimeUpError
from qapmodels.solvers.search.options import PENALTIES, SearchOptions
from qapmodels.solvers.solve import solve
from qapmodels.solvers.strategy.auto import engine_for
from qapmodels.studies.building.penalties import GivenPenalties, penalties_by_index
from qapmodels.studies.building.tables import NETWORKS
from qapmodels.studies.validation.enumeration import enumerated_optimum, is_enumerable

if TYPE_CHECKING:
    from pandas import DataFrame

# An optimum is quick to find if a search of up to this size proves it in this time.
_LARGEST_QUICK, _QUICK_SECONDS = 25, 1.5


class Bounds(dict[str, RootBound]):
    """Each bound by its name. It is a dictionary that also displays as a table in a notebook.

    Attributes
    ----------
    problem
        The problem that was bounded.
    optimum
        The optimum, if it is quick to find, and else None. It is sought when it is first read,
        for a second or two at most.
    """

    def __init__(self, problem: Problem, bounds: Mapping[str, RootBound]) -> None:
        super().__init__(bounds)
        self.problem = problem

    @cached_property
    def optimum(self) -> float | None:
        return _quick_optimum(self.problem)

    @property
    def gaps(self) -> dict[str, float | None]:
        """How far each bound is from the optimum, as a share of it. None without an optimum."""
        optimum = self.optimum
        if optimum is None:
            return dict.fromkeys(self)
        gaps: dict[str, float | None] = {}
        for name, bound in self.items():
            is_exact = abs(optimum - bound.value) <= self.problem.precision.tolerance
            gaps[name] = 0.0 if is_exact else relative_gap(optimum, bound.value)
        return gaps

    def to_dict(self) -> dict[str, object]:
        """Return the document that ``bounds --json`` prints."""
        gaps = self.gaps
        entries = {name: b.to_dict(self.problem) | {"gap": gaps[name]} for name, b in self.items()}
        return {"bounds": entries, "optimum": self.optimum}

    def to_dataframe(self) -> "DataFrame":
        """Return a pandas DataFrame with a row per bound."""
        gaps, columns = self.gaps, ("bound", "value", "gap", "seconds", "engine")
        rows = ((name, b.value, gaps[name], b.seconds, b.engine) for name, b in self.items())
        return data_frame((dict(zip(columns, row, strict=True)) for row in rows), columns)


def bounds(
    problem: ProblemLike,
    names: BoundChoice | Iterable[BoundChoice] | None = None,
    *,
    engine: str | None = None,
    penalties: str | GivenPenalties | None = None,
) -> Bounds:
    """Compute bounds on the whole problem, with the locations in its own order.

    Parameters
    ----------
    problem
        A problem, or the path of an instance. For a node of a search, see `node_problem`.
    names
        One bound or several, as `solve` takes them. The default is all that suit the size.
    engine
        "compiled" or "pyomo". The default is that of `solve`.
    penalties
        For the TDTSP bounds. "duals" gives the best penalties. "subgradient" approaches them in
        steps, and is the default past 32 facilities. Or give your own, by facility name or index,
        with 0 for the others.

    Returns
    -------
    Bounds
        A dictionary from each bound's name to its `RootBound`.

    Examples
    --------
    >>> import qapmodels as qm
    >>> found = qm.bounds(qm.generate("example"), ["lap", "tdtsp"], penalties={"3": 0.5})
    >>> found["lap"].value, found["tdtsp"].value, found.optimum
    (13.0, 16.0, 17.0)
    """
    problem = as_problem(problem)
    root = problem.root
    kinds = find_bounds(names or _suitable(root, engine), root)
    if penalties is None or isinstance(penalties, str):
        require_choice("kind of penalties", penalties or "duals", PENALTIES)
    elif any(kind.has_network for kind in kinds):
        penalties = penalties_by_index(problem, penalties)
    else:
        raise InputError(f"penalties by facility are for {' and '.join(NETWORKS)} only")
    found = {}
    try:
        for kind in kinds:
            found[kind.name] = root_bound(problem, kind, engine_for(root, kind, engine), penalties)
    except TimeUpError:
        raise KeyboardInterrupt from None
    return Bounds(problem, found)


def _suitable(root: Subproblem, engine: str | None) -> list[BoundKind]:
    """Return the bounds of a default search, and the quick ones that are only good at the root."""
    quick = [kind for kind in BOUNDS.values() if kind.is_quick_at_root and kind.applies_to(root)]
    return [*default_bounds(root, engine_for(root, LAP, engine)), *quick]


def _quick_optimum(problem: Problem) -> float | None:
    """Enumerate, or else search briefly with the kernels that need no compilation."""
    if is_enumerable(problem):
        return enumerated_optimum(problem)
    ready = [kind for kind in (RLT1, LAP) if all(map(is_compiled, kind.kernels))]
    if problem.root.size > _LARGEST_QUICK or not ready or "compiled" not in available_engines():
        return None
    options = SearchOptions(heuristic=is_compiled("heuristic"))
    result = solve(problem, bound=ready[0], time_limit=_QUICK_SECONDS, options=options)
    if result.stop_reason == "interrupted":
        raise KeyboardInterrupt
    return result.objective if result.status == "optimal" else None

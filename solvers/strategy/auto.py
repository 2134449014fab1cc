"""What `auto` makes of a problem before the search. `cost_model` then decides node by node."""

from qapmodels.basics.errors import require_choice
from qapmodels.problem import Problem
from qapmodels.problem.square.costs import KoopmansBeckmann
from qapmodels.problem.square.subproblem import Subproblem
from qapmodels.problem.structure.moves import count_layouts
from qapmodels.problem.structure.parts import split_flows
from qapmodels.solvers.bounds.dnn.lifting import count_cells
from qapmodels.solvers.bounds.picard_queyranne.dominance import Shape, find_structure
from qapmodels.solvers.bounds.registry import DNN, LAP, RLT1, TDTSP, BoundKind
from qapmodels.solvers.bounds.spectral.linearization import by_ranking
from qapmodels.solvers.engines.loading import ENGINES, available_engines
from qapmodels.solvers.kernels.cache import is_compiled
from qapmodels.solvers.parameters import parameters
from qapmodels.solvers.search.options import SearchOptions


def engine_for(root: Subproblem, kind: BoundKind, chosen: str | None = None) -> str:
    """Return the chosen engine, or the compiled one, unless the other is done before it compiles.

    A bound without a kernel runs on the pyomo engine, whatever is chosen for the others.
    """
    require_choice("engine", chosen or ENGINES[0], ENGINES)
    if not kind.has_kernel:
        return "pyomo"
    if chosen:
        return chosen
    is_small = root.size <= parameters().auto.largest_without_compiling
    if is_small and not all(map(is_compiled, kind.kernels)):
        return "pyomo"
    return available_engines()[0]


def choose_engine(
    root: Subproblem, kind: BoundKind | None, chosen: str | None, options: SearchOptions
) -> str:
    """Return the engine of a search: the one that an option needs, the user's, or the default."""
    if options.penalties == "duals":
        return "pyomo"
    return engine_for(root, kind or choose_bound(root, "compiled"), chosen)


def choose_bound(root: Subproblem, engine: str) -> BoundKind:
    """Return the bound that every node gets."""
    auto = parameters().auto
    if _has_an_exact_network(root):
        return TDTSP
    partners = min(int(links.sum()) for links in root.costs.linked()) / root.size
    if engine == "pyomo" or partners <= auto.most_partners_for_lap:
        return LAP
    if root.size <= auto.largest_for_rlt1 or (RLT1.applies_to(root) and is_narrow(root)):
        return RLT1
    return LAP


def _has_an_exact_network(root: Subproblem) -> bool:
    if not (root.costs.count_nonzero() and TDTSP.applies_to(root)):
        return False
    return find_structure(root).shape in (Shape.CHAIN, Shape.RING)


def is_narrow(root: Subproblem) -> bool:
    """Tell whether the Gilmore-Lawler bound is close to the mean cost, and so to the optimum."""
    if not (isinstance(root.costs, KoopmansBeckmann) and root.feasible):
        return False
    size = root.size
    mean = root.linear.sum() / size + root.flow.sum() * root.distance.sum() / (size * (size - 1))
    gap = root.constant + mean - by_ranking(root).value
    return bool(gap <= parameters().auto.narrow_gap * abs(mean))


def fits_dnn(root: Subproblem, bound: BoundKind) -> bool:
    """Tell whether the DNN bound can be added to another. An exact network leaves it no gain."""
    if bound.has_network:
        return False
    if DNN.applies_to(root):
        return True
    if root.size > parameters().auto.largest_aggregated:
        return False
    return isinstance(root.costs, KoopmansBeckmann) and count_cells(root) <= DNN.largest**2


def gains_by_dnn(root: Subproblem, bound: BoundKind, *, is_proving: bool) -> bool:
    """Tell whether the DNN bound is worth trying at nodes, and not only for the gap at a limit.

    Beside a cheap bound it is, if the flows seem sparse only for their many spare locations.
    """
    least_size = parameters().auto.least_size_for_dnn
    if is_proving:
        least_size -= 1
    return root.size >= least_size and (bound.is_dual_ascent or is_mostly_aggregated(root))


def is_mostly_aggregated(root: Subproblem) -> bool:
    """Tell whether identical facilities leave the DNN bound few cells."""
    return count_cells(root) <= parameters().auto.mostly_aggregated * root.size**2


def choose_parts(root: Subproblem) -> tuple[float, list[Problem]]:
    """Return what `split_flows` does, at the sizes where it pays."""
    auto = parameters().auto
    if auto.largest_unsplit < root.size <= auto.largest_aggregated and root.feasible:
        return split_flows(root)
    return 0.0, []


def has_few_layouts(problem: Problem) -> bool:
    """Tell whether to try all that a limit on moves leaves. No bound prunes much of that."""
    rules, root = problem.root.rules, problem.root
    is_tight = rules is not None and rules.moves.any() and 2 * rules.spare_moves <= root.size
    return bool(is_tight and count_layouts(problem, root) <= parameters().auto.most_layouts)

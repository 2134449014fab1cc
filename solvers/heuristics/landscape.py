"""A problem as the heuristic sees it."""

from functools import cached_property
from typing import NamedTuple, TypeVar

import numpy as np

from qapmodels.basics.arrays import Floats, Indices, Mask, Singles, off_diagonal
from qapmodels.problem.square.costs import KoopmansBeckmann
from qapmodels.problem.square.subproblem import Subproblem
from qapmodels.problem.structure.symmetry import coloured_graphs
from qapmodels.solvers.kernels.allocation import new_rules, padded
from qapmodels.solvers.kernels.bounds.sweeps import DEAD
from qapmodels.solvers.kernels.heuristics.swaps import Terms
from qapmodels.solvers.parameters import parameters

Side = TypeVar("Side")


class Prices(NamedTuple):
    """The work of a trial, of a swap, and of a tabu iteration. It is counted, so runs repeat."""

    trial: int
    swap: int
    iteration: int


class Landscape:
    """What all threads share. A *layout* gives the facility at each location.

    Unless there are rules, the two sides change roles if that makes the flows the sparser matrix.
    """

    def __init__(self, root: Subproblem) -> None:
        self.root, self.size = root, root.size
        self.has_table = root.size <= parameters().walks.largest_with_table
        self.matrices: tuple[Floats, ...] = ()
        self._transposed = False
        if isinstance(root.costs, KoopmansBeckmann):
            is_sparser = np.count_nonzero(root.distance) < np.count_nonzero(root.flow)
            self._transposed = bool(is_sparser) and root.rules is None
            self.matrices = self._oriented(root.flow, root.distance)
        self.allowed: Mask = root.allowed.T if self._transposed else root.allowed
        self.kinds = np.tile(np.arange(root.size), (2, 1))
        if self.has_table and self.matrices:
            self._graphs = self._oriented(*coloured_graphs(root))
            self.kinds = np.array([graph.classes for graph in self._graphs])
        self.terms = self._terms()

    def _oriented(self, first: Side, second: Side) -> tuple[Side, Side]:
        return (second, first) if self._transposed else (first, second)

    def permutation(self, layout: Indices) -> Indices:
        """Translate between a layout and a permutation of the root's rows, in either direction."""
        return layout if self._transposed else np.argsort(layout)

    def cost(self, layout: Indices) -> float:
        return self.root.cost(self.permutation(layout))

    @cached_property
    def symmetries(self) -> Indices:
        """Symmetries of the locations, as rows, with the identity first."""
        found = self._graphs[1].generators if self.has_table and self.matrices else ()
        return np.array([np.arange(self.size), *found])

    @cached_property
    def prices(self) -> Prices:
        size, layers = self.size, len(self.terms.flows) or 4
        partners = len(self.terms.partners) / size if self.matrices else size
        swap = int(layers * (min(size, 2 * partners + 2) * padded(size) / 12 + 2 * size)) + 10
        iteration = swap + int((layers / 12 if self.matrices else 3) * size**2) + 8 * size + 50
        if self.has_table:
            return Prices(8, swap, iteration)
        return Prices(int(30 + 3 * layers * partners), 10, iteration)

    def repaired(self, layout: Indices) -> Indices:
        """Return the allowed layout that differs from a given one in the fewest places."""
        if self.allowed[layout, np.arange(self.size)].all():
            return layout
        from scipy.optimize import linear_sum_assignment

        moves = np.where(self.allowed.T, np.arange(self.size) != layout[:, None], np.inf)
        nearest: Indices = linear_sum_assignment(moves)[1]
        return nearest

    def _terms(self) -> Terms:
        size, linear = self.size, self.root.linear.T if self._transposed else self.root.linear
        flows = distances = np.zeros((0, size, size), dtype=np.float32)
        joint, near = np.zeros((0, 0, 0, 0), dtype=np.float32), np.zeros((size, 0), dtype=np.int64)
        if self.matrices:
            flows, distances, unit = _layers(*self.matrices)
            count = min(parameters().walks.neighbours, size - 1)
            far = distances[0] + np.diag(np.full(size, np.inf, dtype=np.float32))
            near = np.argpartition(far, count, axis=1)[:, :count]
        else:
            joint, unit = _joint_costs(self.root.quadratic)
        if linear.any() or not self.allowed.all():
            least = linear.min(axis=1, keepdims=True, where=self.allowed, initial=np.inf)
            linear = np.where(self.allowed, np.minimum((linear - least) / unit, 1e20), DEAD)
        else:
            linear = linear[:0]
        i, j = np.nonzero(flows.any(axis=0))
        starts = np.searchsorted(i, np.arange(size + 1))
        return Terms(
            flows=_in_vectors(flows),
            distances=_in_vectors(distances),
            joint=joint,
            linear=_in_vectors(linear),
            kinds=self.kinds.astype(np.uint32),
            starts=starts.astype(np.uint32),
            partners=j.astype(np.uint32),
            weights=np.ascontiguousarray(flows[:, i, j]),
            near=near.astype(np.uint32),
            rules=new_rules(self.root.rules),
        )


def _layers(*matrices: Floats) -> tuple[Singles, Singles, float]:
    """Return the symmetric and the antisymmetric parts, and the cost that 1 stands for."""
    (flow, flow_unit), (distance, distance_unit) = map(_conditioned, matrices)
    signs = (1,) if (flow == flow.T).all() or (distance == distance.T).all() else (1, -1)
    flows = np.array([flow + sign * flow.T for sign in signs])
    distances = np.array([(distance + sign * distance.T) / 2 for sign in signs])
    return flows, distances, flow_unit * distance_unit


def _conditioned(matrix: Floats) -> tuple[Singles, float]:
    """Fit a matrix to single precision: without a common offset, and with huge entries tamed."""
    others = off_diagonal(len(matrix))
    values = matrix[others] if len(matrix) > 1 else np.zeros(1)
    return _tamed((matrix - np.clip(0.0, values.min(), values.max())) * others)


def _tamed(costs: Floats) -> tuple[Singles, float]:
    """Scale to at most 1. Huge costs that stand for a ban would drown the rest, so shrink them."""
    sizes, widest_ratio = np.abs(costs), parameters().walks.widest_ratio
    if sizes.max() > widest_ratio * sizes.min(where=sizes > 0, initial=np.inf):
        levels = np.unique(sizes[sizes > 0])
        levels = levels[max(len(levels) // 2 - 1, 0) :]  # only the upper half is shrunk
        ratios = np.concatenate([[1.0], levels[1:] / levels[:-1]])
        shrinking = np.maximum(ratios / widest_ratio, 1).cumprod()
        costs = costs / shrinking[np.searchsorted(levels, sizes)]
    unit = 2.0 ** np.frexp(np.abs(costs).max())[1]
    return (costs / unit).astype(np.float32), float(unit)


def _joint_costs(quadratic: Floats) -> tuple[Singles, float]:
    """Return the joint costs by ``[i, p, j, q]``, less the least that each two facilities pay."""
    size = len(quadratic)
    joint = np.zeros((size, size, size, padded(size)), dtype=np.float32)
    if size == 1:
        return joint, 1.0
    others = off_diagonal(size)
    for i in range(size):  # one row at a time, to save memory
        both = quadratic[i] + quadratic[:, i].transpose(0, 2, 1)
        both -= both.min(axis=(1, 2), keepdims=True, where=others, initial=np.inf)
        joint[i, :, :, :size] = (both * others).transpose(1, 0, 2)
    unit = 2.0 ** np.frexp(joint.max())[1]
    joint /= unit
    return joint, float(unit)


def _in_vectors(array: Floats | Singles) -> Singles:
    size = array.shape[-1]
    wide = np.zeros((*array.shape[:-1], padded(size)), dtype=np.float32)
    wide[..., :size] = array
    return wide

"""The rows of ``Y``: a 1, and then the *cells*.

A cell is an allowed placement. Identical facilities form one *group* and share their cells, which
loses nothing of the bound: so all spare locations together cost as much as one facility. If the
matrix that is like distances is the first one, facilities and locations change roles. Hence the
neutral words: the *members* of groups are placed on *sites*.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self, TypeVar

import numpy as np

from qapmodels.basics.arrays import Floats, Indices, Mask
from qapmodels.problem.square.costs import KoopmansBeckmann
from qapmodels.problem.square.subproblem import Placement, Subproblem
from qapmodels.problem.structure.regions import find_regions, likeness_to_distances
from qapmodels.problem.structure.symmetry import coloured_graphs

Side = TypeVar("Side")
Table = TypeVar("Table", Mask, Indices, Floats)


@dataclass(frozen=True, eq=False)
class Aggregation:
    """What all nodes of a search share. Indices are those of the whole problem.

    Attributes
    ----------
    transposed
        Whether the members are the locations, and the sites the facilities.
    group_of
        For each member, the first one of its group.
    regions
        The sets of sites on which cuts are sought, as rows.
    """

    transposed: bool
    group_of: Indices
    regions: Mask

    @classmethod
    def of(cls, root: Subproblem, *, cutting: bool = False) -> Self:
        classes = [graph.classes for graph in coloured_graphs(root)]
        # The members are the side that has more to merge. To a lesser degree, it also counts
        # whether the other side's matrix is like distances, and so has good regions.
        merits = [1 - len(set(side)) / root.size for side in classes]
        matrices = (root.flow, root.distance) if isinstance(root.costs, KoopmansBeckmann) else ()
        for side, matrix in enumerate(reversed(matrices)):
            merits[side] += likeness_to_distances(matrix) / 2
        transposed, whole = merits[1] > merits[0], root.size + len(root.placed)
        if transposed:
            members, sites, member_classes = root.locations, root.facilities, classes[1]
        else:
            members, sites, member_classes = root.facilities, root.locations, classes[0]
        group_of = np.arange(whole)
        group_of[members] = members[member_classes]
        regions = np.zeros((0, whole), dtype=np.bool_)
        if cutting and matrices:
            found = find_regions(root.flow if transposed else root.distance)
            regions = np.zeros((len(found), whole), dtype=np.bool_)
            regions[:, sites] = found
        return cls(transposed, group_of, regions)

    def oriented(self, first: Side, second: Side) -> tuple[Side, Side]:
        """Translate between (facility, location) and (member, site)."""
        return (second, first) if self.transposed else (first, second)

    def key(self, placement: Placement) -> int:
        """Return what names a placement's cell at every node."""
        member, site = self.oriented(*placement)
        return int(self.group_of[member]) * len(self.group_of) + site


class Lifting:
    """The cells of one subproblem, group by group.

    Attributes
    ----------
    subproblem
        The given one, but with a placement allowed if it is so for any member of its group.
    groups, sizes, group_of
        Each group's name in `Aggregation`, its number of members, and each member's group.
    group, site, keys
        Those of each cell. Cell ``k`` is row ``k + 1``.
    rows, index
        The row of ``Y``, or 0 if there is none: by member and site, and by facility and location.
    """

    def __init__(self, subproblem: Subproblem, aggregation: Aggregation) -> None:
        self.aggregation = aggregation
        members, sites = aggregation.oriented(subproblem.facilities, subproblem.locations)
        self.groups, self.group_of, self.sizes = np.unique(
            aggregation.group_of[members], return_inverse=True, return_counts=True
        )
        self.regions = aggregation.regions[:, sites]
        live = np.zeros((len(self.groups), subproblem.size), dtype=np.bool_)
        np.logical_or.at(live, self.group_of, self.oriented(subproblem.allowed))
        self.group, self.site = np.nonzero(live)
        self.keys = self.groups[self.group] * len(aggregation.group_of) + sites[self.site]
        self.order = len(self.keys) + 1
        numbers = live * live.cumsum().reshape(live.shape)
        self.rows: Indices = numbers[self.group_of]
        self.index = self.oriented(self.rows)
        self.subproblem = replace(subproblem, allowed=self.index > 0)

    def oriented(self, table: Table) -> Table:
        """Translate between a table by facility and location, and one by member and site."""
        return table.T if self.aggregation.transposed else table

    def costs(self) -> Floats:
        """Return the symmetric ``L`` such that an assignment costs ``constant + y' L y``."""
        i, j, p, q = self._placements()
        costs, lifted = self.subproblem.costs, np.zeros((self.order, self.order))
        lifted[1:, 1:] = costs.between(i, j, p, q) + costs.between(j, i, q, p).T
        lifted[0, 1:] = lifted[1:, 0] = self.subproblem.linear[i, p]
        lifted /= 2
        return lifted

    def _placements(self) -> tuple[Indices, Indices, Indices, Indices]:
        """Return two placements per cell: a group's first member there, and its last."""
        members, ends = np.argsort(self.group_of, kind="stable"), self.sizes.cumsum()
        i, p = self.aggregation.oriented(members[ends - self.sizes][self.group], self.site)
        j, q = self.aggregation.oriented(members[ends - 1][self.group], self.site)
        return i, j, p, q

    @cached_property
    def clashing(self) -> Mask:
        """The pairs of cells that a rule excludes."""
        assert self.subproblem.rules is not None
        clashing = self.subproblem.rules.between(*self._placements())
        # A cell with itself is one member there, and not two that must be apart.
        np.fill_diagonal(clashing, False)
        return clashing

    def possible(self) -> Mask:
        """Return the entries of ``Y`` that need not be 0."""
        possible = np.ones((self.order, self.order), dtype=np.bool_)
        two_members = (self.group[:, None] != self.group) | (self.sizes[self.group] > 1)
        possible[1:, 1:] = two_members & (self.site[:, None] != self.site)
        if self.subproblem.rules:
            possible[1:, 1:] &= ~self.clashing
        np.fill_diagonal(possible, True)
        return possible

    def equations(self) -> Floats:
        """Return ``A`` with ``A y = 0`` for every assignment: a row per group, then per site."""
        count, size = len(self.groups), self.subproblem.size
        equations = np.zeros((count + size, self.order))
        equations[:, 0] = -np.concatenate([self.sizes, np.ones(size)])
        cells = np.arange(1, self.order)
        equations[self.group, cells] = equations[count + self.site, cells] = 1
        return equations

    def even(self) -> Floats:
        """Return the mean of each cell over all assignments, if all were allowed."""
        even: Floats = self.sizes[self.group] / self.subproblem.size
        return even

    def pair_counts(self) -> Floats:
        """Return how many ordered pairs of members each two groups have, or 1 for none."""
        pairs = np.outer(self.sizes, self.sizes) - np.diag(self.sizes)
        counts: Floats = np.maximum(pairs, 1.0)
        return counts


def count_cells(root: Subproblem) -> int:
    """Return about how many cells a problem has, with as much merged as can be."""
    return root.size * min(len(set(graph.classes)) for graph in coloured_graphs(root))

"""The symmetries that the kernels use for orbital branching."""

from typing import NamedTuple

import numpy as np

from qapmodels.basics.arrays import Indices
from qapmodels.problem.square.subproblem import Subproblem
from qapmodels.problem.structure.symmetry import coloured_graphs
from qapmodels.solvers.runtime.deadline import Deadline, TimeUpError, abandonable


class Symmetry(NamedTuple):
    """The symmetries of the facilities, or of the locations, as `ColouredGraph` gives them."""

    classes: Indices
    generators: Indices


def find_symmetries(root: Subproblem, deadline: Deadline) -> tuple[Symmetry, Symmetry]:
    """Return the symmetries of the facilities, and those of the locations: none, if time is up."""
    try:
        with abandonable(deadline):
            rows, columns = (Symmetry(g.classes, g.generators) for g in coloured_graphs(root))
    except TimeUpError:
        return no_symmetries(root.size)
    return rows, columns


def no_symmetries(size: int) -> tuple[Symmetry, Symmetry]:
    """Return the trivial group for both sides, which switches orbital branching off."""
    none = Symmetry(np.arange(size), np.zeros((0, size), np.int64))
    return none, none

"""The figures that Picard and Queyranne print for their example, beside the computed ones."""

import numpy as np

from qapmodels.basics.arrays import Indices
from qapmodels.problem import Problem
from qapmodels.problem.generators import generate
from qapmodels.solvers.bounds.picard_queyranne.network import path_length
from qapmodels.studies.lesson.numbers import Lesson

ILLUSTRATED: Indices = np.argsort([3, 1, 4, 2])
"""The assignment whose cost the report works out."""


def is_example(problem: Problem) -> bool:
    """Tell whether a problem has the costs of the report's example."""
    ours, theirs = problem.root, generate("example").root
    parts = ("allowed", "linear", "quadratic")
    same = all(np.array_equal(getattr(ours, part), getattr(theirs, part)) for part in parts)
    return same and len(problem.locations) == theirs.size


def beside_the_report(lesson: Lesson) -> list[tuple[str, float, float]]:
    """Return each figure's description, its printed value, and ours."""
    lap, ilap = lesson.laps.values()
    full, triangular = lesson.networks.values()
    rows = np.arange(len(ILLUSTRATED))
    shown, best = (tuple((i - 1, t) for t, i in enumerate(s)) for s in ([3, 1, 4, 2], [2, 3, 4, 1]))
    return [
        ("Optimum", 17, lesson.optimum),
        ("Cost of 3-1-4-2", 32, lesson.problem.root.cost(ILLUSTRATED)),
        ("lap: entry for facility 1 at location 2", 6, lap.table[0, 1]),
        ("lap: length of 3-1-4-2", 19, lap.table[rows, ILLUSTRATED].sum()),
        ("lap: bound", 14, lap.value),
        ("ilap: entry for facility 1 at location 2", 11, ilap.table[0, 1]),
        ("ilap: length of 3-1-4-2", 24, ilap.table[rows, ILLUSTRATED].sum()),
        ("ilap: bound", 13, ilap.value),
        ("Full network: arc from 1 at location 2 to 4", 6, full.arcs[1, 0, 3]),
        ("Full network: length of 3-1-4-2", 25, path_length(full.network, shown)),
        ("Full network: length of 2-3-4-1", 17, path_length(full.network, best)),
        ("Triangular network: arc from 1 at location 2 to 4", 11, triangular.arcs[1, 0, 3]),
        ("Triangular network: arc from 3 at location 3 to 4", 5, triangular.arcs[2, 2, 3]),
        ("Triangular network: length of 3-1-4-2", 29, path_length(triangular.network, shown)),
        ("Triangular network: shortest path", 15, triangular.steps[0].value),
        ("Triangular network: shortest permutation", 16, triangular.exact),
    ]

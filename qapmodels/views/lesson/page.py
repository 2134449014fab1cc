"""A lesson as one HTML page that needs nothing from elsewhere."""

import base64
from dataclasses import replace
from itertools import product

from qapmodels.models.catalogue import MILPS
from qapmodels.models.statement import statement_of
from qapmodels.problem import Problem
from qapmodels.problem.names import numbered
from qapmodels.problem.square.costs import KoopmansBeckmann
from qapmodels.studies.lesson.numbers import Lesson
from qapmodels.studies.lesson.printed_figures import ILLUSTRATED, beside_the_report, is_example
from qapmodels.views.html import render
from qapmodels.views.lesson.bounds import bound_writer
from qapmodels.views.lesson.mathematics import formulas, mathml, with_formulas
from qapmodels.views.lesson.pictures import Axis, network_picture, strength_picture, tree_picture
from qapmodels.views.tree import REASONS, VERDICTS


def lesson_html(lesson: Lesson, title: str) -> str:
    """Return the page."""
    problem, root = _with_distinct_names(lesson.problem), lesson.problem.root
    example = is_example(problem)
    shown = ILLUSTRATED if example else root.any_permutation
    assert shown is not None
    return render(
        "lesson.html",
        title=title,
        lesson=lesson,
        problem=problem,
        root=root,
        n=root.size,
        number=lesson.number,
        bound_text=bound_writer(lesson),
        facilities=[problem.padded_facilities[i] for i in root.facilities],
        locations=[problem.padded_locations[p] for p in root.locations],
        is_product=isinstance(root.costs, KoopmansBeckmann),
        shown=shown.tolist(),
        terms=_terms(lesson, shown.tolist()),
        cells=[(i, p) for p, i in product(range(root.size), repeat=2)],
        printed=beside_the_report(lesson) if example else None,
        pictures={name: network_picture(lesson, part) for name, part in lesson.networks.items()},
        trees={name: tree_picture(lesson, problem, part) for name, part in lesson.trees.items()},
        reasons=REASONS,
        verdicts=VERDICTS,
        strength=strength_picture(lesson),
        statements={name: statement_of(name) for name in MILPS},
        formulas=formulas,
        with_formulas=with_formulas,
        math=mathml,
        axis=Axis.over([*lesson.bounds().values(), lesson.optimum], 350, 900),
        data_url=lambda text: "data:text/plain;base64," + base64.b64encode(text.encode()).decode(),
    )


def _with_distinct_names(problem: Problem) -> Problem:
    """Turn the default names into F1, ... and L1, ..., so that "3 at 1" reads "F3 at L1"."""
    facilities, locations = (
        tuple(letter + name for name in names) if names == numbered(len(names)) else names
        for letter, names in (("F", problem.facilities), ("L", problem.locations))
    )
    return replace(problem, facilities=facilities, locations=locations)


def _terms(lesson: Lesson, at: list[int]) -> dict[str, list[float]]:
    """Return what one assignment pays, term by term, in the order of the cost tables."""
    root = lesson.problem.root
    placed = sorted(enumerate(at), key=lambda placement: placement[1])
    pairs = [(i, j, p, q) for (i, p), (j, q) in product(placed, repeat=2) if i != j]
    return {
        "linear": [root.linear[placement] for placement in placed],
        "full": [root.costs.entry(*pair) for pair in pairs],
        "triangular": [root.joint_cost(*pair) for pair in pairs if pair[2] < pair[3]],
    }

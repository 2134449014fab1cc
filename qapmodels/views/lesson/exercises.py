"""Exercises: what the lesson needs to show them, and a sheet to print with its key."""

from functools import partial

from qapmodels.basics.digits import brief
from qapmodels.problem import Problem
from qapmodels.problem.square.costs import KoopmansBeckmann
from qapmodels.studies.lesson.exercises import make_exercises
from qapmodels.views.html import render
from qapmodels.views.lesson.page import _with_distinct_names


def sheet_and_key(problem: Problem, title: str, seed: int) -> tuple[str, str]:
    """Return two pages. The first holds no answer, not even a hidden one."""
    problem, root = _with_distinct_names(problem), problem.root
    page = partial(
        render,
        "exercise_sheet.html",
        title=title,
        seed=seed,
        problem=problem,
        root=root,
        number=partial(brief, noise=1e-9 * root.magnitude()),
        facilities=[problem.padded_facilities[i] for i in root.facilities],
        locations=[problem.padded_locations[p] for p in root.locations],
        is_product=isinstance(root.costs, KoopmansBeckmann),
        exercises=make_exercises(problem, seed),
    )
    return page(is_key=False), page(is_key=True)

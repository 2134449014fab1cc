"""Exercises: what the lesson needs to show them, and a sheet to print with its key."""

from functools import partial

from qapmodels.basics.digits import brief
from qapmodels.problem import Problem
from qapmodels.problem.square.costs import KoopmansBeckmann
from qapmodels.studies.lesson.exercises import make_exercises
from qapmodels.studies.lesson.numbers import table_noise_of
from qapmodels.views.html import render
from qapmodels.views.lesson.names import names_for_templates


def answer_tolerance(problem: Problem) -> float:
    """Return how far a right answer can be off. The tables show a fraction to five digits."""
    if problem.precision.step:
        return problem.precision.tolerance
    return 1e-4 * problem.root.magnitude()


def sheet_and_key(problem: Problem, title: str, seed: int) -> tuple[str, str]:
    """Return two pages. The first holds no answer, not even a hidden one."""
    root = problem.root
    page = partial(
        render,
        "exercise_sheet.html",
        title=title,
        seed=seed,
        problem=problem,
        root=root,
        number=partial(brief, noise=table_noise_of(problem)),
        **names_for_templates(problem),
        is_product=isinstance(root.costs, KoopmansBeckmann),
        exercises=make_exercises(problem, seed),
    )
    return page(is_key=False), page(is_key=True)

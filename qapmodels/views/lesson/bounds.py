"""How a lesson writes a bound."""

from collections.abc import Callable
from functools import partial

from qapmodels.basics.digits import brief_bound
from qapmodels.studies.lesson.numbers import Lesson


def bound_writer(lesson: Lesson) -> Callable[[float], str]:
    """Return a writer that rounds down, since a lesson always shows a minimization."""
    return partial(brief_bound, maximize=False, noise=lesson.problem.precision.noise)

"""Write a worked lesson."""

from numbers import Integral
from pathlib import Path

from qapmodels.basics.errors import InputError
from qapmodels.basics.files import PathLike, check_writable, write_text
from qapmodels.io import ProblemLike, as_problem, by_ending
from qapmodels.problem import Problem
from qapmodels.problem.generators import generate


def explain(
    problem: ProblemLike | None,
    path: PathLike,
    *,
    title: str | None = None,
    exercises: bool = False,
    seed: int = 0,
) -> Path:
    """Write a worked lesson on a small problem: its bounds, its phase network and its search.

    Parameters
    ----------
    problem
        A `Problem` of up to 8 locations, or the path of one. None means the report's example.
    path
        The ``.html`` file to write. The page needs no other file and no network.
    title
        What the page calls the problem.
    exercises
        Whether to write a sheet of exercises to print, in place of the lesson. Its key, with the
        worked answers, goes to ``NAME-key.html`` beside it.
    seed
        Chooses the exercises. Without a problem, a seed other than 0 also draws an instance of
        size 4 in place of the report's example.

    Returns
    -------
    pathlib.Path
        The file that was written.

    Examples
    --------
    >>> import qapmodels as qm
    >>> qm.explain(None, "lesson.html").name
    'lesson.html'
    >>> sheet = qm.explain(None, "sheet7.html", exercises=True, seed=7)
    >>> sheet.with_name("sheet7-key.html").exists()
    True
    """
    from qapmodels.studies.lesson.numbers import check_teachable, work_out
    from qapmodels.views.lesson.exercises import sheet_and_key
    from qapmodels.views.lesson.page import lesson_html

    path = Path(path)
    by_ending(path, {".html": True, ".htm": True})
    check_writable(path)
    if isinstance(seed, bool) or not isinstance(seed, Integral) or seed < 0:
        raise InputError(f"`seed` must be a whole number, 0 or more, not {seed!r}")
    if problem is None:
        problem, default_title = default_instance(seed)
    else:
        problem, default_title = as_problem(problem), "your instance"
    if exercises:
        check_teachable(problem)
        sheet, key = sheet_and_key(problem, title or default_title, seed)
        write_text(key_path(path), key)
        write_text(path, sheet)
    else:
        write_text(path, lesson_html(work_out(problem), title or default_title, seed))
    return path


def default_instance(seed: int) -> tuple[Problem, str]:
    """Return the problem of a lesson for which none is given, with its title."""
    from qapmodels.studies.lesson.exercises import random_instance

    if seed == 0:
        return generate("example"), "the report's example"
    return random_instance(seed), "a random instance"


def key_path(sheet: Path) -> Path:
    return sheet.with_name(f"{sheet.stem}-key{sheet.suffix}")

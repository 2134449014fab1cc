"""Write a worked lesson."""

from pathlib import Path

from qapmodels.basics.files import PathLike, check_writable, write_text
from qapmodels.io import ProblemLike, as_problem, by_ending
from qapmodels.problem.generators import generate


def explain(problem: ProblemLike | None, path: PathLike, *, title: str | None = None) -> Path:
    """Write a worked lesson on a small problem: its bounds, its phase network and its search.

    Parameters
    ----------
    problem
        A `Problem` of up to 8 locations, or the path of one. None means the report's example.
    path
        The ``.html`` file to write. The page needs no other file and no network.
    title
        What the page calls the problem.

    Returns
    -------
    pathlib.Path
        The file that was written.

    Examples
    --------
    >>> import qapmodels as qm
    >>> qm.explain(None, "lesson.html").name
    'lesson.html'
    """
    from qapmodels.studies.lesson.numbers import work_out
    from qapmodels.views.lesson.page import lesson_html

    by_ending(path, {".html": True, ".htm": True})
    check_writable(Path(path))
    if problem is None:
        problem, default_title = generate("example"), "the report's example"
    else:
        problem, default_title = as_problem(problem), "your instance"
    write_text(Path(path), lesson_html(work_out(problem), title or default_title))
    return Path(path)

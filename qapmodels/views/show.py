"""The public `show`: what was read, and the same problem in another format."""

from dataclasses import replace
from pathlib import Path

from qapmodels.basics.errors import InputError
from qapmodels.basics.files import PathLike
from qapmodels.basics.notices import notices
from qapmodels.io import ProblemLike, as_problem, format_to_write, write
from qapmodels.io.tables.reports import collecting_reports
from qapmodels.problem import Problem
from qapmodels.problem.names import numbered
from qapmodels.views.overview import Overview


def show(
    problem: ProblemLike, output: PathLike | None = None, *, format: str | None = None
) -> Overview:
    """Say what was read, without solving it, and convert it to another format.

    Parameters
    ----------
    problem
        A `Problem`, or the path of an instance. Only a path gives the columns of its tables.
    output
        A file to write the problem to, as `write` does. Unlike `write`, this leaves the names out
        of a QAPLIB file, and does not refuse them.
    format
        The format of ``output``, if its ending does not say it. See `write`.

    Returns
    -------
    Overview
        Print it to see the facilities, the locations, the largest flows and the rules.

    Examples
    --------
    >>> import qapmodels as qm
    >>> print(qm.show("data/clinic.json", "clinic.xlsx"))  # doctest: +ELLIPSIS
    A quadratic assignment problem, for the least cost.
    Facilities (6): 'Reception', 'Triage', 'Consulting', 'Imaging', 'Laboratory', 'Pharmacy'
    ...
    """
    if format is not None and output is None:
        raise InputError("a format needs a file to write")
    with collecting_reports() as tables:
        stated = as_problem(problem)
    if output is not None:
        inputs = [] if isinstance(problem, Problem) else [Path(problem)]
        if Path(output).is_file() and any(map(Path(output).samefile, filter(Path.exists, inputs))):
            raise InputError(f"{output}: writing there would replace an input")
        _convert(stated, output, format_to_write(output, format))
    return Overview(stated, tables)


def _convert(problem: Problem, output: PathLike, format: str) -> None:
    numbers = numbered(len(problem.facilities)), numbered(len(problem.locations))
    if format == "qaplib" and (problem.facilities, problem.locations) != numbers:
        write(replace(problem, facilities=numbers[0], locations=numbers[1]), output, format=format)
        notices.info("%s: QAPLIB has no names, so they are left out; their order is kept", output)
    else:
        write(problem, output, format=format)
    if problem.coordinates is not None and format not in ("json", "npz"):
        notices.info("%s: it has the distances, but not the coordinates", output)

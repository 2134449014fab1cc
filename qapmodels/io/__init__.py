"""Files, one format per module. Content outranks the ending, which decides in writing.

A reader is imported when it is first needed, which keeps the command line quick to start.
"""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from pkgutil import resolve_name
from typing import Any, TypeAlias, TypeVar

import numpy as np

from qapmodels.basics.arrays import Indices
from qapmodels.basics.errors import InputError, naming, require_choice
from qapmodels.basics.files import PathLike, check_writable, reading
from qapmodels.io.formats import format_of
from qapmodels.io.qaplib.lookup import is_qaplib_name, qaplib_file
from qapmodels.io.solutions.variables import AssignmentVariables
from qapmodels.io.tables.options import TableOptions, table_file
from qapmodels.problem import Problem
from qapmodels.problem.definition import Capacity
from qapmodels.problem.inputs.assignments import Assignment
from qapmodels.problem.square.magnitude import deferring_the_check

ProblemLike: TypeAlias = Problem | PathLike
"""A problem, or what `read` takes: the path of a file, or a name such as "qaplib:nug12"."""

KINDS = ("ranking",)
"""What a file of one matrix can be read as."""

_TABLES = ("table", "workbook")
_READERS = {
    "text": "instances.text:read_text_instance",
    "ampl": "instances.ampl_reader:read_ampl",
    "tsplib": "instances.tsplib:read_tsplib",
    "json": "instances.json_instance:read_json",
    "npz": "instances.npz:read_npz",
}
_WRITERS = {
    "qaplib": "instances.qaplib:write_qaplib",
    "json": "instances.json_instance:write_json",
    "npz": "instances.npz:write_npz",
    "ampl": "instances.ampl:write_ampl",
    "xlsx": "instances.workbook:write_xlsx",
}
WRITTEN_FORMATS = tuple(_WRITERS)
_WRITTEN_ENDINGS = {
    ".dat": "qaplib",
    ".json": "json",
    ".npz": "npz",
    ".ampl": "ampl",
    ".xlsx": "xlsx",
}
_SOLUTION_READERS = {
    "text": "solutions.text:read_text_solution",
    "json": "solutions.json_solution:read_json_solution",
    "tour": "solutions.tour:read_tour",
    "solver": "solutions.solver:read_solver_solution",
    **dict.fromkeys(_TABLES, "solutions.table:read_table_solution"),
}
_SOLUTION_WRITERS = {
    ".sln": "solutions.sln:write_sln",
    ".csv": "solutions.table:write_csv_solution",
    ".json": "solutions.json_solution:write_json_solution",
    ".xlsx": "solutions.workbook:write_xlsx_solution",
}

_Handler = TypeVar("_Handler")


def read(
    path: PathLike, options: TableOptions | None = None, *, kind: str | None = None
) -> Problem:
    """Read an instance from one file.

    Parameters
    ----------
    path
        A QAPLIB, TSPLIB, JSON or ``.npz`` file, AMPL data, or a workbook, which may be packed with
        gzip. The content decides the format, whatever the file's ending. A name such as
        "qaplib:nug12" stands for that instance of QAPLIB,
        which is downloaded if it is not on this computer.
    options
        Settles what a workbook's tables leave ambiguous.
    kind
        With "ranking", the file may be a single matrix: LOLIB's, or a table. See `ranking`.

    Returns
    -------
    Problem
        The instance, with the names and the rules that the file states.

    Raises
    ------
    InputError
        If the file cannot be read. The message names the file and the cause.

    Examples
    --------
    >>> import qapmodels as qm
    >>> qm.read("data/clinic.json")
    <Problem: minimize, 6 facilities, 6 locations>
    """
    file = Path(path)
    if is_qaplib_name(file):
        file = qaplib_file(file)
    with deferring_the_check():  # the file's rules may exclude a huge cost
        problem = _read_instance(file, options or TableOptions(), kind)
    with naming(path):
        return problem.checked()


def as_problem(problem: ProblemLike, argument: str = "problem") -> Problem:
    """Return the problem that a user means. Each public function that takes one begins here."""
    if isinstance(problem, Problem):
        return problem
    if isinstance(problem, str | os.PathLike):
        return read(problem)
    raise InputError(
        f"`{argument}` needs a Problem or the path of an instance, but its type is "
        f"{type(problem).__name__}. Problem.from_matrices(flow, distance) makes a Problem"
    )


def _read_instance(path: Path, options: TableOptions, kind: str | None) -> Problem:
    if kind is not None:
        require_choice("kind", kind, KINDS)
    format = format_of(path)
    if kind and format in ("text", *_TABLES):
        from qapmodels.io.instances.rankings import read_ranking

        return read_ranking(path, format, options)
    if format == "table" or table_file(path) != path:
        raise InputError(
            f"{path}: one table is not a whole problem: "
            "use --flow and --distance, or --kind ranking (in Python, `read_tables`)"
        )
    if format == "solver":
        raise InputError(f"{path}: this is a solver's solution, and not an instance")
    if format == "tour":
        raise InputError(f"{path}: this is a TSPLIB tour, which is a solution and not an instance")
    if format == "workbook":
        from qapmodels.io.tables.assembly import read_workbook

        return read_workbook(path, options)
    with reading(path) as notes:
        problem: Problem = _load(_READERS[format])(path, notes)
        if kind not in (None, problem.kind):
            raise InputError(f"the file states a {problem.kind}, and not a {kind}")
    return problem


def read_tables(
    flow: PathLike | None = None,
    distance: PathLike | None = None,
    *,
    coordinates: PathLike | None = None,
    linear: PathLike | None = None,
    options: TableOptions | None = None,
    kind: str | None = None,
    grid: tuple[int, int] | str | None = None,
    corridors: PathLike | None = None,
    junctions: Sequence[str] = (),
    routings: PathLike | None = None,
    unit_cost: PathLike | None = None,
    ratings: Mapping[str, float] | None = None,
    rules: PathLike | None = None,
    capacity: Capacity | None = None,
) -> Problem:
    """Read a problem from one file per table: CSV, TSV, text, xlsx, xls or ods.

    Give the flows by one of ``flow`` and ``routings``. Give the locations by one of ``distance``,
    ``coordinates``, ``grid`` and ``corridors``. A table in a workbook is named as
    ``BOOK.xlsx:SHEET``, or as ``BOOK.xlsx:SHEET!A2:G8``.

    Parameters
    ----------
    flow, distance
        Tables of the flows and of the distances. Each is a matrix, or a list with a pair per row.
    coordinates
        A table with the name and the coordinates of each location.
    linear
        A table with the cost of each facility at each location.
    options
        Settles what the tables leave ambiguous, and gives the metric for coordinates or a grid.
    kind
        With "ranking", ``flow`` is the whole problem. See `ranking`.
    grid
        The numbers of rows and columns of a grid of locations, as ``"2x3"`` or ``(2, 3)``.
    corridors
        A table with the two ends and the length of each corridor.
    junctions
        The ends of corridors that are not locations: names, or patterns such as "J*".
    routings
        A table with the steps and the volume of each product.
    unit_cost
        A table that the flows are multiplied by, pair by pair.
    ratings
        The value of each closeness letter in the flows, such as ``{"A": 4, "E": 3}``.
    rules
        A table of rules.
    capacity
        How many facilities a location holds: one number for all, or a dict for some.

    Returns
    -------
    Problem
        The problem, named by the tables' labels.

    Raises
    ------
    InputError
        If a table cannot be read, or is ambiguous. The message names the file and the cause.

    Examples
    --------
    >>> import qapmodels as qm
    >>> problem = qm.read_tables("data/clinic/flow.csv", grid="2x3")
    >>> problem.facilities[:2], problem.locations[:2]
    (('Reception', 'Triage'), ('R1C1', 'R1C2'))
    """
    from qapmodels.io.tables.assembly import Stated, read_files
    from qapmodels.io.tables.places import grid_size

    if isinstance(grid, str):
        grid = grid_size(grid)
    elif grid is not None and np.shape(grid) != (2,):
        raise InputError(f'`grid` needs rows and columns, as "2x3" or (2, 3), and not {grid!r:.40}')
    given = {"flow": flow, "routings": routings, "distance": distance, "coordinates": coordinates}
    given |= {"corridors": corridors, "linear": linear, "unit cost": unit_cost, "rules": rules}
    paths = {role: Path(path) for role, path in given.items() if path is not None}
    stated = Stated(grid, ratings, junctions, capacity)
    if kind is not None:
        require_choice("kind", kind, KINDS)
        if flow is None or len(paths) > 1 or stated != Stated(junctions=junctions):
            raise InputError(f"a {kind} is one table: it has no distances or linear costs")
        return read(flow, options, kind=kind)
    if (flow is None) == (routings is None):
        raise InputError("the flows come from either --flow or --routings, and not both")
    if sum(place is not None for place in (distance, coordinates, grid, corridors)) != 1:
        raise InputError(
            "the flows need either --distance or --coordinates, or --grid or --corridors: just one"
        )
    if (junctions and corridors is None) or (ratings is not None and flow is None):
        raise InputError("--junction is for --corridors, and --ratings for --flow")
    with deferring_the_check():  # the table of rules may exclude a huge cost
        problem = read_files(paths, stated, options or TableOptions())
    with naming(next(iter(paths.values()))):
        return problem.checked()


def write(problem: ProblemLike, path: PathLike, *, format: str | None = None) -> None:
    """Write an instance to a file.

    Parameters
    ----------
    problem
        A `Problem`, or the path of an instance.
    path
        The file. Its ending chooses the format: ``.dat`` (QAPLIB), ``.json``, ``.npz``,
        ``.ampl`` (AMPL data) or ``.xlsx``. A format that would lose part of the problem is refused.
    format
        "qaplib", "json", "npz", "ampl" or "xlsx", whatever the ending is.

    Returns
    -------
    None
        The file is written whole, or not at all.

    Examples
    --------
    >>> import qapmodels as qm
    >>> qm.write(qm.generate("grid", 6), "grid6.dat")
    >>> qm.read("grid6.dat").size
    6
    """
    _load(_WRITERS[format_to_write(path, format)])(as_problem(problem), Path(path))


def format_to_write(path: PathLike, format: str | None) -> str:
    """Return the format that is asked for, or else the one of the ending."""
    if format is None:
        return by_ending(path, _WRITTEN_ENDINGS)
    require_choice("format", format, WRITTEN_FORMATS)
    return format


def read_solution(
    problem: ProblemLike, path: PathLike, *, x: AssignmentVariables | None = None
) -> Indices:
    """Read an assignment from a file.

    Parameters
    ----------
    problem
        A `Problem`, or the path of an instance.
    path
        A QAPLIB ``.sln``, a ``.json``, a table, a floor plan, a TSPLIB tour, or the solution that
        a MILP solver wrote for an exported model or for your own.
    x
        For a solver's file whose assignment variables cannot be told by their names: a pattern
        such as ``"assign[{p},{i}]"``, or ``model.intake.x`` of your model from `build_model`.

    Returns
    -------
    numpy.ndarray
        The 0-based location of each facility.

    Warns
    -----
    UserWarning
        If the file states a cost that is not the cost of its assignment.

    Examples
    --------
    >>> import qapmodels as qm
    >>> qm.read_solution("data/clinic.json", "data/clinic/today.csv")
    array([0, 3, 1, 5, 4, 2])
    """
    problem = as_problem(problem)
    format = format_of(Path(path))
    reader, variables = _SOLUTION_READERS.get(format), {} if x is None else {"x": x}
    with reading(path) as notes:
        if reader is None:
            raise InputError("this is an instance, and not a solution")
        if variables and format != "solver":
            raise InputError("this is no solver's solution, so it has no variables to name")
        assignment: Indices = _load(reader)(Path(path), problem, notes, **variables)
    return assignment


def write_solution(problem: ProblemLike, assignment: Assignment, path: PathLike) -> None:
    """Write an assignment to a file.

    Parameters
    ----------
    problem
        A `Problem`, or the path of an instance.
    assignment
        The 0-based location of each facility, or a dict from facility names to location names.
    path
        The file. Its ending chooses the format: ``.sln`` (QAPLIB), ``.csv``, ``.json`` or
        ``.xlsx``. A workbook also has the floor plan, the moves and the saving, where they apply.

    Returns
    -------
    None
        The file is written whole, or not at all.

    Examples
    --------
    >>> import qapmodels as qm
    >>> from pathlib import Path
    >>> qm.write_solution(qm.generate("example"), [3, 0, 1, 2], "best.sln")
    >>> print(Path("best.sln").read_text())
    4 17
    4 1 2 3
    <BLANKLINE>
    """
    problem = as_problem(problem)
    writer = _load(by_ending(path, _SOLUTION_WRITERS))
    writer(problem, problem.locations_in(assignment), Path(path))


def check_solution_path(path: PathLike) -> None:
    """Refuse now what `write_solution` would refuse after a long solve."""
    by_ending(path, _SOLUTION_WRITERS)
    check_writable(Path(path))


def by_ending(path: PathLike, handlers: Mapping[str, _Handler]) -> _Handler:
    """Return what handles a file of this name."""
    handler = handlers.get(Path(path).suffix.lower())
    if handler is None:
        raise InputError(f"{path}: the name must end in one of {', '.join(handlers)}")
    return handler


def _load(function: str) -> Any:
    return resolve_name(f"{__name__}.{function}")

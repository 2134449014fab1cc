"""A ranking from a file of one matrix: LOLIB's, or any table."""

from pathlib import Path

from qapmodels.basics.files import read_text, reading
from qapmodels.io.formats import Format
from qapmodels.io.instances.lolib import lolib_matrix
from qapmodels.io.tables.flows import read_flows
from qapmodels.io.tables.opening import Table
from qapmodels.io.tables.options import TableOptions
from qapmodels.problem import Problem
from qapmodels.problem.special_cases import ranking


def read_ranking(path: Path, format: Format, options: TableOptions) -> Problem:
    """Read the gain of each row's coming before each column."""
    if format != "workbook":
        with reading(path) as notes:
            matrix = lolib_matrix(read_text(path, notes, options.encoding), notes)
            if matrix is not None:
                return ranking(matrix)
            notes.clear()
    table = Table.in_file(path, "flow", options)
    with table.opened() as grid:
        gains, _ = read_flows(grid)
        problem = ranking(gains.values, facilities=gains.rows)
    table.require_no_data_left_out(problem.facilities)
    return problem

"""A ranking from a file of one matrix: LOLIB's, or any table."""

from pathlib import Path

from qapmodels.basics.files import read_text, reading
from qapmodels.io.formats import Format
from qapmodels.io.instances.lolib import lolib_matrix
from qapmodels.io.tables.margins import without_titles
from qapmodels.io.tables.opening import read_grid
from qapmodels.io.tables.options import TableOptions
from qapmodels.io.tables.roles import read_flows
from qapmodels.problem import Problem
from qapmodels.problem.special_cases import ranking


def read_ranking(path: Path, format: Format, options: TableOptions) -> Problem:
    """Read the gain of each row's coming before each column."""
    with reading(path) as notes:
        if format != "workbook":
            matrix = lolib_matrix(read_text(path, notes, options.encoding), notes)
            if matrix is not None:
                return ranking(matrix)
        grid = without_titles(read_grid(path, "flow", options, notes), notes)
        table, _ = read_flows(grid, options, notes)
        return ranking(table.values, facilities=table.rows)

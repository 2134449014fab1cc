"""Locations as a shape: a grid's size, or a table of corridors."""

import re
from collections.abc import Sequence

import numpy as np

from qapmodels.basics.errors import InputError
from qapmodels.io.tables.edges import is_edge_list, read_edges
from qapmodels.io.tables.grid import Grid
from qapmodels.io.tables.matrix import read_square
from qapmodels.io.tables.options import TableOptions, key_for
from qapmodels.problem.inputs.labelled import Labelled
from qapmodels.problem.inputs.layouts import corridors
from qapmodels.problem.names import listing, numbered

_SIZE = re.compile(r"\s*(\d{1,9})\s*(?:x|\xd7|\*|by)\s*(\d{1,9})\s*", re.ASCII | re.IGNORECASE)


def grid_size(text: str) -> tuple[int, int]:
    """Return the rows and the columns in a text such as "2x3"."""
    if not (found := _SIZE.fullmatch(text)):
        raise InputError(f"a grid is ROWSxCOLUMNS, such as 2x3, and not {text!r:.40}")
    return int(found[1]), int(found[2])


def read_corridors(
    grid: Grid, junctions: Sequence[str], options: TableOptions, notes: list[str]
) -> Labelled:
    """Read a list of stretches, or a matrix in which a blank or a 0 is none."""
    if is_edge_list(table := grid.compact(), options):
        stretches = read_edges(table, options, notes).edges
        for tail, head, _ in (stretch for stretch in stretches if np.isnan(stretch[2])):
            raise InputError(f"the corridor from {tail!r} to {head!r} has no length")
    else:
        matrix = read_square(grid, options, notes)
        names, lengths = matrix.rows or numbered(len(matrix.values)), np.nan_to_num(matrix.values)
        stretches = [
            (name, name, length) for name, length in zip(names, lengths.diagonal(), strict=True)
        ]
        stretches += [(names[p], names[q], lengths[p, q]) for p, q in np.argwhere(lengths)]
    distances = corridors(stretches, junctions, key=key_for(options))
    notes.append(f"the locations are {listing(distances.rows or (), most=12)}")
    if not junctions:
        notes.append("--junction names any end that is no location")
    if not np.array_equal(distances.values, distances.values.T):
        notes.append("a corridor that is listed both ways has each way's own length")
    return distances

"""Instances from AMPL or GNU MathProg data."""

import re
from pathlib import Path

import numpy as np

from qapmodels.basics.arrays import Floats
from qapmodels.basics.caps import MAX_SIZE, check_size
from qapmodels.basics.digits import shown
from qapmodels.basics.errors import InputError
from qapmodels.basics.files import read_text
from qapmodels.io.instances.ampl_data import AmplData, Parameter, ampl_data
from qapmodels.io.instances.ampl_roles import matrices_by_role
from qapmodels.io.instances.near_keys import key_meant
from qapmodels.problem import Problem
from qapmodels.problem.names import listing

_CONTENTS = {"flow": "flows", "distance": "distances", "linear": "linear costs"}
_RESULTS = ("opt", "optimum", "optimal", "best", "best_known", "bks")
_SIZE = re.compile(r"[a-z]\d?|n\w*|dim\w*|\w*(size|count)|(fac|loc|dep|site|room)\w*", re.I)


def read_ampl(path: Path, notes: list[str]) -> Problem:
    """Read an instance. Whatever is not understood is refused, since it may be a constraint."""
    data = ampl_data(read_text(path, notes))
    for name in list(data.scalars):
        if name.lower() in _RESULTS:
            notes.append(f"ignored the value {name!r}")
            del data.scalars[name]
        elif not _SIZE.fullmatch(name):
            raise InputError(f"param {name} is not understood: call it `n` if it is the size")
    roles = matrices_by_role(data.matrices)
    taken = (
        f"{roles[role].name!r} for the {_CONTENTS[role]}" for role in _CONTENTS if role in roles
    )
    notes.append(f"read as AMPL data, and took {', '.join(taken)}")

    locations = _index_set(data, roles["distance"], "locations", [])
    facilities = _index_set(data, roles["flow"], "facilities", locations)
    _require_all_used(data, facilities, locations)
    flow = _filled_with_zeros(roles["flow"], facilities, facilities, notes)
    distance = _distances(roles["distance"], locations, notes)
    linear = None
    if "linear" in roles:
        linear = _linear_costs(roles["linear"], facilities, locations, notes)
    return Problem.from_matrices(flow, distance, linear, facilities=facilities, locations=locations)


def _index_set(data: AmplData, matrix: Parameter, what: str, others: list[str]) -> list[str]:
    """Return the smallest stated set that has all of a matrix's labels, or else those labels."""
    labels = matrix.labels(0, 1)
    check_size(f"param {matrix.name}", len(labels))
    named = {name: key_meant(name, ("facilities", "locations")) for name in data.sets}
    own = [data.sets[name] for name in data.sets if named[name] == what]
    if len(own) == 1:
        return own[0]
    first = 0 if any("0" in each.labels(0, 1) for each in data.matrices.values()) else 1
    sizes = [int(size) for size in data.scalars.values() if 1 <= size <= MAX_SIZE]
    stated = [*data.sets.values(), *([str(first + k) for k in range(size)] for size in sizes)]
    if fitting := [members for members in stated if set(labels) <= set(members)]:
        return min(fitting, key=len)
    if not matrix.is_table and others and set(labels) <= set(others):
        return others  # a list need not mention a facility without flows
    is_complete = len(matrix.entries) >= len(labels) * (len(labels) - 1)
    if not labels or (stated and not is_complete and len(labels) not in sizes):
        raise InputError(f"param {matrix.name}: no set or size has its labels {listing(labels)}")
    if all(label.isdecimal() and len(label) < 10 for label in labels):
        return sorted(labels, key=int)
    return labels


def _require_all_used(data: AmplData, facilities: list[str], locations: list[str]) -> None:
    for name, members in data.sets.items():
        if set(members) not in (set(facilities), set(locations)):
            raise InputError(f"the set {name!r} is neither the facilities nor the locations")
    for name, value in data.scalars.items():
        if value not in (len(facilities), len(locations)):
            raise InputError(
                f"param {name} is {shown(value)}, but there are {len(facilities)} facilities and "
                f"{len(locations)} locations: remove it if it is not a size"
            )


def _values(matrix: Parameter, rows: list[str], columns: list[str]) -> Floats:
    """Return a matrix, with NaN where it has neither a value nor a default."""
    row_of, column_of = ({name: k for k, name in enumerate(names)} for names in (rows, columns))
    values = np.full(
        (len(rows), len(columns)), np.nan if matrix.default is None else matrix.default
    )
    for (row, column), value in matrix.entries.items():
        if row not in row_of or column not in column_of:
            raise InputError(f"param {matrix.name}: the entry [{row},{column}] is outside its sets")
        if value is not None:
            values[row_of[row], column_of[column]] = value
    return values


def _filled_with_zeros(
    matrix: Parameter, rows: list[str], columns: list[str], notes: list[str]
) -> Floats:
    values = _values(matrix, rows, columns)
    if np.isnan(values).any():
        notes.append(f"took 0 for the entries that {matrix.name!r} does not give")
    return np.where(np.isnan(values), 0.0, values)


def _distances(matrix: Parameter, locations: list[str], notes: list[str]) -> Floats:
    values = _values(matrix, locations, locations)
    np.fill_diagonal(values, np.where(np.isnan(values.diagonal()), 0.0, values.diagonal()))
    missing = np.isnan(values)
    if not missing.any():
        return values
    # A matrix called `b` may hold the flows, which are never copied to the opposite direction.
    is_named = key_meant(matrix.name, ["distance"]) is not None
    if is_named and np.array_equal(missing ^ missing.T, ~np.eye(len(values), dtype=np.bool_)):
        notes.append(f"{matrix.name!r} gives each pair once, so it holds in both directions")
        return np.where(missing, values.T, values)
    row, column = np.argwhere(missing)[0]
    raise InputError(
        f"param {matrix.name}: the distance [{locations[row]},{locations[column]}] is missing: "
        f"give it, or write `param {matrix.name} default 0`"
    )


def _linear_costs(
    matrix: Parameter, facilities: list[str], locations: list[str], notes: list[str]
) -> Floats:
    rows = set(matrix.labels(0))
    if rows <= set(locations) and not rows <= set(facilities):
        notes.append(f"{matrix.name!r} has a row per location")
        return _filled_with_zeros(matrix, locations, facilities, notes).T
    return _filled_with_zeros(matrix, facilities, locations, notes)

"""Which matrix of AMPL data holds the flows, which the distances, and which the linear costs."""

from qapmodels.basics.errors import InputError
from qapmodels.io.instances.ampl_data import Parameter
from qapmodels.io.instances.near_keys import key_meant
from qapmodels.problem.names import listing

_ROLES = ("flow", "distance", "linear")
_LIKE_LINEAR = ("b", "c", "cost", "costs")
_ADVICE = "call the matrices `flow`, `distance` and `linear`, and remove any other"


def matrices_by_role(matrices: dict[str, Parameter]) -> dict[str, Parameter]:
    """Go by the names. Flows and distances that no name settles come in QAPLIB's order."""
    if len(matrices) not in (2, 3):
        found = listing(list(matrices)) or "none"
        raise InputError(f"a QAP needs two or three matrices, and the file has {found}: {_ADVICE}")
    roles: dict[str, Parameter] = {}
    others = []
    for name, matrix in matrices.items():
        role = key_meant(name, _ROLES)
        if role is None:
            others.append(matrix)
        elif role in roles:
            raise InputError(f"{roles[role].name!r} and {name!r} both mean {role!r}: {_ADVICE}")
        else:
            roles[role] = matrix
    if {matrix.name.lower() for matrix in others} <= set("abc"):
        others.sort(key=lambda matrix: matrix.name.lower())
    if len(matrices) == 3 and "linear" not in roles:
        roles["linear"] = _linear_costs(others)
        others.remove(roles["linear"])
    missing = [role for role in ("flow", "distance") if role not in roles]
    if len(others) != len(missing):
        raise InputError(f"cannot tell the flows and the distances: {_ADVICE}")
    if len(missing) == 2 and "linear" in roles and others[0].name.lower() != "a":
        # Beside linear costs, the order of the two changes the optimum.
        raise InputError(f"cannot tell the flows from the distances: {_ADVICE}")
    return roles | dict(zip(missing, others, strict=True))


def _linear_costs(others: list[Parameter]) -> Parameter:
    """Return the third matrix, unless it may be the unit cost of each flow, or anything else."""
    names = [matrix.name.lower() for matrix in others]
    if names == ["a", "b", "c"]:
        return others[-1]
    if len(others) == 1:
        entries = others[0].entries
        has_two_sets = not set(others[0].labels(0)) & set(others[0].labels(1))
        has_diagonal = any(value for (row, column), value in entries.items() if row == column)
        is_symmetric = all(value == entries.get(pair[::-1]) for pair, value in entries.items())
        if names[0] in _LIKE_LINEAR and (has_two_sets or (has_diagonal and not is_symmetric)):
            return others[0]
    unclear = listing([matrix.name for matrix in others])
    raise InputError(f"cannot tell whether linear costs are in {unclear}: {_ADVICE}")

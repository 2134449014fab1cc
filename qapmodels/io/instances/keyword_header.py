"""Matrices below a header such as ``facilities = 10 objectives = 1``, as in the mQAP's files."""

import re

from qapmodels.basics.errors import InputError
from qapmodels.io.number_stream import NUMBER, as_size, read_numbers
from qapmodels.problem import Problem

_MOST_LINES = 20
_SETTING = re.compile(r"([a-z_]+)[^\S\n]*[=:][^\S\n]*(\d{1,9})(?![\d.])", re.IGNORECASE)
_SIZES = ("facilities", "size", "dimension", "n")


def below_keywords(text: str, notes: list[str]) -> Problem | None:
    """Return the instance, or None if no header takes the place of QAPLIB's size."""
    lines = text.split("\n", _MOST_LINES)
    start = next((k for k, line in enumerate(lines) if NUMBER.match(line.lstrip())), 0)
    settings = {
        key.lower(): int(value) for key, value in _SETTING.findall("\n".join(lines[:start]))
    }
    stated = next((settings[key] for key in _SIZES if key in settings), None)
    if stated is None:
        return None
    if (objectives := settings.get("objectives", 1)) > 1:
        raise InputError(
            f"this is a multi-objective QAP with {objectives} objectives, and only one can be "
            "optimized: keep one matrix of flows, or a weighted sum, and write `objectives = 1`"
        )
    try:
        stream = read_numbers("\n" * start + "\n".join(lines[start:]))
    except InputError:
        if "objectives" in settings:
            raise
        return None
    needed, found = 2 * stated * stated, len(stream.values)
    if found != needed and (stream.values[0] == stated or "objectives" not in settings):
        return None  # the header is only the title of a QAPLIB file
    size = as_size(float(stated))
    if found != needed:
        raise InputError(
            f"the header gives the size {size}, so one objective needs two matrices of "
            f"{needed} numbers in all, but {found} follow"
        )
    first, second = stream.values.reshape(2, size, size)
    if settings.keys() & {"facilities", "objectives"}:
        notes.append(f"took the size {size} from the header, then the distances, then the flows")
        return Problem.from_matrices(second, first)
    notes.append(f"took the size {size} from the header, then the flows, then the distances")
    return Problem.from_matrices(first, second)

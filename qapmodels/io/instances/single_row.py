"""Files of the single-row facility layout problem, which is not a QAP."""

import re

from qapmodels.basics.digits import shown
from qapmodels.basics.errors import InputError
from qapmodels.io.number_stream import numbers_after_title

_LISTED = 8


def refuse_single_row(text: str) -> None:
    """Refuse the size, a length for each facility, and one matrix: too few numbers for QAPLIB."""
    try:
        stream = numbers_after_title(re.sub("[,;]", " ", text), [])
    except InputError:
        return
    size, numbers = stream.values[0], stream.values[1:]
    if not (2 <= size < len(numbers) and size.is_integer() and len(numbers) == size + size * size):
        return
    count = int(size)
    for lengths, matrix in (
        (numbers[:count], numbers[count:]),
        (numbers[-count:], numbers[:-count]),
    ):
        if (lengths > 0).all() and not matrix.reshape(count, count).diagonal().any():
            listed = ", ".join(map(shown, lengths[:_LISTED])) + (", ..." if count > _LISTED else "")
            raise InputError(
                f"this is a single-row layout problem: {count} facilities with the lengths "
                f"{listed}, and one matrix. Unless the lengths are equal, the distances depend on "
                "the order, so it is not a QAP. For equal lengths, give the matrix as --flow, "
                f"with --grid 1x{count}"
            )
